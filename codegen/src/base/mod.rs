//! A release's own types: from the core's snapshots to a [`Release`].

mod cross_version;
mod model;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use cross_version::CrossVersion;
pub use model::*;
use serde_json::Value;

use crate::error::{Error, ErrorKind, Result};
use crate::load::{
    BindingStrength, CORE_PREFIX, Constraint, Derivation, ElementDefinition, Library, Max, Representation, Severity,
    StructureDefinition, StructureKind, split_canonical,
};
use crate::name::{self, Scope};
use crate::terminology::{Code, Expansion, Grammar};

/// The most codes that an enum is made for. A larger value set is a checked code.
pub const LARGEST_ENUM: usize = 256;

impl Release {
    /// Reads the core's types. `errata` maps an invariant's key to our `expr` and `message` for it.
    pub fn read(library: &Library, errata: &Value) -> Result<Self> {
        let mut release = Self {
            version: library.version(),
            primitives: Vec::new(),
            types: BTreeMap::new(),
            value_sets: BTreeMap::new(),
            open_types: Vec::new(),
        };
        let definitions = core_types(library)?;
        let extension = library.definition("Extension")?;
        let open = extension.snapshot.iter().filter(|element| element.is_choice()).flat_map(|element| &element.types);
        release.open_types = open.map(|ty| ty.code.clone()).collect();
        for definition in &definitions {
            if definition.kind == StructureKind::PrimitiveType {
                release.primitives.push(definition.name.clone());
            } else if definition.snapshot.len() > 1 {
                let reader = TypeReader { library, errata, definition, open_types: &release.open_types };
                release.types.insert(definition.name.clone(), reader.read()?);
            }
        }
        // R5's interfaces, such as `CanonicalResource`, are the base of no type.
        let bases: Vec<_> = release.types.values().flat_map(|ty| &ty.structures).flat_map(|s| s.base.clone()).collect();
        release.types.retain(|name, ty| ty.kind != Kind::Abstract || bases.contains(name));
        let fields = release.types.values().flat_map(|ty| &ty.structures).flat_map(|structure| &structure.fields);
        let mut urls: Vec<_> = fields.filter_map(|field| field.binding.clone()).collect();
        urls.sort();
        urls.dedup();
        let mut scope = Scope::of_types();
        for url in urls {
            let published = library.find("ValueSet", &url).and_then(|found| found.name.as_deref());
            let rust_name = scope.claim(published.into_iter().chain(url.rsplit('/').next()).map(name::pascal));
            let members = Members::of(&library.expand_as_released(&url));
            release.value_sets.insert(url.clone(), ValueSet { url, rust_name, members });
        }
        Ok(release)
    }
}

impl Members {
    pub fn of(expansion: &Expansion) -> Self {
        match expansion {
            Expansion::Codes(codes) if codes.len() <= LARGEST_ENUM => {
                let names = name::variants(codes.iter().map(|c: &Code| (c.code.as_str(), c.display.as_deref())));
                Self::Enum(names.into_iter().zip(codes.iter().cloned()).collect())
            }
            Expansion::Codes(codes) => Self::Listed(codes.clone()),
            Expansion::Grammar {
                grammar: grammar @ (Grammar::MimeType | Grammar::Language | Grammar::Currency),
                also,
            } if also.iter().all(|code| matches!(code.code.as_str(), "xml" | "json" | "ttl")) => {
                Self::Grammar(*grammar)
            }
            _ => Self::Unknown,
        }
    }
}

/// The definitions that make a type, sorted by name.
fn core_types(library: &Library) -> Result<Vec<Arc<StructureDefinition>>> {
    let mut found = BTreeMap::new();
    for resource in library.core_package().resources("StructureDefinition") {
        // A type's URL ends in its name, which spares reading most profiles.
        if resource.url.as_deref().and_then(|url| url.strip_prefix(CORE_PREFIX)) != resource.name.as_deref() {
            continue;
        }
        let definition = library.definition_of(resource)?;
        if definition.derivation == Derivation::Specialization && definition.kind != StructureKind::Logical {
            found.entry(definition.name.clone()).or_insert(definition);
        }
    }
    Ok(found.into_values().collect())
}

struct TypeReader<'a> {
    library: &'a Library,
    errata: &'a Value,
    definition: &'a StructureDefinition,
    open_types: &'a [String],
}

impl TypeReader<'_> {
    fn read(&self) -> Result<Type> {
        let definition = self.definition;
        let kind = match definition.kind {
            _ if definition.is_abstract => Kind::Abstract,
            StructureKind::Resource => Kind::Resource,
            _ => Kind::Datatype,
        };
        let (mut scope, mut structures) = (Scope::of_types(), Vec::new());
        for element in definition.snapshot.iter().filter(|element| self.children(element).next().is_some()) {
            let base = match element.types.first() {
                Some(ty) => Some(ty.code.as_str()),
                None => definition.base_definition.as_deref().and_then(|url| url.strip_prefix(CORE_PREFIX)),
            };
            let rust_name = self.nested_name(&element.path, &mut scope);
            let fields = self.children(element).map(|child| self.field(child, &mut scope)).collect::<Result<_>>()?;
            let invariants = self.invariants(element, &self.keys_of(base)?)?;
            structures.push(Structure {
                path: element.path.clone(),
                rust_name,
                base: base.map(Into::into),
                invariants,
                fields,
            });
        }
        Ok(Type { name: definition.name.clone(), module: name::snake(&definition.name), kind, structures })
    }

    fn children<'a>(&'a self, parent: &'a ElementDefinition) -> impl Iterator<Item = &'a ElementDefinition> {
        let elements = self.definition.snapshot.iter().filter(|element| element.max != Some(Max::Bounded(0)));
        elements.filter(|element| element.path.rsplit_once('.').is_some_and(|(path, _)| path == parent.path))
    }

    /// `Claim.item.detail` is `ItemDetail`.
    fn nested_name(&self, path: &str, scope: &mut Scope) -> String {
        let path = path.trim_end_matches("[x]");
        match path.split_once('.') {
            Some((_, below)) => scope.claim([name::pascal(below), name::pascal(path)]),
            None => scope.claim([path.to_owned()]),
        }
    }

    fn field(&self, element: &ElementDefinition, scope: &mut Scope) -> Result<Field> {
        let mut field = Field {
            name: element.name().trim_end_matches("[x]").into(),
            rust_name: name::snake(element.name().trim_end_matches("[x]")),
            required: element.min.unwrap_or(0) > 0,
            list: element.max == Some(Max::Unbounded),
            attribute: element.representation.contains(&Representation::XmlAttr),
            types: element.types.iter().map(|ty| ty.name().to_owned()).collect(),
            choice: None,
            binding: None,
            targets: Vec::new(),
            invariants: Vec::new(),
        };
        if self.children(element).next().is_some() {
            field.types = vec![element.path.clone()];
            return Ok(field);
        }
        let mut inherited = self.keys_of(field.types.first().map(String::as_str).filter(|_| !element.is_choice()))?;
        if let Some((_, path)) = element.content_reference.as_deref().and_then(|text| text.split_once('#')) {
            let target = self.definition.snapshot.iter().filter(|other| other.path == path);
            inherited.extend(target.flat_map(|target| &target.constraints).map(|constraint| constraint.key.clone()));
            field.types = vec![path.into()];
        }
        // The snapshots' `fhir-type` extension is wrong for these two; the specification's pages give these types.
        match element.base.as_ref().map(|base| base.path.as_str()) {
            Some("Element.id") => field.types = vec!["string".into()],
            Some("Resource.id") => field.types = vec!["id".into()],
            _ => {}
        }
        if element.is_choice() {
            let open = field.types == self.open_types;
            field.choice = Some(if open { Choice::Open } else { Choice::Own(self.nested_name(&element.path, scope)) });
        }
        let binding = element.binding.as_ref().filter(|binding| binding.strength == Some(BindingStrength::Required));
        field.binding =
            binding.and_then(|binding| binding.value_set.as_deref()).map(|url| split_canonical(url).0.into());
        let references = element.types.iter().filter(|ty| ty.code.ends_with("Reference"));
        let targets = references.flat_map(|ty| &ty.target_profiles).filter_map(|url| url.strip_prefix(CORE_PREFIX));
        field.targets = targets.map(Into::into).collect();
        if field.targets.iter().any(|target| target == "Resource") {
            field.targets.clear();
        }
        field.invariants = self.invariants(element, &inherited)?;
        self.inline_profiles(element, &mut field)?;
        Ok(field)
    }

    /// The core's few type profiles, such as `SimpleQuantity`, add only invariants, which the field then carries.
    fn inline_profiles(&self, element: &ElementDefinition, field: &mut Field) -> Result<()> {
        for (ty, url) in element.types.iter().flat_map(|ty| ty.profiles.iter().map(move |url| (ty, url))) {
            let profile = self.library.definition(url)?;
            if profile.derivation == Derivation::Specialization {
                let (expr, message) = (format!("$this is {}", profile.name), format!("expected {}", profile.name));
                field.invariants.push(Invariant { key: "type".into(), expr, message: Some(message), warning: false });
            } else if let Some(root) = profile.snapshot.first() {
                for mut invariant in self.invariants(root, &self.keys_of(Some(&ty.code))?)? {
                    if element.is_choice() {
                        invariant.expr = format!("$this.type().name = '{}' implies ({})", ty.code, invariant.expr);
                    }
                    field.invariants.push(invariant);
                }
            }
        }
        Ok(())
    }

    /// The keys of the invariants that a type brings by itself. The checker has `ele-1` built in.
    fn keys_of(&self, type_name: Option<&str>) -> Result<Vec<String>> {
        let definition = type_name.map(|name| self.library.definition(name)).transpose()?;
        let constraints = definition.iter().flat_map(|found| found.snapshot.first()).flat_map(|root| &root.constraints);
        Ok(constraints.map(|constraint| constraint.key.clone()).chain(["ele-1".into()]).collect())
    }

    fn invariants(&self, element: &ElementDefinition, inherited: &[String]) -> Result<Vec<Invariant>> {
        let invariant = |constraint: &Constraint| {
            // A key that several types use for different rules is stated as `Type#key`.
            let key = &constraint.key;
            let erratum = self.errata.get(format!("{}#{key}", self.definition.name)).unwrap_or(&self.errata[key]);
            let expr = erratum["expr"].as_str().or(constraint.expression.as_deref()).ok_or_else(|| {
                let error =
                    Error::new(ErrorKind::Unsupported, format!("{key} has no expression: add one to the errata"));
                error.at_element(&element.id).in_file(&self.definition.source)
            })?;
            let (message, warning) = (erratum["message"].as_str(), constraint.severity == Severity::Warning);
            Ok(Invariant { key: key.clone(), expr: expr.into(), message: message.map(Into::into), warning })
        };
        element.constraints.iter().filter(|constraint| !inherited.contains(&constraint.key)).map(invariant).collect()
    }
}
