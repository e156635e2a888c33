//! What a field's type says by its spelling alone: one value, an optional one or a list.

use syn::{GenericArgument, PathArguments, Type};

/// How many values a field holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    One,
    Optional,
    List,
    NonEmpty,
}

impl Shape {
    /// The shape of a field's type, and the type of its values.
    pub fn of(ty: &Type) -> (Self, &Type) {
        let wrappers =
            [("Option", Self::Optional), ("Many", Self::List), ("Vec", Self::List), ("NonEmpty", Self::NonEmpty)];
        wrappers.into_iter().find_map(|(name, shape)| Some((shape, inside(ty, name)?))).unwrap_or((Self::One, ty))
    }

    pub fn is_list(self) -> bool {
        matches!(self, Self::List | Self::NonEmpty)
    }

    pub fn is_required(self) -> bool {
        matches!(self, Self::One | Self::NonEmpty)
    }
}

/// The `T` of `Wrapper<T>`.
pub fn inside<'a>(ty: &'a Type, wrapper: &str) -> Option<&'a Type> {
    let Type::Path(path) = ty else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == wrapper)?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    if let GenericArgument::Type(inner) = arguments.args.first()? { Some(inner) } else { None }
}

/// Whether a type is spelt as one of FHIR's own: `r4::…`, `r4b::…` or `r5::…`.
pub fn is_base_type(ty: &Type) -> bool {
    matches!(ty, Type::Path(ty) if ty.path.segments.first().is_some_and(|first| ["r4", "r4b", "r5"].iter().any(|release| first.ident == release)))
}

/// A Rust field's name without `r#` or the underscore that a keyword gets.
pub fn plain_name(ident: &syn::Ident) -> String {
    ident.to_string().trim_start_matches("r#").trim_end_matches('_').to_owned()
}

/// The element that a Rust field stands for unless it says otherwise: `birth_date` is `birthDate`.
pub fn element_name(ident: &syn::Ident) -> String {
    let name = plain_name(ident);
    let mut words = name.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |mut name, word| {
        let mut letters = word.chars();
        name.extend(letters.next().map(|first| first.to_ascii_uppercase()));
        name + letters.as_str()
    })
}

/// The Rust field that FHIR's own struct has for an element: `birthDate` is `birth_date`.
pub fn field_ident(element: &str, span: proc_macro2::Span) -> Option<syn::Ident> {
    let letters = element.chars().flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain(c.to_lowercase()));
    let mut ident: syn::Ident = syn::parse_str(&format!("r#{}", letters.collect::<String>())).ok()?;
    ident.set_span(span);
    Some(ident)
}

/// Calls `each` for every item of every `#[fhir(…)]` attribute, and reports the faults of all the attributes.
pub fn each_fhir_item(
    attributes: &[syn::Attribute],
    mut each: impl FnMut(syn::meta::ParseNestedMeta<'_>) -> syn::Result<()>,
) -> syn::Result<()> {
    let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("fhir"));
    all(ours.map(|attribute| attribute.parse_nested_meta(&mut each))).map(drop)
}

/// Every value, or else every error.
pub fn all<T>(results: impl IntoIterator<Item = syn::Result<T>>) -> syn::Result<Vec<T>> {
    let (mut values, mut errors) = (Vec::new(), None::<syn::Error>);
    for result in results {
        match (result, &mut errors) {
            (Ok(value), _) => values.push(value),
            (Err(error), Some(errors)) => errors.combine(error),
            (Err(error), None) => errors = Some(error),
        }
    }
    errors.map_or(Ok(values), Err)
}

/// The name of an attribute item.
pub fn key(item: &syn::meta::ParseNestedMeta<'_>) -> String {
    item.path.get_ident().map(plain_name).unwrap_or_default()
}

/// The text of an item `key = "text"`.
pub fn text(item: &syn::meta::ParseNestedMeta<'_>) -> syn::Result<String> {
    Ok(item.value()?.parse::<syn::LitStr>()?.value())
}

/// The members of an item `key(a, b)`.
pub fn list<T: syn::parse::Parse>(item: &syn::meta::ParseNestedMeta<'_>) -> syn::Result<Vec<T>> {
    let inner;
    syn::parenthesized!(inner in item.input);
    Ok(inner.parse_terminated(T::parse, syn::Token![,])?.into_iter().collect())
}
