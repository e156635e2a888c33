//! What the JSON and XML readers share: the checks made while reading, and what becomes of a faulty value.

use super::hint::{unknown_element, unknown_resource};
use crate::model::{FieldInfo, Members, Node, NodeMut, Slot, TypeInfo, TypeRef, Version, admits, bits, check_binding};
use crate::report::{Collector, Issue, IssueCode, Lines, Report, Severity, Step};
use crate::syntax::Stop;
use crate::text::{Limits, PrimitiveType, lexical};

/// Where a reader puts the document's root.
pub struct Target<'a> {
    /// An empty optional field.
    pub slot: &'a mut dyn Slot,
    /// The root's type.
    pub ty: TypeRef,
    /// Its release.
    pub version: &'static Version,
    /// Where to say what the read has proved, if the value is to be checked next.
    pub origin: Option<&'a mut Origin>,
}

/// Where a value comes from, and so what a check of it need not repeat.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A program: nothing is known.
    Made,
    /// A strict read, which found no fault in its structure, primitives and core bindings.
    Read,
    /// The same, and each primitive is a value alone, with no id or extension, that is sound as a URI or a code.
    ReadPlain,
}

/// How a read goes on after a fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Only to find more faults.
    Strict,
    /// To give a value all the same.
    Lenient,
}

/// What a lenient read does with a faulty value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// It stays as it is.
    Kept,
    /// It stays, in the right shape.
    Repaired,
    /// It is left out.
    Dropped,
}

/// The state of one read.
pub struct Reading<'a> {
    /// What was found so far.
    pub issues: Collector,
    /// The release that is read.
    pub version: &'static Version,
    /// Strict or lenient.
    pub mode: Mode,
    /// The bounds.
    pub limits: &'a Limits,
    lines: Lines<'a>,
}

impl<'a> Reading<'a> {
    /// Starts a read of a text.
    pub fn new(text: &'a str, version: &'static Version, mode: Mode, limits: &'a Limits) -> Self {
        Self { issues: Collector::new(limits.issues), version, mode, limits, lines: Lines::new(text.as_bytes()) }
    }

    /// Records a fault at a byte of the text.
    #[cold]
    pub fn fault(&mut self, mut issue: Issue, offset: usize, fate: Fate) {
        if !self.issues.is_full() {
            issue.position = Some(self.lines.position(offset));
        }
        if self.mode == Mode::Lenient {
            issue.message += match fate {
                Fate::Kept => " (kept as it is)",
                Fate::Repaired => " (repaired)",
                Fate::Dropped => " (dropped)",
            };
        }
        self.issues.push(issue);
    }

    /// Records a fault in the shape of the input.
    #[cold]
    pub fn misshapen(
        &mut self,
        code: IssueCode,
        message: impl Into<std::borrow::Cow<'static, str>>,
        offset: usize,
        fate: Fate,
    ) {
        self.fault(Issue::error(code, message), offset, fate);
    }

    /// Records a property or an XML element that the type does not have. A full report would not keep its hint.
    #[cold]
    pub fn unknown(&mut self, info: &'static TypeInfo, name: &str, offset: usize) {
        if self.issues.is_full() {
            return self.issues.push(Issue::error(IssueCode::UnknownElement, ""));
        }
        self.fault(unknown_element(info, name), offset, Fate::Dropped);
    }

    /// Whether there is no point in reading on.
    #[inline]
    pub fn gives_up(&self) -> bool {
        self.issues.is_full() && self.mode == Mode::Strict
    }

    /// Checks a primitive's text. Tells whether to store it: a number or boolean that is none cannot be written back.
    #[inline]
    pub fn primitive(&mut self, ty: PrimitiveType, field: &FieldInfo, text: &str, offset: usize) -> bool {
        if let Err(expected) = lexical::check(ty, text, self.version.id) {
            let keep = !text.is_empty() && (ty.is_quoted() || ty.is_number() && is_number(text));
            self.fault(
                Issue::error(IssueCode::PrimitiveFormat, expected),
                offset,
                if keep { Fate::Kept } else { Fate::Dropped },
            );
            return keep;
        }
        if !admits(field, text) {
            self.binding(Node::Primitive(&crate::model::Raw::new(text), ty), field, offset);
        }
        true
    }

    /// Reports that HTML entities in the narrative at a byte of the text were replaced.
    #[cold]
    pub fn html_entities(&mut self, severity: Severity, offset: usize) {
        let message = "the narrative has an HTML entity such as `&nbsp;`, which XML does not know: write the character";
        self.fault(Issue::new(severity, IssueCode::NarrativeXhtml, message), offset, Fate::Repaired);
    }

    /// Whether a value of this type may have to be repaired although a strict read takes it.
    #[inline]
    pub fn may_repair(&self, ty: PrimitiveType) -> bool {
        ty == PrimitiveType::Xhtml && self.mode == Mode::Lenient
    }

    /// Checks a value that was read against its field's required binding.
    #[inline]
    pub fn binding(&mut self, node: Node<'_>, field: &FieldInfo, offset: usize) {
        if let Some(set) = field.binding.filter(|set| !matches!(set.members, Members::Unknown))
            && let Some(issue) = check_binding(node, set).filter(|issue| issue.severity == Severity::Error)
        {
            self.fault(issue, offset, Fate::Kept);
        }
    }

    /// Checks that each required field of the element that starts at the offset was seen.
    #[inline]
    pub fn required(&mut self, info: &TypeInfo, seen: u64, offset: usize) {
        if info.required & !seen != 0 {
            self.missing(info, seen, offset);
        }
    }

    #[cold]
    fn missing(&mut self, info: &TypeInfo, seen: u64, offset: usize) {
        for field in bits(info.required & !seen).filter_map(|index| info.fields.get(index)) {
            let count = if field.list { "1..*" } else { "1..1" };
            let message = format!("this required element is missing ({}.{} is {count})", info.path, field.name);
            self.fault(
                Issue::error(IssueCode::CardinalityMin, message).at(Step::named(field.name)),
                offset,
                Fate::Kept,
            );
        }
    }

    /// The variant for a resource of the named type, if a field of this type can hold one.
    pub fn resource_variant(&mut self, ty: TypeRef, name: &str, offset: usize) -> Option<usize> {
        let issue = match (ty, self.version.resource_index(name)) {
            (_, None) => unknown_resource(self.version, name),
            (TypeRef::Resource, index) => return index,
            _ if ty.name() == name => return Some(0),
            _ => Issue::error(IssueCode::ResourceType, format!("expected resource type {}, found {name}", ty.name())),
        };
        self.fault(issue, offset, Fate::Dropped);
        None
    }

    /// Ends a read. `Ok` holds the faults that could be read past; `Err` means there is no value.
    pub fn finish(mut self, root: Option<Node<'_>>, outcome: Result<(), Stop>) -> Result<Report, Report> {
        if let Some(root) = root {
            self.issues.within(0, || Step::named(root.type_name()));
        }
        let limits = self.limits;
        match outcome {
            Ok(()) if root.is_some() => Ok(self.issues.finish()),
            Ok(()) | Err(Stop::Full) => Err(self.issues.finish()),
            Err(Stop::Syntax(offset, message)) => {
                Err(self.stop(Issue::error(IssueCode::SyntaxMalformed, message), offset))
            }
            Err(Stop::Depth(offset)) => Err(self.stop(too_deep(limits), offset)),
            Err(Stop::Elements(offset)) => Err(self.stop(too_many_elements(limits), offset)),
        }
    }

    /// The report of a read that had to stop at a byte of the text.
    pub fn stop(mut self, mut issue: Issue, offset: usize) -> Report {
        issue.position = Some(self.lines.position(offset));
        let mut report = self.issues.finish();
        report.issues.push(issue);
        report
    }
}

/// The error for values nested past the limit.
pub fn too_deep(limits: &Limits) -> Issue {
    Issue::error(IssueCode::LimitDepth, format!("elements nest deeper than {} (`Limits::depth`)", limits.depth))
}

/// The error for a document with more bytes than the limit.
pub fn too_large(limits: &Limits) -> Issue {
    let message = format!("the input is larger than {} bytes (`Limits::input_bytes`)", limits.input_bytes);
    Issue::error(IssueCode::LimitSize, message)
}

/// The error for a document with more elements than the limit.
pub fn too_many_elements(limits: &Limits) -> Issue {
    let message = format!("the input has more than {} elements (`Limits::elements`)", limits.elements);
    Issue::error(IssueCode::LimitElements, message)
}

fn is_number(text: &str) -> bool {
    crate::text::calendar::decimal(text).is_ok()
}

/// Removes what faults left empty, so that a leniently read value is whole.
pub fn prune(node: NodeMut<'_>, version: &Version) {
    if node.as_node().holder().is_none() {
        return;
    }
    let holder = node.into_holder(version);
    for index in bits(holder.present()) {
        let slot = holder.field_mut(index);
        for position in 0..slot.count() {
            slot.get_mut(position).into_iter().for_each(|value| prune(value, version));
        }
        slot.retain(|_, value| !value.is_blank());
    }
}
