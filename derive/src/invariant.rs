//! The attribute `invariant(key = "…", expr = "…", message = "…", warning)`.

use syn::LitStr;
use syn::meta::ParseNestedMeta;

use crate::shape::{key, text};

/// An invariant whose FHIRPath parses.
pub struct Invariant {
    pub key: String,
    pub expr: String,
    pub message: String,
    pub warning: bool,
}

impl Invariant {
    pub fn parse(item: &ParseNestedMeta<'_>) -> syn::Result<Self> {
        let (mut name, mut expr, mut message, mut warning) = (None, None, None, false);
        item.parse_nested_meta(|part| {
            match key(&part).as_str() {
                "key" => name = Some(text(&part)?),
                "expr" => expr = Some(fhirpath(&part.value()?.parse()?)?),
                "message" => message = Some(text(&part)?),
                "warning" => warning = true,
                _ => return Err(part.error("an invariant takes `key`, `expr`, `message` and `warning`")),
            }
            Ok(())
        })?;
        let (Some(key), Some(expr)) = (name, expr) else {
            return Err(item.error("an invariant needs `key = \"…\"` and `expr = \"…\"`"));
        };
        Ok(Self { key, message: message.unwrap_or_else(|| format!("this must hold: {expr}")), expr, warning })
    }
}

/// The literal's text, if it is FHIRPath.
pub fn fhirpath(literal: &LitStr) -> syn::Result<String> {
    let text = literal.value();
    match wof_fhir_path::Expression::parse(&text) {
        Ok(_) => Ok(text),
        Err(error) => Err(syn::Error::new(literal.span(), format!("this is not valid FHIRPath: {error}"))),
    }
}
