//! UCUM, the codes of units: which are valid, and how they convert.

mod atoms;
mod grammar;
mod unit;

use grammar::Factor;
pub(crate) use unit::{Unit, shifted};

/// Whether a code follows UCUM's grammar and names only its units. Case matters. It allocates nothing.
pub fn is_ucum(code: &str) -> bool {
    let is_known = grammar::factors(code, &mut |factor, _| match factor {
        Factor::Number(_) => Some(()),
        Factor::Symbol(symbol) => atoms::split(symbol).map(drop),
    });
    is_known.is_some()
}

#[cfg(test)]
mod tests {
    use super::{Unit, atoms::ATOMS, is_ucum};

    #[test]
    fn every_atom_is_found_and_reduces_to_base_units() {
        for atom in &ATOMS {
            assert!(is_ucum(atom.code) && Unit::parse(atom.code).is_some(), "{}", atom.code);
        }
    }
}
