//! A release's own types as the `generated/` folder of its crate.

use proc_macro2::TokenStream;
use quote::quote;

use super::{codes, doc, ident, source};
use crate::base::{Choice, CrossVersion, Field, Invariant, Kind, Members, Release, Structure, Type, ValueSet};
use crate::error::Result;
use crate::name;
use crate::output::Files;

/// The optional elements that `new` takes for the datatypes that are nearly always made from the same ones.
const CONSTRUCTORS: [(&str, &[&str]); 4] = [
    ("Coding", &["system", "code"]),
    ("Extension", &["value"]),
    ("Identifier", &["system", "value"]),
    ("Reference", &["reference"]),
];

/// `others` are the other releases, whose names are kept for hints. `core` is the text of the release's own guide.
pub fn files(release: &Release, others: &[&Release], core: &str, cross_version: CrossVersion) -> Result<Files> {
    let paths = Paths::new(release);
    let mut files = Files::default();
    for ty in release.types.values().filter(|ty| ty.kind != Kind::Abstract) {
        files.add(format!("{}.rs", ty.module), source(paths.module(&[ty]))?);
    }
    let abstracts: Vec<_> = release.types.values().filter(|ty| ty.kind == Kind::Abstract).collect();
    files.add("abstracts.rs", source(paths.module(&abstracts))?);
    let imports = quote! {
        use wof_fhir_derive::Codes;
        use wof_fhir_runtime::__private::{CodeSet, Grammar, Members};
    };
    files.add("codes.rs", source([imports].into_iter().chain(release.value_sets.values().map(codes::value_set)))?);
    files.add("mod.rs", source(paths.root(others))?);
    files.add("core.txt", core.into());
    files.add("other_elements.txt", cross_version.table);
    files.add("other_codes.txt", cross_version.value_sets);
    Ok(files)
}

/// How generated code names a release's types, as `r4::Patient`.
#[derive(Clone, Copy)]
pub struct Paths<'a> {
    pub release: &'a Release,
}

impl<'a> Paths<'a> {
    pub fn new(release: &'a Release) -> Self {
        Self { release }
    }

    /// `r4`, `r4b` or `r5`.
    pub fn root_name(self) -> TokenStream {
        let name = ident(&self.release.version.to_string().to_lowercase());
        quote!(#name)
    }

    /// A type by its FHIR name, or a backbone element by its path.
    pub fn of(self, type_name: &str) -> TokenStream {
        let root = self.root_name();
        match self.release.structure(type_name) {
            Some((owner, structure)) if type_name.contains('.') => {
                let (module, name) = (ident(&owner.module), ident(&structure.rust_name));
                quote!(#root::#module::#name)
            }
            _ => {
                let name = ident(&alias(type_name));
                quote!(#root::#name)
            }
        }
    }

    /// Whether a base struct's field is an `Option<Box<_>>`.
    pub fn is_boxed(self, field: &Field) -> bool {
        let is_struct = field.types.iter().all(|ty| !self.release.is_primitive(ty) && ty != "Resource");
        is_struct && field.choice.is_none() && !field.list && !field.required
    }

    /// The type of one value of a base field, unboxed.
    pub fn item(self, owner: &Type, field: &Field) -> TokenStream {
        let (root, first) = (self.root_name(), field.types.first().map_or("", String::as_str));
        match (&field.choice, self.enum_of(field)) {
            (Some(Choice::Open), _) => quote!(#root::AnyValue),
            (Some(Choice::Own(name)), _) => {
                let (module, name) = (ident(&owner.module), ident(name));
                quote!(#root::#module::#name)
            }
            (None, Some(codes)) if first == "code" => quote!(#root::Coded<#codes>),
            (None, _) => self.of(first),
        }
    }

    /// The enum of a base field's required binding.
    pub fn enum_of(self, field: &Field) -> Option<TokenStream> {
        self.core_enum(field.binding.as_deref()?)
    }

    /// The release's enum for a value set.
    pub fn core_enum(self, url: &str) -> Option<TokenStream> {
        let set = self.release.value_sets.get(url).filter(|set| matches!(set.members, Members::Enum(_)))?;
        let (root, name) = (self.root_name(), ident(&set.rust_name));
        Some(quote!(#root::codes::#name))
    }

    fn base_of(self, structure: &Structure) -> Option<TokenStream> {
        let base = self.release.types.get(structure.base.as_deref()?)?;
        let name = ident(&base.name);
        Some(if base.kind == Kind::Abstract { quote!(super::abstracts::#name) } else { self.of(&base.name) })
    }

    fn module(self, types: &[&Type]) -> Vec<TokenStream> {
        let root = self.root_name();
        let has_list = types.iter().flat_map(|ty| &ty.structures).flat_map(|s| &s.fields).any(|field| field.list);
        let many = has_list.then(|| {
            quote!(
                use wof_fhir_runtime::Many;
            )
        });
        let mut items = vec![quote! {
            use wof_fhir_derive::Element;
            #many
            use crate as #root;
        }];
        for (ty, structure) in types.iter().flat_map(|ty| ty.structures.iter().map(move |structure| (ty, structure))) {
            items.push(self.structure(ty, structure));
            for field in &structure.fields {
                if let Some(Choice::Own(name)) = &field.choice {
                    items.push(self.choice(name, &format!("`{}.{}[x]`.", structure.path, field.name), &field.types));
                }
            }
        }
        items
    }

    fn structure(self, ty: &Type, structure: &Structure) -> TokenStream {
        let (name, path, version) = (ident(&structure.rust_name), &structure.path, self.release.version);
        let (text, kind) = match ty.kind {
            _ if path.contains('.') => (format!("`{path}`."), Some(quote!(backbone = #path))),
            Kind::Resource => {
                let page = format!("https://hl7.org/fhir/{version}/{}.html", path.to_lowercase());
                (format!("The resource [`{path}`]({page})."), Some(quote!(resource)))
            }
            Kind::Datatype => (format!("The datatype `{path}`."), None),
            Kind::Abstract => (format!("The abstract type `{path}`."), Some(quote!(is_abstract))),
        };
        let new = CONSTRUCTORS.iter().find(|(name, _)| name == path).map(|(_, fields)| {
            let fields = fields.iter().map(|field| ident(field));
            quote!(new(#(#fields),*))
        });
        let settings = [kind, self.base_of(structure).map(|base| quote!(base = #base)), new].into_iter().flatten();
        let (doc, invariants) = (doc(&text), structure.invariants.iter().map(invariant));
        let fields = structure.fields.iter().map(|field| self.field(ty, structure, field));
        quote! {
            #doc
            #[derive(Element)]
            #[fhir(#(#settings),*)]
            #(#[fhir(#invariants)])*
            pub struct #name { #(#fields),* }
        }
    }

    fn field(self, owner: &Type, structure: &Structure, field: &Field) -> TokenStream {
        let (element, targets, item) = (&field.name, &field.targets, self.item(owner, field));
        let ty = match (field.list, field.required) {
            (true, _) => quote!(Many<#item>),
            (false, true) => item,
            (false, false) if self.is_boxed(field) => quote!(Option<Box<#item>>),
            (false, false) => quote!(Option<#item>),
        };
        let set = field.binding.as_ref().and_then(|url| self.release.value_sets.get(url));
        let settings = [
            (!name::implies_element(&field.rust_name, element)).then(|| quote!(element = #element)),
            (field.list && field.required).then(|| quote!(required)),
            field.choice.as_ref().map(|_| quote!(choice)),
            field.attribute.then(|| quote!(attribute)),
            set.and_then(|set| self.binding(field, set)),
            (!targets.is_empty()).then(|| quote!(targets(#(#targets),*))),
        ];
        let settings: Vec<_> = settings.into_iter().flatten().chain(field.invariants.iter().map(invariant)).collect();
        let settings = (!settings.is_empty()).then(|| quote!(#[fhir(#(#settings),*)]));
        let (min, max) = (u8::from(field.required), if field.list { "*" } else { "1" });
        let mut text =
            format!("`{}.{element}{}` {min}..{max}", structure.path, field.choice.as_ref().map_or("", |_| "[x]"));
        text.extend(set.map(|set| format!(", from `{}`", set.url)));
        text.extend((!targets.is_empty()).then(|| format!(", to {}", targets.join(", "))));
        let (doc, name) = (doc(&text), ident(&field.rust_name));
        quote!(#doc #settings pub #name: #ty)
    }

    fn binding(self, field: &Field, set: &ValueSet) -> Option<TokenStream> {
        let (root, constant) = (self.root_name(), codes::constant(set));
        match self.enum_of(field) {
            Some(_) if field.types == ["code"] => None,
            Some(codes) => Some(quote!(binding = <#codes as wof_fhir_runtime::Codes>::SET)),
            None => Some(quote!(binding = #root::codes::#constant)),
        }
    }

    fn choice(self, name: &str, text: &str, types: &[String]) -> TokenStream {
        let is_resource = name == "Resource";
        let pointer = ident(if is_resource { "Boxed" } else { "Box" });
        let variants = types.iter().map(|ty| {
            let (doc, variant, item) = (doc(&format!("`{ty}`")), ident(&capitalised(ty)), self.of(ty));
            if self.release.is_primitive(ty) {
                quote!(#doc #variant(#item))
            } else {
                quote!(#doc #variant(#pointer<#item>))
            }
        });
        let (doc, settings) = (doc(text), is_resource.then(|| quote!(#[fhir(resource)])));
        let name = ident(name);
        quote!(#doc #[derive(Element, Clone)] #settings pub enum #name { #(#variants),* })
    }

    fn root(self, others: &[&Release]) -> Vec<TokenStream> {
        let (release, root) = (self.release, self.root_name());
        let modules = release.types.values().filter(|ty| ty.kind != Kind::Abstract).map(|ty| {
            let (module, name) = (ident(&ty.module), ident(&ty.name));
            let has_choice =
                ty.structures.iter().flat_map(|s| &s.fields).any(|f| matches!(f.choice, Some(Choice::Own(_))));
            let doc = doc(&format!("The nested elements and choices of [`{name}`]."));
            let visibility = (has_choice || ty.structures.len() > 1).then(|| quote!(#doc pub));
            quote!(#visibility mod #module; #[doc(inline)] pub use #module::#name;)
        });
        let primitives = release.primitives.iter().map(|primitive| {
            let (name, kind) = (ident(&alias(primitive)), ident(&capitalised(primitive)));
            let kind = match primitive.as_str() {
                "boolean" => quote!(bool),
                "integer" => quote!(i32),
                "integer64" => quote!(i64),
                "date" | "dateTime" | "decimal" | "instant" | "time" => quote!(wof_fhir_runtime::#kind),
                _ => quote!(kind::#kind),
            };
            let doc = doc(&format!("The primitive `{primitive}`."));
            quote!(#doc pub type #name = Primitive<#kind, Extension>;)
        });
        let resources: Vec<_> = release.resources().map(|ty| ty.name.clone()).collect();
        vec![
            quote! {
                use wof_fhir_derive::Element;
                use wof_fhir_runtime::__private::{CrossVersion, Guide, Item, Struct, Version};
                use wof_fhir_runtime::{Boxed, FhirVersion, Primitive, kind};
                use crate as #root;
            },
            quote!(mod abstracts; #[doc = " The enums of required bindings."] pub mod codes; #(#modules)*),
            quote! {
                #(#primitives)*
                #[doc = " A `code` that must be one of the enum `C`."]
                pub type Coded<C> = Primitive<C, Extension>;
            },
            self.choice(
                "AnyValue",
                "A choice that allows nearly every datatype, such as `Extension.value[x]`.",
                &release.open_types,
            ),
            self.choice("Resource", "Any resource.", &resources),
            self.version(others),
        ]
    }

    fn version(self, others: &[&Release]) -> TokenStream {
        let table = |ty: &Type| {
            let name = ident(&ty.name);
            if ty.kind == Kind::Abstract { quote!(abstracts::#name::type_info) } else { quote!(#name::type_info) }
        };
        let resources = self.release.resources().map(table);
        let rest = self.release.types.values().filter(|ty| ty.kind != Kind::Resource).map(table);
        let foreign = others.iter().map(|other| {
            let (id, names) = (ident(&other.version.to_string()), only_in(other, self.release).join(" "));
            quote!((FhirVersion::#id, #names))
        });
        let id = ident(&self.release.version.to_string());
        quote! {
            static OTHERS: CrossVersion = CrossVersion::new(include_str!("other_elements.txt"), include_str!("other_codes.txt"));
            static CORE: Guide = Guide::of_release(include_str!("core.txt"), &OTHERS);
            #[doc(hidden)]
            pub static VERSION: Version = Version {
                id: FhirVersion::#id,
                resources: &[#(#resources),*],
                others: &[#(#rest),*],
                extras: || Box::new(abstracts::Element::blank(0)),
                core: &CORE,
                names: std::sync::OnceLock::new(),
                foreign: &[#(#foreign),*],
            };
        }
    }
}

/// The resources and elements that one release has and the other lacks.
fn only_in(release: &Release, other: &Release) -> Vec<String> {
    let mut names: Vec<_> =
        release.resources().map(|ty| ty.name.clone()).filter(|name| !other.types.contains_key(name)).collect();
    for structure in release.types.values().flat_map(|ty| &ty.structures) {
        let Some((_, theirs)) = other.structure(&structure.path) else { continue };
        let missing =
            structure.fields.iter().filter(|field| theirs.fields.iter().all(|their| their.name != field.name));
        names.extend(missing.map(|field| format!("{}.{}", structure.path, field.name)));
    }
    names
}

fn invariant(Invariant { key, expr, message, warning }: &Invariant) -> TokenStream {
    let (message, warning) = (message.iter(), warning.then(|| quote!(, warning)));
    quote!(invariant(key = #key, expr = #expr #(, message = #message)* #warning))
}

/// The Rust name of a type. Only `string` changes more than its first letter, to stay apart from Rust's `String`.
fn alias(type_name: &str) -> String {
    if type_name == "string" { "FhirString".into() } else { capitalised(type_name) }
}

/// A type's name as a choice's variant has it.
pub fn capitalised(type_name: &str) -> String {
    let mut letters = type_name.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}
