//! `wof-fhir explain`: a profile's rules as a tree.

use std::io::Write;

use wof_fhir_models::__private::{
    Definition, FieldInfo, Guide, Openness, PartInfo, Rules, TypeInfo, TypeRef, core_type_name,
};
use wof_fhir_models::{IssueCode, Severity};

use crate::args::Explain;
use crate::catalogue::{Catalogue, Origin, Profile, id, tables};
use crate::issue_codes;
use crate::status::{Failure, Status};
use crate::terminal::{self, BOLD, CYAN, DIM, PLAIN, Pen, YELLOW};

/// How many codes of a value set are spelled out.
const CODES_SHOWN: usize = 8;

pub fn run(options: &Explain) -> Result<Status, Failure> {
    let Some(name) = &options.name else { return issue_codes::list() };
    if let Some(code) = IssueCode::named(&name.trim().to_ascii_lowercase()) {
        return issue_codes::explain(code);
    }
    let profile =
        Catalogue::open(&options.guides)?.find(name).map_err(|miss| issue_codes::near(name).unwrap_or(miss))?;
    let mut tree = Tree { profile, pen: Pen::for_stdout(), out: String::new(), open: vec![profile.definition] };
    tree.heading();
    let info = profile.definition.type_name().and_then(|name| tables(profile.shelf.release).type_named(name));
    let label = profile.definition.type_name().unwrap_or("value").into();
    tree.element(&Element { label, layers: vec![profile.definition.rules()], field: None, info, is_slice: false }, "");
    let mut out = terminal::stdout();
    out.write_all(tree.out.as_bytes())?;
    out.flush()?;
    Ok(Status::Success)
}

/// One line of the tree: an element, a slice, or one type of a choice.
#[derive(Clone)]
struct Element {
    label: String,
    /// Its rules. Those of a Rust field are partly on the field and partly on the field's type.
    layers: Vec<&'static Rules>,
    field: Option<&'static FieldInfo>,
    info: Option<&'static TypeInfo>,
    is_slice: bool,
}

struct Tree {
    profile: Profile,
    pen: Pen,
    out: String,
    /// The types that are being shown, so that one which holds itself is shown once.
    open: Vec<&'static Definition>,
}

impl Tree {
    fn heading(&mut self) {
        let Profile { definition, shelf } = self.profile;
        self.pen.put(&mut self.out, BOLD, &definition.name);
        self.out.push('\n');
        let guide = match shelf.origin {
            Origin::Shipped(module) if self.profile.is_typed() => format!("wof_fhir_models::{module}"),
            _ => String::new(),
        };
        let facts = [
            ("url", definition.url.to_string()),
            ("version", definition.version.to_string()),
            ("fhir", shelf.release.to_string()),
            ("module", guide),
            ("context", definition.contexts.join(", ")),
            ("modifier", if definition.modifier { "yes".into() } else { String::new() }),
        ];
        for (name, value) in facts.iter().filter(|(_, value)| !value.is_empty()) {
            self.pen.put(&mut self.out, DIM, &format!("  {name:9}"));
            self.pen.put(&mut self.out, PLAIN, value);
            self.out.push('\n');
        }
        self.out.push_str("\nWhat it adds to FHIR's own rules:\n\n");
    }

    /// Prints an element from its name on, then all below it after the indent.
    fn element(&mut self, element: &Element, indent: &str) {
        let (mut element, depth) = (element.clone(), self.open.len());
        let parts = self.add_parts(&mut element);
        let children = self.children(&element);

        self.pen.put(&mut self.out, BOLD, &element.label);
        let facts = [cardinality(&element), types(&element, &parts), flags(&element)];
        facts.iter().flatten().for_each(|fact| self.pen.put(&mut self.out, PLAIN, &format!("  {fact}")));
        if let Some(method) = element.layers.iter().find_map(|rules| rules.method.as_deref()) {
            self.pen.put(&mut self.out, CYAN, &format!("  .{method}()"));
        }
        self.out.push('\n');

        let mut details: Vec<_> = element.layers.iter().flat_map(|rules| self.details(rules)).collect();
        details.dedup();
        for detail in details {
            self.out.extend([indent, if children.is_empty() { "    " } else { "│   " }]);
            self.pen.put(&mut self.out, if detail.starts_with("not checked") { YELLOW } else { PLAIN }, &detail);
            self.out.push('\n');
        }
        for (index, child) in children.iter().enumerate() {
            let (branch, below) = if index + 1 == children.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            self.out.extend([indent, branch]);
            self.element(child, &format!("{indent}{below}"));
        }
        self.open.truncate(depth);
    }

    /// Adds the rules of the element's Rust type, and gives that type.
    fn add_parts(&mut self, element: &mut Element) -> Vec<PartInfo> {
        let (mut parts, mut next) = (Vec::new(), 0);
        while let Some(rules) = element.layers.get(next) {
            next += 1;
            parts.extend(rules.part);
            if let Some(PartInfo::Profile(definition)) = rules.part
                && !self.open.iter().any(|open| std::ptr::eq(*open, definition()))
            {
                self.open.push(definition());
                element.layers.push(definition().rules());
            }
        }
        parts
    }

    fn children(&self, element: &Element) -> Vec<Element> {
        let named = |name: &str| tables(self.profile.shelf.release).type_named(name);
        let allowed: Vec<_> = element.layers.iter().flat_map(|rules| &rules.types).collect();
        let info = element.info.or_else(|| if let [only] = allowed[..] { named(&only.code) } else { None });

        let mut children = Vec::new();
        for (name, layers) in merged(element, |rules| &rules.children) {
            let (index, field) = info.and_then(|info| info.field(name)).unzip();
            let info =
                field.and_then(|field| if let [TypeRef::Complex(info)] = field.types { Some(info()) } else { None });
            let label = if field.is_some_and(|field| field.choice) { format!("{name}[x]") } else { name.into() };
            children.push((index, Element { label, layers, field, info, is_slice: false }));
        }
        children.sort_by_key(|(index, _)| *index);
        let mut children: Vec<_> = children.into_iter().map(|(_, child)| child).collect();

        let of_type = |code: &str, rules| Element {
            label: format!("as {code}"),
            layers: vec![rules],
            field: None,
            info: named(code),
            is_slice: false,
        };
        children.extend(allowed.iter().map(|ty| of_type(&ty.code, &ty.rules)));
        for part in element.layers.iter().flat_map(|rules| &rules.one_of) {
            if let PartInfo::Profile(variant) = part
                && !self.open.iter().any(|open| std::ptr::eq(*open, variant()))
            {
                children.push(of_type(variant().type_name().unwrap_or("one of its types"), variant().rules()));
            }
        }
        children.retain(|child| child.layers.iter().any(|rules| says_something(rules, child.field)));

        let separator = if element.is_slice { '/' } else { ':' };
        children.extend(merged(element, |rules| &rules.slices).into_iter().map(|(name, layers)| Element {
            label: format!("{}{separator}{name}", element.label),
            layers,
            is_slice: true,
            ..element.clone()
        }));
        children
    }

    fn details(&self, rules: &Rules) -> Vec<String> {
        let values = [
            ("fixed", &rules.fixed),
            ("pattern", &rules.pattern),
            ("at least", &rules.min_value),
            ("at most", &rules.max_value),
        ];
        let mut lines: Vec<_> =
            values.iter().filter_map(|(name, json)| Some(format!("{name}: {}", json.as_ref()?))).collect();
        lines.extend(rules.max_length.map(|length| format!("at most {length} characters")));
        lines.extend(rules.regex.iter().map(|regex| format!("matches: {regex}")));
        if let Some(PartInfo::Codes(set)) = rules.codes.or(rules.part) {
            lines.push(binding(set.url, set.entries().map(|(_, code)| code)));
        } else if let Some(url) = &rules.binding {
            lines.push(self.binding(url));
        }
        if let Some(slicing) = &rules.slicing {
            let by: Vec<_> = slicing
                .by
                .iter()
                .map(|(kind, path)| format!("{} of {path}", format!("{kind:?}").to_lowercase()))
                .collect();
            let openness = match slicing.openness {
                Openness::Open => "open",
                Openness::OpenAtEnd => "open at the end",
                Openness::Closed => "closed",
            };
            let by = if by.is_empty() { String::new() } else { format!(" by {}", by.join(" and ")) };
            lines.push(format!("sliced{by}: {openness}{}", if slicing.ordered { ", ordered" } else { "" }));
        }
        lines.extend(rules.include.iter().map(|url| format!("also meets: {url}")));
        for invariant in &rules.invariants {
            let kind = if invariant.severity == Severity::Error { "invariant" } else { "warning" };
            let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
            lines.push(format!("{kind} {}: {}", invariant.key, one_line(&invariant.message)));
            if !invariant.message.contains(&invariant.expr) {
                lines.push(format!("  {}", one_line(&invariant.expr)));
            }
        }
        lines.extend(rules.not_checked.iter().map(|reason| format!("not checked: {reason}")));
        lines
    }

    fn binding(&self, canonical: &str) -> String {
        let guides: [&Guide; 2] = [self.profile.shelf.guide, tables(self.profile.shelf.release).core];
        let find = |canonical| guides.iter().find_map(|guide| guide.value_set(canonical));
        match find(canonical).or_else(|| find(canonical.split_once('|')?.0)).filter(|set| set.is_known()) {
            Some(set) if set.open_system().is_some() => binding(canonical, std::iter::empty()),
            Some(set) => binding(canonical, set.entries().map(|(_, code)| code)),
            None => format!("not checked: the codes of {canonical} were not loaded"),
        }
    }
}

/// The children or slices of all layers, each name once.
fn merged(element: &Element, list: fn(&Rules) -> &Vec<(String, Rules)>) -> Vec<(&'static str, Vec<&'static Rules>)> {
    let mut merged = Vec::<(&str, Vec<_>)>::new();
    for (name, rules) in element.layers.iter().flat_map(|rules| list(rules)) {
        match merged.iter_mut().find(|(known, _)| known == name) {
            Some((_, layers)) => layers.push(rules),
            None => merged.push((name, vec![rules])),
        }
    }
    merged
}

/// Whether there is more to it than being a field of its base type.
fn says_something(rules: &Rules, field: Option<&FieldInfo>) -> bool {
    let part = rules.part.filter(|part| !matches!(part, PartInfo::Base(_)));
    let min = if field.is_some_and(|field| rules.min <= field.required.into()) { 0 } else { rules.min };
    let max = rules.max.filter(|max| *max == 0 || field.is_none_or(|field| field.list));
    !Rules { part, min, max, method: None, ..rules.clone() }.is_empty()
}

fn cardinality(element: &Element) -> Option<String> {
    let base_min = element.field.is_some_and(|field| field.required && !element.is_slice);
    let min = element.layers.iter().map(|rules| rules.min).fold(base_min.into(), u32::max);
    let base_max = element.field.and_then(|field| (!field.list).then_some(1));
    match element.layers.iter().filter_map(|rules| rules.max).chain(base_max).min() {
        Some(0) => Some("0..0 (prohibited)".into()),
        Some(max) => Some(format!("{min}..{max}")),
        None => (min > 0 || element.field.is_some()).then(|| format!("{min}..*")),
    }
}

fn types(element: &Element, parts: &[PartInfo]) -> Option<String> {
    let short =
        |urls: &[String]| urls.iter().map(|url| core_type_name(url).unwrap_or(id(url))).collect::<Vec<_>>().join(" | ");
    let stated = element.layers.iter().find(|rules| !rules.types.is_empty()).into_iter().flat_map(|rules| &rules.types);
    let mut names: Vec<_> = stated
        .map(|ty| match (short(&ty.profiles), short(&ty.targets)) {
            (profiles, targets) if profiles.is_empty() && targets.is_empty() => ty.code.clone(),
            (profiles, targets) if targets.is_empty() => format!("{} as {profiles}", ty.code),
            (profiles, targets) if profiles.is_empty() => format!("{}({targets})", ty.code),
            (profiles, targets) => format!("{}({targets}) as {profiles}", ty.code),
        })
        .collect();
    if names.is_empty() {
        for part in parts.iter().chain(element.layers.iter().flat_map(|rules| &rules.one_of)) {
            match part {
                PartInfo::Base(types) => names.extend(types.iter().map(|ty| ty.name().to_owned())),
                PartInfo::Profile(ty) if ty().url.is_empty() => names.extend(ty().type_name().map(String::from)),
                PartInfo::Profile(ty) => names.push(format!("{} as {}", ty().type_name().unwrap_or(""), ty().name)),
                PartInfo::Codes(_) => {}
            }
        }
    }
    if names.is_empty() {
        names.extend(element.field.iter().flat_map(|field| field.types).take(2).map(|ty| ty.name().to_owned()));
        names.retain(|_| element.field.is_some_and(|field| !field.choice));
    }
    names.dedup();
    (!names.is_empty()).then(|| names.join(" | "))
}

fn flags(element: &Element) -> Option<String> {
    element.layers.iter().any(|rules| rules.must_support).then(|| "must support".into())
}

fn binding<'a>(url: &str, codes: impl Iterator<Item = &'a str>) -> String {
    match codes.collect::<Vec<_>>() {
        codes if codes.is_empty() => format!("a code of {url}"),
        codes if codes.len() > CODES_SHOWN => format!("one of the {} codes of {url}", codes.len()),
        codes => format!("one of: {} ({url})", codes.join(", ")),
    }
}
