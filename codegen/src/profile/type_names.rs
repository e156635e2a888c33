//! Names for a profile's nested types: as short as they can be while telling their elements apart.

use std::collections::HashMap;
use std::rc::Rc;

use wof_fhir_runtime::__private::Rules;

use crate::name;

/// What the types directly below one struct are named from.
#[derive(Clone)]
pub(super) struct Stem {
    /// The struct's name; empty for the profile's own.
    parent: String,
    /// How many elements and slices of the profile have each name.
    uses: Rc<HashMap<String, usize>>,
}

impl Stem {
    pub fn of_profile(rules: &Rules) -> Self {
        let mut uses = HashMap::new();
        count(rules, &mut uses);
        Self { parent: String::new(), uses: Rc::new(uses) }
    }

    pub fn below(&self, parent: &str) -> Self {
        Self { parent: parent.into(), uses: self.uses.clone() }
    }

    /// One word, such as `type` or `coding`, says too little without its parent.
    pub fn of_child(&self, element: &str) -> Vec<String> {
        self.candidates(name::pascal(element), element.contains(char::is_uppercase))
    }

    pub fn of_slice(&self, slice: &str) -> Vec<String> {
        self.candidates(name::pascal(slice), true)
    }

    fn candidates(&self, own: String, is_telling: bool) -> Vec<String> {
        // `Self_` may be followed by more words here.
        let qualified = format!("{}{}", self.parent, own.trim_end_matches('_'));
        let stands_alone = is_telling && !self.parent.is_empty() && self.uses.get(&own) == Some(&1);
        if stands_alone { vec![own, qualified] } else { vec![qualified] }
    }
}

fn count(rules: &Rules, uses: &mut HashMap<String, usize>) {
    for (name, below) in rules.children.iter().chain(&rules.slices) {
        *uses.entry(name::pascal(name)).or_default() += 1;
        count(below, uses);
    }
    rules.types.iter().for_each(|ty| count(&ty.rules, uses));
}
