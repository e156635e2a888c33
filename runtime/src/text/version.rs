//! The releases of FHIR.

use std::cmp::Ordering;

/// A release of FHIR. They are ordered by age: R4, R4B, R5.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FhirVersion {
    /// FHIR 4.0.1.
    R4,
    /// FHIR 5.0.0.
    R5,
    // Last, so that `as` gives the others the numbers that it always gave.
    /// FHIR 4.3.0.
    R4B,
}

impl Ord for FhirVersion {
    fn cmp(&self, other: &Self) -> Ordering {
        let number = |release: &Self| match release {
            Self::R4 => 40,
            Self::R4B => 43,
            Self::R5 => 50,
        };
        number(self).cmp(&number(other))
    }
}

impl PartialOrd for FhirVersion {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Display for FhirVersion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Debug::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::FhirVersion::{R4, R4B, R5};

    #[test]
    fn r4b_lies_between_the_others_and_leaves_them_their_numbers() {
        assert!(R4 < R4B && R4B < R5);
        assert_eq!([R4 as u8, R5 as u8], [0, 1]);
    }
}
