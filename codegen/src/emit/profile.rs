//! A module of profile types as Rust files.

use proc_macro2::TokenStream;
use quote::quote;

use super::base::{Paths, capitalised};
use super::text::{code, doc, escaped, ident, source};
use super::{base_value, codes, former, rules, table};
use crate::error::Result;
use crate::name;
use crate::output::Files;
use crate::profile::{Addition, Choice, Codes, Field, Fill, Module, Profile, Shape, Struct, Type};

/// The module's folder. `more` is further source for its `mod.rs`.
pub fn files(module: &Module<'_>, more: TokenStream) -> Result<Files> {
    let mut files = Files::default();
    let mut root = Vec::new();
    if !module.enums.is_empty() {
        let items = [quote!(
            use wof_fhir_models::Codes;
        )]
        .into_iter()
        .chain(module.enums.values().map(codes::value_set));
        files.add("codes.rs", source(items)?);
        root.push(quote!(
            #[doc = " The enums of the guide's required bindings."]
            #[allow(dead_code, clippy::enum_variant_names)]
            pub mod codes;
        ));
    }
    for profile in &module.profiles {
        let unit = &module.units[profile.unit];
        let file = File { module, profile, paths: Paths::new(unit.release), guide: &unit.name };
        files.add(format!("{}.rs", profile.module.trim_start_matches("r#")), source(file.items())?);
        let (name, file) = (ident(&profile.name), ident(&profile.module));
        let doc = doc(&format!("The builder and the nested types of [`{name}`]."));
        // A build script's module may be private and little used. And clippy takes a word that two rules share for a
        // repeated attribute.
        root.push(quote!(
            #doc #[allow(dead_code, clippy::duplicated_attributes, clippy::enum_variant_names)] pub mod #file;
            #[doc(inline)] #[allow(unused_imports)] pub use #file::#name;
        ));
    }
    root.extend(module.renamed.iter().map(|name| former::items(name, former::Companion::Builder)));
    for (index, unit) in module.units.iter().enumerate() {
        let (name, file) = (ident(&unit.name), format!("{}.txt", unit.name.to_lowercase()));
        let types = module.profiles.iter().filter(|profile| profile.unit == index).map(|profile| ident(&profile.name));
        root.push(quote! {
            #[doc(hidden)]
            pub static #name: wof_fhir_models::__private::Guide = wof_fhir_models::__private::Guide::new(
                &[#(wof_fhir_models::__private::definition_of::<#types>),*],
                include_str!(#file),
            );
        });
        if index == 0 && wof_fhir_runtime::__private::Guide::has_questionnaires(&unit.text) {
            root.push(quote! {
                /// Validates any resource with the guide loaded: a QuestionnaireResponse is checked against the
                /// Questionnaire that it names, and a resource against the profiles in its `meta.profile`.
                #[allow(dead_code)]
                pub fn validate(resource: &impl wof_fhir_models::prelude::Fhir) -> wof_fhir_models::Report {
                    wof_fhir_models::__private::validate_within(resource, &#name)
                }
            });
        }
        files.add(file, unit.text.clone());
    }
    files.add("mod.rs", source(root.into_iter().chain([more]))?);
    Ok(files)
}

struct File<'f> {
    module: &'f Module<'f>,
    profile: &'f Profile<'f>,
    paths: Paths<'f>,
    guide: &'f str,
}

impl File<'_> {
    fn items(&self) -> Vec<TokenStream> {
        let aliases = self.profile.aliases.iter().map(|(alias, name)| {
            let (alias, name) = (ident(alias), ident(name));
            if alias == name {
                quote!(pub use super::codes::#name;)
            } else {
                quote!(pub use super::codes::#name as #alias;)
            }
        });
        let structs = self.profile.structs.iter().enumerate().map(|(index, made)| self.structure(made, index == 0));
        let choices = self.profile.choices.iter().map(|choice| self.choice(choice));
        [quote!(use wof_fhir_models::prelude::*; #(#aliases)*)].into_iter().chain(structs).chain(choices).collect()
    }

    fn structure(&self, made: &Struct<'_>, is_root: bool) -> TokenStream {
        let (name, base, guide, id) = (ident(&made.name), self.paths.of(&made.base), ident(self.guide), &made.id);
        let accepts_base = self.accepts_base(made).then(|| quote!(, accepts_base));
        let (text, head) = match is_root {
            true => (table::documentation(self.profile), self.head()),
            false => (format!("{} in [`{}`].{}", code(id), self.profile.name, self.short(id)), vec![quote!(id = #id)]),
        };
        let (doc, rules, fields) =
            (doc(&text), rules::items(&made.rules), made.fields.iter().map(|field| self.field(made, field)));
        let rest = made.fields.iter().any(|field| field.slice.is_some()).then(|| quote!(rest: Rest,));
        quote! {
            #doc
            #[derive(Profile, Debug, Clone, PartialEq)]
            #[fhir(base = #base, guide = super::#guide, #(#head),* #accepts_base)]
            #(#[fhir(#rules)])*
            pub struct #name { #(#fields,)* #rest }
        }
    }

    fn accepts_base(&self, made: &Struct<'_>) -> bool {
        base_value::is_accepted(self.module, self.paths.release, self.profile, made)
    }

    fn head(&self) -> Vec<TokenStream> {
        let crate::resolve::Resolved { url, version, name, contexts, modifier, max_uses, .. } = self.profile.source;
        let mut head = vec![quote!(url = #url)];
        head.extend((!version.is_empty()).then(|| quote!(version = #version)));
        head.extend((*name != self.profile.name).then(|| quote!(name = #name)));
        head.extend(
            self.profile.parents.iter().map(|parent| ident(parent)).map(|parent| quote!(parent = super::#parent)),
        );
        head.extend(contexts.iter().map(|context| quote!(context = #context)));
        head.extend(modifier.then(|| quote!(modifier)));
        head.extend(max_uses.map(proc_macro2::Literal::u32_unsuffixed).map(|max| quote!(max_uses = #max)));
        head
    }

    /// The guide's own words for an element, as a further paragraph.
    fn short(&self, id: &str) -> String {
        self.profile.source.shorts.get(id).map(|text| format!("\n\n{}", escaped(text))).unwrap_or_default()
    }

    fn field(&self, owner: &Struct<'_>, field: &Field<'_>) -> TokenStream {
        let (element, item) = (&field.element, self.ty(&field.ty));
        let place = match &field.slice {
            Some(slice) if name::implies_element(&field.name, slice) => Some(quote!(slice_of = #element)),
            Some(slice) => Some(quote!(slice_of = #element, name = #slice)),
            None => (!name::implies_element(&field.name, element)).then(|| quote!(element = #element)),
        };
        let fill = match &field.fill {
            Fill::No | Fill::Settled => None,
            Fill::Stated => Some(quote!(filled)),
            Fill::Default(value) => Some(rules::json(value)).map(|value| quote!(default = #value)),
        };
        let targets = field.refers_to.iter().map(|target| self.paths.of(target));
        let additions =
            || self.profile.additions.iter().filter(|added| added.owner == owner.name && added.holder == field.id);
        // Such a value moves out of the base struct as a pointer, and keeps this struct small.
        let is_boxed = matches!((field.shape, &field.ty), (Shape::Optional, Type::Inherited(_, of)) if self.paths.is_boxed(of))
            && field.slice.is_none()
            && additions().next().is_none();
        let settings = [
            place,
            is_boxed.then(|| quote!(boxed)),
            fill,
            field.primitive_value.then(|| quote!(primitive_value)),
            field.is_loose.then(|| quote!(loose)),
            field.codes.as_ref().map(|codes| self.codes(codes)).map(|codes| quote!(codes = #codes)),
            (!field.refers_to.is_empty()).then(|| quote!(refers_to(#(#targets),*))),
        ];
        let settings = settings.into_iter().flatten().chain(additions().filter_map(|added| self.addition(added)));
        let settings: Vec<_> = settings.chain(rules::items(&field.rules)).collect();
        let settings = (!settings.is_empty()).then(|| quote!(#[fhir(#(#settings),*)]));
        let ty = match field.shape {
            Shape::One => item,
            Shape::Optional if is_boxed => quote!(Option<Box<#item>>),
            Shape::Optional => quote!(Option<#item>),
            Shape::List => quote!(wof_fhir_models::Many<#item>),
            Shape::NonEmpty => quote!(NonEmpty<#item>),
        };
        let max = field.max.map_or("*".into(), |max| max.to_string());
        let (doc, name) =
            (doc(&format!("{} {}..{max}{}", code(&field.id), field.min, self.short(&field.id))), ident(&field.name));
        quote!(#doc #settings #name: #ty)
    }

    fn addition(&self, Addition { field, key, .. }: &Addition<'_>) -> Option<TokenStream> {
        let method = ident(&field.name);
        let Some((child, text)) = key else {
            let codes = self.codes(field.codes.as_ref()?);
            return Some(quote!(typed_codes(#method: #codes)));
        };
        let (item, slice) = (self.ty(&field.ty), field.slice.as_ref()?);
        let ty = if field.max == Some(1) { quote!(Option<#item>) } else { quote!(Vec<#item>) };
        Some(quote!(typed_slice(#method: #ty, #slice, #child = #text)))
    }

    fn choice(&self, choice: &Choice<'_>) -> TokenStream {
        let variants = choice.variants.iter().map(|(type_name, ty)| {
            let (doc, variant, item) = (doc(&code(type_name)), ident(&capitalised(type_name)), self.ty(ty));
            let is_small = matches!(ty, Type::Base(name) if self.paths.release.is_primitive(name));
            let is_struct = matches!(ty, Type::Nested(_) | Type::Profile(_));
            let base =
                (is_struct && base_value::is_complex(self.paths.release, type_name)).then(|| self.paths.of(type_name));
            let base = base.map(|base| quote!(#[fhir(accepts_base = #base)]));
            if is_small { quote!(#doc #variant(#item)) } else { quote!(#doc #base #variant(Box<#item>)) }
        });
        let (doc, name) = (doc(&format!("The types that {} can have.", code(&choice.id))), ident(&choice.name));
        quote!(#doc #[derive(Profile, Debug, Clone, PartialEq)] pub enum #name { #(#variants),* })
    }

    fn ty(&self, ty: &Type<'_>) -> TokenStream {
        match ty {
            Type::Inherited(owner, field) => self.paths.item(owner, field),
            Type::Base(name) => self.paths.of(name),
            Type::Coded(codes) => {
                let (root, codes) = (self.paths.root_name(), self.codes(codes));
                quote!(#root::Coded<#codes>)
            }
            Type::Nested(name) => {
                let name = ident(name);
                quote!(#name)
            }
            Type::Profile(name) => {
                let name = ident(name);
                quote!(super::#name)
            }
        }
    }

    fn codes(&self, codes: &Codes) -> TokenStream {
        match codes {
            Codes::Core(url) => self.paths.core_enum(url).unwrap_or_default(),
            Codes::Own(alias) => self.ty(&Type::Nested(alias.clone())),
        }
    }
}
