//! The walk: one visit to each value, carrying the profile rules that apply to it.

use std::collections::{HashMap, HashSet};

use super::links::{Links, Place};
use super::plan::{Plan, Role, Rule};
use super::slices::Assigned;
use super::{Labels, Request};
use crate::binding::{Members, check_binding};
use crate::path::Memo;
use crate::primitive::{Raw, lexical};
use crate::reading::{admits, too_deep};
use crate::report::{Collector, Issue, IssueKind, Severity, Step};
use crate::rules::{Definition, Guide, Rules, Scope};
use crate::schema::{FhirVersion, FieldInfo, PrimitiveType, TypeInfo};
use crate::view::{Element, Node, bits};

/// The state of one check. Its vectors are stacks that grow and shrink with the walk.
pub(super) struct Checker<'a> {
    pub request: &'a Request<'a>,
    /// Where the URLs in the value itself are looked up.
    pub scope: Scope<'a>,
    pub issues: Collector,
    pub labels: Option<Labels>,
    pub links: &'a Links<'a>,
    pub memo: Memo,
    /// The rules for each value from the root down to the one in hand.
    pub active: Vec<Applied<'a>>,
    /// The rules for the fields of those values, each with its field's index.
    pub pending: Vec<(usize, Applied<'a>)>,
    /// The slices that the values of the lists being walked are in.
    pub assigned: Vec<Assigned<'a>>,
    /// Each value's slice, for the lists being sliced.
    pub sorted: Vec<Option<u32>>,
    /// Whether a value meets some rules, by the addresses of both.
    pub verdicts: HashMap<(usize, usize), Result<(), Box<Issue>>>,
    /// The element ids seen so far, each with the address of its resource.
    pub ids: HashSet<(usize, &'a str)>,
    /// Whether the question is only if a value meets a profile. Core rules are then left to the main walk.
    pub trial: bool,
    /// How far the value in hand is from the root, or from the target of the reference being followed.
    pub depth: usize,
    /// How deep the walk already was where references were followed.
    pub outer_depth: usize,
    /// Whether a chain of references was too long to follow.
    pub chain_was_cut: bool,
    /// Whether some value is nested past the limit, so that nothing may recurse into it.
    pub too_deep: bool,
}

/// Rules, and where they come from.
#[derive(Clone, Copy)]
pub(super) struct Applied<'a> {
    pub rules: &'a Rules,
    pub profile: &'a Definition,
    /// Where their links are looked up first.
    pub guide: Option<&'a Guide>,
}

impl<'a> Applied<'a> {
    pub fn root((profile, guide): (&'a Definition, &'a Guide)) -> Self {
        Self { rules: profile.rules(), profile, guide: Some(guide) }
    }

    /// Whether these are the rules for a profile's root, not for an element in it.
    pub fn is_root(self) -> bool {
        std::ptr::eq(self.rules, self.profile.rules())
    }

    /// Other rules of the same profile.
    pub fn with(self, rules: &'a Rules) -> Self {
        Self { rules, ..self }
    }

    /// The rules of a Rust type. A nested struct's count as those of the profile around it.
    #[inline]
    pub fn of_struct(self, own: &'a Definition) -> Self {
        let profile = if own.url.is_empty() { self.profile } else { own };
        Self { rules: own.rules(), profile, guide: own.guide.or(self.guide) }
    }
}

/// A value and what surrounds it.
#[derive(Clone, Copy)]
pub(super) struct Spot<'s, 'a> {
    pub node: Node<'a>,
    /// The value that holds it, and in which field.
    pub parent: Option<(&'s Spot<'s, 'a>, &'static FieldInfo)>,
    pub place: &'s Place<'a>,
}

/// What holds a value's children, its type's plan, and which of its fields are present.
type Holder<'a> = (&'a dyn Element, &'static Plan, u64);

impl<'a> Checker<'a> {
    pub fn new(request: &'a Request<'a>, scope: Scope<'a>, links: &'a Links<'a>, labels: bool) -> Self {
        let usual_depth = if request.profiles.is_empty() { 0 } else { 16 };
        Self {
            request,
            scope,
            issues: Collector::new(request.limits.issues),
            labels: labels.then(Labels::default),
            links,
            memo: Memo::default(),
            active: Vec::with_capacity(usual_depth),
            pending: Vec::with_capacity(usual_depth),
            assigned: Vec::new(),
            sorted: Vec::new(),
            verdicts: HashMap::new(),
            ids: HashSet::new(),
            trial: false,
            depth: 0,
            outer_depth: 0,
            chain_was_cut: false,
            too_deep: false,
        }
    }

    pub fn run(&mut self, node: Node<'a>, profiles: &'a [&'a Definition]) {
        let place = self.links.place_of_root(node);
        for profile in profiles {
            self.apply(node, Applied { rules: profile.rules(), profile, guide: self.scope.home(profile) }, 0);
        }
        self.visit(&Spot { node, parent: None, place: &place }, &[], 0);
        if self.chain_was_cut {
            self.note(None, || "a chain of references is too long to follow to its end".into());
        }
        let name = if let Node::Element(element) = node { element.info().path } else { node.type_name() };
        self.issues.within(0, || Step::named(name));
    }

    /// Whether warnings and notes are unwanted.
    #[inline]
    pub fn is_quiet(&self) -> bool {
        self.request.errors_only || self.trial
    }

    /// Records an issue, under the profile that states the rule.
    #[cold]
    pub fn report(&mut self, by: Option<Applied<'a>>, mut issue: Issue) {
        if issue.severity == Severity::Error || !self.is_quiet() {
            let url = by.and_then(|by| by.profile.url.split('#').next()).filter(|url| !url.is_empty());
            issue.profile = url.map(|url| url.to_owned().into());
            self.issues.push(issue);
        }
    }

    /// Records that something was not checked.
    #[inline]
    pub fn note(&mut self, by: Option<Applied<'a>>, reason: impl FnOnce() -> String) {
        if !self.is_quiet() {
            self.report(by, Issue::not_checked(reason()));
        }
    }

    /// Checks one value against its type, its field's invariants, and the active rules from `from` on.
    #[inline(always)]
    pub fn visit(&mut self, spot: &Spot<'_, 'a>, field_rules: &'static [Rule], from: usize) {
        let holder = spot.node.holder().map(|holder| (holder, Plan::of(holder.info()), holder.present()));
        if self.active.len() > from || self.trial || holder.is_some_and(|(_, plan, _)| plan.role.brings_rules()) {
            self.visit_with::<true>(spot, holder, field_rules, from);
        } else {
            self.visit_with::<false>(spot, holder, field_rules, from);
        }
    }

    /// Most values are under no profile's rules. For those, this is compiled once more without them.
    #[inline(never)]
    fn visit_with<const RULES: bool>(
        &mut self,
        spot: &Spot<'_, 'a>,
        holder: Option<Holder<'a>>,
        field_rules: &'static [Rule],
        from: usize,
    ) {
        let (is_ruled, trial) = (|this: &Self| RULES && this.active.len() > from, RULES && self.trial);
        if self.depth > self.request.limits.depth && holder.is_some() {
            self.too_deep = true;
            self.active.truncate(from);
            return self.report(None, too_deep(self.request.limits));
        }
        if is_ruled(self) {
            self.expand(spot, from, from);
        }
        if !trial {
            self.core(spot, holder, from);
        }
        if is_ruled(self) {
            self.value_rules(spot, from);
        }
        match holder {
            Some(holder) => self.fields::<RULES>(spot, holder, from),
            None if is_ruled(self) => self.bare_primitive(from),
            None => {}
        }
        // Invariants come last, when it is known that nothing below is nested too deeply to evaluate.
        if !self.too_deep {
            if !trial {
                let (rules, present) = holder.map_or((&[][..], 0), |(_, plan, present)| (&plan.rules[..], present));
                for rules in [rules, field_rules] {
                    for rule in rules {
                        self.core_invariant(spot, rule, present);
                    }
                }
            }
            if is_ruled(self) {
                self.profile_invariants(spot, from);
            }
        }
        if RULES {
            self.active.truncate(from);
        }
    }

    /// The rules of FHIR itself for one value, but for invariants.
    #[inline(always)]
    fn core(&mut self, spot: &Spot<'_, 'a>, holder: Option<Holder<'a>>, from: usize) {
        let has_content = holder.is_some_and(|(_, plan, present)| present & plan.content != 0);
        match (spot.node, spot.node.text()) {
            (Node::Primitive(_, ty), Some(text)) if !self.request.just_read => {
                if let Err(expected) = lexical::check(ty, text, self.release()) {
                    return self.report(None, Issue::error(IssueKind::Primitive, expected));
                }
            }
            (node, None) if !has_content && !node.is_resource() => return self.empty(),
            _ => {}
        }
        if let Some((_, field)) = spot.parent {
            if holder.is_some_and(|(_, plan, present)| present & !plan.content != 0) {
                self.element_id(spot);
            }
            if field.binding.is_some() {
                self.core_binding(spot.node, field);
            }
            if field.attribute && holder.is_some_and(|(_, _, present)| present != 0) {
                self.report(None, Issue::error(IssueKind::Structure, "this element can have no id and no extensions"));
            }
        }
        if let (Node::Element(element), Some((_, plan, _))) = (spot.node, holder) {
            match plan.role {
                Role::Resource { meta, contained, is_bundle } => {
                    self.resource(spot, element, meta, contained, from);
                    if is_bundle {
                        self.bundle(spot.node);
                    }
                }
                Role::Reference { reference, ty } => self.reference(spot, element, reference, ty),
                Role::Extension { url } => self.extension(spot, element, url, from),
                Role::Attachment { data, size } => self.attachment(element, data, size),
                Role::Other => {}
            }
        }
    }

    #[cold]
    fn empty(&mut self) {
        let message = "this element is empty: give it a value or children, or leave it out";
        self.report(None, Issue::error(IssueKind::Structure, message).with_rule("ele-1"));
    }

    fn core_binding(&mut self, node: Node<'a>, field: &FieldInfo) {
        let Some(set) = field.binding else { return };
        let skip = if matches!(set.members, Members::Unknown) { self.is_quiet() } else { self.request.just_read };
        if !skip && let Some(issue) = check_binding(node, set) {
            self.report(None, issue);
        }
    }

    /// Checks the cardinality and the values of every field.
    #[inline(always)]
    fn fields<const RULES: bool>(&mut self, spot: &Spot<'_, 'a>, (holder, plan, mut present): Holder<'a>, from: usize) {
        let (info, first_pending, trial) = (plan.info, self.pending.len(), RULES && self.trial);
        if info.required != 0 && !trial && !self.request.just_read {
            present = self.required(holder, info, present);
        }
        let ruled = if RULES && self.active.len() > from { self.child_rules(spot, holder, present, from) } else { 0 };
        self.depth += 1;
        for index in bits(if trial { ruled } else { present }) {
            let (Some(field), Some(rules)) = (info.fields.get(index), plan.field_rules.get(index)) else { break };
            if ruled & 1 << index != 0 {
                self.ruled_field(spot, holder, index, rules, first_pending);
                continue;
            }
            let (slot, is_plain) = (holder.field(index), plan.plain_primitives & 1 << index != 0);
            for position in 0..if field.list { slot.count() } else { 1 } {
                match slot.get(position) {
                    Some(Node::Primitive(raw, ty)) if is_plain && self.is_sound(raw, ty, field) => {}
                    Some(node) => {
                        let mark = self.issues.mark();
                        self.child(spot, field, node, rules, self.active.len());
                        self.issues.within(mark, || Step::to(field, position, node.type_name()));
                    }
                    None => {}
                }
            }
            if self.issues.is_full() {
                break;
            }
        }
        self.depth -= 1;
        if RULES {
            self.pending.truncate(first_pending);
        }
    }

    /// Whether a primitive of one of [`Plan::plain_primitives`] is a valid value and nothing more, and needs no visit.
    #[inline(always)]
    fn is_sound(&self, raw: &Raw, ty: PrimitiveType, field: &FieldInfo) -> bool {
        raw.extras().is_none()
            && (self.request.just_read
                || lexical::check(ty, raw.text(), self.release()).is_ok() && admits(field, raw.text()))
    }

    fn release(&self) -> FhirVersion {
        self.links.version.map_or(FhirVersion::R4, |version| version.id)
    }

    /// Visits one value of a field.
    #[inline(always)]
    pub fn child(
        &mut self,
        spot: &Spot<'_, 'a>,
        field: &'static FieldInfo,
        node: Node<'a>,
        rules: &'static [Rule],
        from: usize,
    ) {
        let own = self.links.place_of_child(spot, field, node);
        self.visit(&Spot { node, parent: Some((spot, field)), place: own.as_ref().unwrap_or(spot.place) }, rules, from);
    }

    /// Reports each required field that is absent or blank, and gives the mask of the fields that remain.
    fn required(&mut self, holder: &dyn Element, info: &TypeInfo, mut present: u64) -> u64 {
        for (index, field) in bits(info.required).filter_map(|index| Some((index, info.fields.get(index)?))) {
            if holder.field(index).get(0).is_none_or(|node| !field.list && is_blank(node, BLANK_DEPTH)) {
                present &= !(1 << index);
                let count = if field.list { "1..*" } else { "1..1" };
                let message = format!("this required element is missing ({}.{} is {count})", info.path, field.name);
                self.report(None, Issue::error(IssueKind::Cardinality, message).at(Step::named(field.name)));
            }
        }
        present
    }
}

/// How deep the required fields of a default value go. Anything deeper is visited, and reported as empty.
const BLANK_DEPTH: usize = 4;

fn is_blank(node: Node<'_>, depth: usize) -> bool {
    node.text().is_none()
        && !node.is_resource()
        && node.fields().all(|(_, _, slot)| depth > 0 && slot.values().all(|value| is_blank(value, depth - 1)))
}
