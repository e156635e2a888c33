//! Finds what a reference points to among contained resources, bundle entries and parameters, in constant time.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use super::Spot;
use super::lazy::Lazy;
use crate::model::{FieldInfo, Node, TypeInfo, TypeKind, Version};
use crate::rules::core_type_name;
use crate::text::FhirVersion;

/// The resources around a value.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place<'a> {
    /// `%resource`.
    pub resource: Option<Node<'a>>,
    /// `%rootResource`: the container of a contained resource, or else the resource itself.
    pub root: Option<Node<'a>>,
    /// The nearest Bundle or Parameters, by its address.
    collection: Option<usize>,
    /// The `fullUrl` of the entry around it.
    full_url: Option<&'a str>,
}

impl Place<'_> {
    /// Whether it is in no Bundle and no Parameters, so that only a reference with `#` can be followed.
    #[inline]
    pub fn stands_alone(&self) -> bool {
        self.collection.is_none()
    }
}

/// A URL, split as far as it has the form `base/Type/id/_history/version`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Url<'a> {
    pub base: &'a str,
    pub kind: &'a str,
    pub id: &'a str,
    pub version: &'a str,
}

const UUID: &str = "urn:uuid:";
const QUESTIONNAIRE: &str = "Questionnaire";

impl<'a> Url<'a> {
    pub fn parse(text: &'a str) -> Self {
        let restful = || {
            let last = |text: &'a str| at_last_slash(text).unwrap_or(("", text));
            let (mut rest, mut id) = at_last_slash(text)?;
            let mut version = "";
            if let Some(before) = rest.strip_suffix("/_history") {
                version = id;
                (rest, id) = last(before);
            }
            let kind = last(rest).1;
            let base = rest.get(..rest.len() - kind.len())?;
            let is_plain = !id.is_empty() && memchr::memchr2(b'?', b'#', text.as_bytes()).is_none();
            (is_plain && kind.starts_with(|c: char| c.is_ascii_uppercase())).then_some(Self { base, kind, id, version })
        };
        match text.strip_prefix(UUID) {
            Some(id) => Self { base: UUID, id, ..Self::default() },
            None => restful().unwrap_or(Self { base: text, ..Self::default() }),
        }
    }
}

/// The parts of a reference are too short for `rsplit_once` to make up for its start-up.
#[inline]
fn at_last_slash(text: &str) -> Option<(&str, &str)> {
    let slash = text.bytes().rposition(|byte| byte == b'/')?;
    text.get(..slash).zip(text.get(slash + 1..))
}

/// The indexes of one check, each built when it is first needed.
pub(crate) struct Links<'a> {
    /// Unknown only when a lone primitive is checked.
    pub version: Option<&'static Version>,
    /// For each container, by its address: its contained resources by id.
    contained: Lazy<RefCell<HashMap<usize, ById<'a>>>>,
    collections: Lazy<RefCell<HashMap<usize, Collection<'a>>>>,
    /// The value being checked.
    top: Cell<Option<Node<'a>>>,
    /// The place of each reference in it, by its identity.
    places: OnceCell<HashMap<(usize, usize), Place<'a>>>,
}

type ById<'a> = HashMap<&'a str, Node<'a>>;

/// A Bundle or a Parameters.
struct Collection<'a> {
    node: Node<'a>,
    outer: Option<usize>,
    members: Option<Members<'a>>,
}

/// Each resource with its `fullUrl`, under that URL and under its type and id. A Questionnaire is also under its
/// canonical URL, with no id.
type Members<'a> = HashMap<Url<'a>, (Node<'a>, Option<&'a str>)>;

impl<'a> Links<'a> {
    pub fn new(version: Option<&'static Version>) -> Self {
        Self {
            version,
            contained: Lazy::default(),
            collections: Lazy::default(),
            top: Cell::new(None),
            places: OnceCell::new(),
        }
    }

    pub fn place_of_root(&self, node: Node<'a>) -> Place<'a> {
        self.top.set(Some(node));
        if node.is_resource() { self.enter(node, Place::default()) } else { Place::default() }
    }

    /// The place within a field's value, if that is a resource and so has a place of its own.
    #[inline(always)]
    pub fn place_of_child(&self, spot: &Spot<'_, 'a>, field: &FieldInfo, node: Node<'a>) -> Option<Place<'a>> {
        node.is_resource().then(|| self.place_of_resource(spot, field, node))
    }

    #[inline(never)]
    fn place_of_resource(&self, spot: &Spot<'_, 'a>, field: &FieldInfo, node: Node<'a>) -> Place<'a> {
        match field.name {
            "contained" => self.enter(node, *spot.place),
            _ => self.enter(node, Place { root: None, full_url: full_url(spot.node), ..*spot.place }),
        }
    }

    /// The place within a resource that lies in, or is contained at, another place.
    pub fn enter(&self, node: Node<'a>, around: Place<'a>) -> Place<'a> {
        let mut collection = around.collection;
        if matches!(node.type_name(), "Bundle" | "Parameters") {
            let found = Collection { node, outer: collection.replace(node.address()), members: None };
            self.collections.borrow_mut().entry(node.address()).or_insert(found);
        }
        Place { resource: Some(node), root: around.root.or(Some(node)), collection, ..around }
    }

    /// The place of a reference that FHIRPath reached from `near`. In a bundle it may lie in any entry.
    pub fn place_of(&self, reference: Node<'a>, near: &Place<'a>) -> Option<Place<'a>> {
        let top = self.top.get().filter(|_| near.collection.is_some())?;
        let index = || {
            let (mut places, mut open) = (HashMap::new(), vec![(top, self.place_of_root(top))]);
            while let Some((node, place)) = open.pop() {
                let spot = Spot { node, parent: None, place: &place };
                for (field, child) in node.fields().flat_map(|(_, field, slot)| slot.values().map(move |v| (field, v)))
                {
                    if field.name == "reference" || child.type_name().ends_with("Reference") || child.is_a("uri") {
                        places.insert(child.identity(), place);
                    }
                    open.push((child, self.place_of_child(&spot, field, child).unwrap_or(place)));
                }
            }
            places
        };
        self.places.get_or_init(index).get(&reference.identity()).copied()
    }

    /// The resource that a reference or a URL points to, if it is in the document.
    pub fn resolve(&self, node: Node<'a>, place: &Place<'a>) -> Option<(Node<'a>, Place<'a>)> {
        self.resolve_text(reference_text(node)?, place)
    }

    pub fn resolve_text(&self, text: &str, place: &Place<'a>) -> Option<(Node<'a>, Place<'a>)> {
        if let Some(id) = text.strip_prefix('#') {
            let root = place.root?;
            let is_contained = place.resource.is_some_and(|resource| !resource.is(root));
            let target = if id.is_empty() { is_contained.then_some(root) } else { self.contained(root, id) }?;
            return Some((target, self.enter(target, *place)));
        }
        let collection = place.collection?;
        let (url, from) = (Url::parse(text), Url::parse(place.full_url.unwrap_or("")));
        let is_relative = url.base.is_empty();
        let wanted = if is_relative && !from.kind.is_empty() { Url { base: from.base, ..url } } else { url };
        // Before R5, a relative reference in an entry that has a `urn:uuid:` may name another such entry by its id.
        let is_r4 = self.version.is_some_and(|version| version.id < FhirVersion::R5);
        let by_uuid =
            (is_relative && is_r4 && from.base == UUID).then(|| Url { base: UUID, id: url.id, ..Url::default() });
        self.member(collection, wanted, by_uuid)
    }

    /// The Questionnaire that a canonical names, if it is contained or in a bundle around the place.
    pub fn questionnaire(&self, canonical: &str, place: &Place<'a>) -> Option<(Node<'a>, Place<'a>)> {
        let (url, version) = canonical.split_once('|').unwrap_or((canonical, ""));
        let is_questionnaire = |(node, _): &(Node<'_>, _)| node.type_name() == QUESTIONNAIRE;
        let is_named = |node: &Node<'_>| {
            node.child_text("url") == Some(url) && (version.is_empty() || node.child_text("version") == Some(version))
        };
        let contained =
            || place.resource?.children("contained").find(is_named).map(|node| (node, self.enter(node, *place)));
        let listed = || self.member(place.collection?, Url { base: url, kind: QUESTIONNAIRE, id: "", version }, None);
        let by_reference = || self.resolve_text(canonical, place);
        contained().or_else(listed).or_else(by_reference).filter(is_questionnaire)
    }

    /// Whether this is the value being checked.
    pub fn is_top(&self, node: Node<'a>) -> bool {
        self.top.get().is_some_and(|top| top.is(node))
    }

    /// The resource under one of two keys, in a collection or in one around it.
    fn member(&self, mut collection: usize, wanted: Url<'_>, other: Option<Url<'_>>) -> Option<(Node<'a>, Place<'a>)> {
        loop {
            let mut collections = self.collections.borrow_mut();
            let Collection { node, outer, members } = collections.get_mut(&collection)?;
            let members: &HashMap<Url<'_>, _> = members.get_or_insert_with(|| members_of(*node));
            let Some(&(target, full_url)) = members.get(&wanted).or_else(|| members.get(&other?)) else {
                collection = (*outer)?;
                continue;
            };
            drop(collections);
            return Some((
                target,
                self.enter(target, Place { collection: Some(collection), full_url, ..Place::default() }),
            ));
        }
    }

    fn contained(&self, container: Node<'a>, id: &str) -> Option<Node<'a>> {
        const FEW: usize = 8;
        let mut all = container.children("contained");
        if all.clone().nth(FEW).is_none() {
            return all.find(|resource| resource.child_text("id") == Some(id));
        }
        let by_id = || all.filter_map(|resource| Some((resource.child_text("id")?, resource))).collect();
        self.contained.borrow_mut().entry(container.address()).or_insert_with(by_id).get(id).copied()
    }

    /// The type of a reference's target, from the target itself or from what the reference shows.
    pub fn kind_of_target(&self, node: Node<'a>, place: &Place<'a>) -> Option<&'static TypeInfo> {
        let resolved = self.resolve(node, place).and_then(|(target, _)| Some(target.holder()?.info()));
        resolved.or_else(|| self.resource_named(shown_kind(reference_text(node)?))).or_else(|| {
            let reference = if node.type_name() == "CodeableReference" { node.child("reference")? } else { node };
            self.resource_named(stated_kind(reference.child_text("type")?))
        })
    }

    pub fn resource_named(&self, name: &str) -> Option<&'static TypeInfo> {
        self.version?.type_named(name).filter(|info| info.kind == TypeKind::Resource)
    }
}

/// What may be a resource type in `Patient/1`, `https://example.org/Patient/1` or `Patient?identifier=1`.
pub(crate) fn shown_kind(reference: &str) -> &str {
    let other = || reference.split_once('?').map_or_else(|| Url::parse(reference).kind, |(kind, _)| kind);
    relative_kind(reference).unwrap_or_else(other)
}

/// The type in the usual reference, `Patient/1`, which has one `/` and no white space, `?` or `#`.
#[inline]
pub(crate) fn relative_kind(reference: &str) -> Option<&str> {
    const ENDS_A_PART: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 128 {
            table[byte as usize] = matches!(byte, 0..=b' ' | b'/' | b'?' | b'#');
            byte += 1;
        }
        table
    };
    let end = |bytes: &[u8]| bytes.iter().position(|byte| ENDS_A_PART[usize::from(*byte)]);
    let (kind, rest) = reference.split_at_checked(end(reference.as_bytes())?)?;
    let ([b'A'..=b'Z', ..], [b'/', id @ ..]) = (kind.as_bytes(), rest.as_bytes()) else { return None };
    (!id.is_empty() && end(id).is_none()).then_some(kind)
}

/// The type that `Reference.type` names.
pub(crate) fn stated_kind(ty: &str) -> &str {
    core_type_name(ty).unwrap_or(ty)
}

fn reference_text(node: Node<'_>) -> Option<&str> {
    match node.type_name() {
        "Reference" => node.child_text("reference"),
        "CodeableReference" => node.child("reference")?.child_text("reference"),
        _ => node.text(),
    }
}

/// The URL of the resource in a bundle's entry or in a parameter.
fn full_url(holder: Node<'_>) -> Option<&str> {
    const EXTENSION: &str = "http://hl7.org/fhir/StructureDefinition/parameters-fullUrl";
    holder.child_text("fullUrl").or_else(|| {
        holder.children("extension").find(|found| found.child_text("url") == Some(EXTENSION))?.child_text("value")
    })
}

fn members_of(collection: Node<'_>) -> Members<'_> {
    let mut holders: Vec<_> = collection.children("entry").chain(collection.children("parameter")).collect();
    let mut members = Members::with_capacity(2 * holders.len());
    let mut next = 0;
    while let Some(&holder) = holders.get(next) {
        next += 1;
        holders.extend(holder.children("part"));
        let Some(resource) = holder.child("resource") else { continue };
        let (full_url, version) = (full_url(holder), resource.child("meta").and_then(|m| m.child_text("versionId")));
        let by_id = resource.child_text("id").map(|id| Url { kind: resource.type_name(), id, ..Url::default() });
        if let Some(base) = (resource.type_name() == QUESTIONNAIRE).then(|| resource.child_text("url")).flatten() {
            for version in [""].into_iter().chain(resource.child_text("version")) {
                members.entry(Url { base, kind: QUESTIONNAIRE, id: "", version }).or_insert((resource, full_url));
            }
        }
        for url in full_url.map(Url::parse).into_iter().chain(by_id) {
            for version in [""].into_iter().chain(version) {
                members.entry(Url { version, ..url }).or_insert((resource, full_url));
            }
        }
    }
    members
}
