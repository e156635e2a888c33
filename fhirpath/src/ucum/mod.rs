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

/// Whether a code follows UCUM's grammar, whether or not it names only its units.
pub fn is_ucum_in_form(code: &str) -> bool {
    let is_symbol = |text: &str| {
        let count = |bracket| text.bytes().filter(|byte| *byte == bracket).count();
        !text.is_empty()
            && text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'}')
            && count(b'[') == count(b']')
    };
    let is_in_form = grammar::factors(code, &mut |factor, _| match factor {
        Factor::Number(_) => Some(()),
        Factor::Symbol(symbol) => is_symbol(symbol).then_some(()),
    });
    is_in_form.is_some()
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
