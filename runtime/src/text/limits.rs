//! The bounds past which input is refused.

/// Bounds on what is read and checked. The defaults are well above real use; change the fields to suit.
///
/// ```
/// let mut limits = wof_fhir_runtime::Limits::default();
/// limits.input_bytes = 1 << 20;
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep elements may nest: 100. That fits a 2 MB stack in a debug build; more needs a larger stack.
    pub depth: usize,
    /// The size of one document: 1 GiB.
    pub input_bytes: usize,
    /// How many elements one document may have: 75 million. This bounds memory where the input is very dense.
    pub elements: usize,
    /// The size of one NDJSON line, or of one entry of a streamed bundle: 64 MiB.
    pub line_bytes: usize,
    /// How many errors a report holds, and apart from them how many lesser issues: 1,000.
    pub issues: usize,
    /// The steps that one FHIRPath evaluation may take: 50 million.
    pub path_steps: u64,
    /// The steps that all the invariants and regular expressions of one document may take together: 2 billion.
    pub document_steps: u64,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self {
        depth: 100,
        input_bytes: 1 << 30,
        elements: 75_000_000,
        line_bytes: 64 << 20,
        issues: 1000,
        path_steps: 50_000_000,
        document_steps: 2_000_000_000,
    };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}
