//! What a user's expression may ask about the document that it runs on.

use wof_fhir_path::{Error, ErrorKind, Host, Item, Model};

use super::expression::Variable;
use crate::check::{self, Document, Request};
use crate::invariant::{Coded, Types};
use crate::model::Node;
use crate::rules::core_type_name;
use crate::text::Limits;

pub(super) struct Hosted<'s, 'a> {
    pub(super) document: &'s Document<'s, 'a>,
    pub(super) variables: &'s [(String, Variable)],
    pub(super) limits: &'s Limits,
}

impl<'s, 'a: 's> Host<'s, Node<'a>> for Hosted<'s, 'a> {
    fn variable(&self, name: &str) -> Option<Vec<Item<'s, Node<'a>>>> {
        let (_, Variable(value)) = self.variables.iter().find(|(known, _)| known == name)?;
        Some(value.iter().map(|value| Item::Value(value.borrowed())).collect())
    }

    fn has_type(&self, name: &str) -> bool {
        self.document.root.holder().is_none_or(|root| Types(root.info().version).type_named(name).is_some())
    }

    /// As FHIR has it, a reference that leads out of the document adds nothing to the result.
    fn resolve(&self, reference: &str, from: Option<Node<'a>>) -> Result<Option<Node<'a>>, Error> {
        match self.document.ask(from, |env| env.resolve(reference, from)) {
            Err(error) if error.kind() == ErrorKind::Unknown => Ok(None),
            found => found,
        }
    }

    fn member_of(&self, item: &Item<'s, Node<'a>>, value_set: &str) -> Result<bool, Error> {
        self.document.ask(None, |env| env.member_of(Coded::of(item)?, value_set))
    }

    fn conforms_to(&self, node: Node<'a>, profile: &str) -> Result<bool, Error> {
        // The checker leaves a base type's own rules to its walk. Here nothing else has checked them.
        let request = Request {
            profiles: &[],
            guides: &[],
            just_read: false,
            errors_only: true,
            limits: self.limits,
            terminology: None,
        };
        let is_valid = || core_type_name(profile).is_none() || check::check(node, &request, None).is_valid();
        Ok(self.document.ask(None, |env| env.conforms_to(node, profile))? && is_valid())
    }

    fn html_checks(&self, xhtml: &str) -> Result<bool, Error> {
        self.document.ask(None, |env| env.html_checks(xhtml))
    }
}
