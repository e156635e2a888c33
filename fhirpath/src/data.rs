//! What the evaluator asks of the data and of its surroundings.

use crate::{Error, Item, Memo, Name, SystemType};

/// A handle on one resource or element of a tree that lives for `'a`.
pub trait Node<'a>: Copy {
    /// Calls `visit` with each child of this name, in order. A choice goes by its bare name, `value`.
    fn children(self, name: &Name, visit: impl FnMut(Self)) -> Found;

    /// Calls `visit` with every child and its name, in an order that is the same for all nodes of a type.
    /// A primitive's children are its id and extensions.
    fn all_children(self, visit: impl FnMut(&'a str, Self));

    /// The name of its FHIR type, such as `dateTime` or `Patient`.
    fn type_name(self) -> &'a str;

    /// Whether it is of the named FHIR type or of one derived from it.
    fn is_a(self, name: &str) -> bool;

    /// A primitive's value as FHIR writes it. A primitive with only extensions has none.
    fn text(self) -> Option<&'a str>;

    /// A number that no other node of its type has while the tree lives, such as its address.
    fn identity(self) -> usize;

    /// The type of its value, if it is a primitive.
    fn system_type(self) -> Option<SystemType> {
        SystemType::of_primitive(self.type_name())
    }
}

/// How [`Node::children`] understood a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Found {
    /// As an element's name, whether or not there is such an element.
    Plain,
    /// As a choice's name with a type, such as `valueQuantity`. Only a lenient evaluation accepts that.
    Typed,
}

/// The surroundings of an evaluation. By default a host has no variables and answers [`Error::unknown`].
#[allow(unused_variables)]
pub trait Host<'a, N: Node<'a>> {
    /// `%resource`: the resource that holds the focus. `None` stands for the focus itself.
    fn resource(&self) -> Option<N> {
        None
    }

    /// `%rootResource`: the container of `%resource` if that is contained, else the same.
    fn root_resource(&self) -> Option<N> {
        self.resource()
    }

    /// A variable of the host's own, named without `%`.
    fn variable(&self, name: &str) -> Option<Vec<Item<'a, N>>> {
        None
    }

    /// Whether FHIR has a type of this name. Naming any other is an error.
    fn has_type(&self, name: &str) -> bool {
        true
    }

    /// `resolve()`: the resource that a reference points to. `from` is the element that holds the reference.
    fn resolve(&self, reference: &str, from: Option<N>) -> Result<Option<N>, Error> {
        Err(Error::unknown("`resolve()` cannot follow references here"))
    }

    /// `memberOf()`: whether a code, string, `Coding` or `CodeableConcept` is in a value set.
    fn member_of(&self, item: &Item<'a, N>, value_set: &str) -> Result<bool, Error> {
        Err(Error::unknown("`memberOf()` has no value sets here"))
    }

    /// `conformsTo()`: whether a node conforms to a profile.
    fn conforms_to(&self, node: N, profile: &str) -> Result<bool, Error> {
        Err(Error::unknown("`conformsTo()` has no profiles here"))
    }

    /// `htmlChecks()`: whether XHTML keeps the rules of a narrative.
    fn html_checks(&self, xhtml: &str) -> Result<bool, Error> {
        Err(Error::unknown("`htmlChecks()` cannot read XHTML here"))
    }

    /// Receives what `trace()` is given.
    fn trace(&self, name: &str, items: &[Item<'a, N>]) {}

    /// The time for `now()` and its like, in milliseconds since 1970 began in UTC. It is read once an evaluation.
    fn now(&self) -> Result<i64, Error> {
        // The standard library panics when it is asked for the time on this target.
        let has_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
        let elapsed = has_clock.then(|| std::time::UNIX_EPOCH.elapsed().ok()).flatten();
        elapsed
            .and_then(|elapsed| elapsed.as_millis().try_into().ok())
            .ok_or_else(|| Error::unknown("there is no clock"))
    }

    /// Where evaluations over one unchanging tree can leave work for each other.
    fn memo(&self) -> Option<&Memo> {
        None
    }
}

/// The host with nothing to add.
#[derive(Debug, Clone, Copy, Default)]
pub struct NoHost;

impl<'a, N: Node<'a>> Host<'a, N> for NoHost {}
