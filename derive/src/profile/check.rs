//! Mistakes in a profile struct that are plain before any code is made. One function a rule.

use syn::Error;

use super::parse::{Field, Struct};
use crate::shape::all;

type Rule = fn(&Struct<'_>, &Field<'_>) -> Option<String>;

pub fn check(model: &Struct<'_>) -> syn::Result<()> {
    let rules: [Rule; 7] = [
        is_private,
        is_not_repeated,
        is_not_prohibited,
        slice_has_rest,
        sliced_list_may_be_empty,
        bounds_fit,
        few_targets,
    ];
    let verdicts = model.fields.iter().flat_map(|field| {
        rules.map(|rule| rule(model, field).map_or(Ok(()), |message| Err(Error::new_spanned(field.ident, message))))
    });
    all(verdicts).map(drop)
}

fn is_private(_: &Struct<'_>, field: &Field<'_>) -> Option<String> {
    field.is_public.then(|| "a profile's fields are private, so that no value can break it: remove `pub`".into())
}

fn is_not_repeated(model: &Struct<'_>, field: &Field<'_>) -> Option<String> {
    let first = model.fields.iter().find(|other| other.element == field.element && other.slice == field.slice)?;
    (first.ident != field.ident).then(|| format!("`{}` already holds {}", first.ident, model.id_of(field)))
}

fn is_not_prohibited(model: &Struct<'_>, field: &Field<'_>) -> Option<String> {
    let is_prohibited = model.rules.prohibited().any(|name| name == field.element);
    is_prohibited.then(|| format!("`{}` is prohibited on the struct, so it can have no field", field.element))
}

fn slice_has_rest(model: &Struct<'_>, field: &Field<'_>) -> Option<String> {
    let message = "a struct with slices needs a field `rest: Rest`, which keeps the order of values across them";
    (field.slice.is_some() && model.rest.is_none()).then(|| message.into())
}

fn sliced_list_may_be_empty(model: &Struct<'_>, field: &Field<'_>) -> Option<String> {
    let is_sliced = model.fields.iter().any(|other| other.element == field.element && other.slice.is_some());
    let message =
        "this field holds the values that are in no slice, which may be none: use `Vec` and `#[fhir(min = 1)]`";
    (is_sliced && field.slice.is_none() && field.shape.is_required()).then(|| message.into())
}

fn bounds_fit(_: &Struct<'_>, field: &Field<'_>) -> Option<String> {
    match (field.rules.count("max"), field.max()) {
        (Some(0), _) if field.loose => None,
        (Some(0), _) => Some("a prohibited element has no field: put `prohibit(\"…\")` on the struct".into()),
        (Some(2..), Some(1)) => Some("this field holds one value: use `Vec` or `NonEmpty` for more".into()),
        (_, Some(max)) if field.min() > max => Some("`min` is above the most that this field holds".into()),
        _ => None,
    }
}

fn few_targets(_: &Struct<'_>, field: &Field<'_>) -> Option<String> {
    (field.refers_to.len() > 16)
        .then(|| "`refers_to` takes up to 16 types: use `of_type(\"Reference\", target = …)`".into())
}
