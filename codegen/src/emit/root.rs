//! The files around modules of profile types: the list of shipped guides, and a user's crate.

use std::path::Path;

use quote::quote;

use super::text::{code, doc, escaped, ident, source};
use crate::error::Result;
use crate::load::{FhirVersion, Package};
use crate::profile::Module;

/// `generated/mod.rs` of the models crate: each guide behind its feature, and the list of those compiled in.
pub fn shipped(guides: &[(&str, &Package, &Module<'_>)]) -> Result<String> {
    let (mut modules, mut entries) = (Vec::new(), Vec::new());
    for (name, package, module) in guides {
        let (feature, path, doc) = (name.replace('_', "-"), ident(name), doc(&introduction(package)));
        modules.push(quote!(#doc #[cfg(feature = #feature)] pub mod #path;));
        entries.extend(module.units.iter().map(|unit| {
            let (version, guide) = (ident(&unit.release.version.to_string()), ident(&unit.name));
            quote!(#[cfg(feature = #feature)] Shipped { module: #name, version: crate::FhirVersion::#version, guide: &#path::#guide })
        }));
    }
    let list = quote!(#[doc(hidden)] pub static GUIDES: &[Shipped] = &[#(#entries),*];);
    source(
        [quote!(
            use crate::__private::Shipped;
        )]
        .into_iter()
        .chain(modules)
        .chain([list]),
    )
}

/// A package's title, publisher and description, as Markdown.
fn introduction(package: &Package) -> String {
    let field = |key: &str| package.manifest()[key].as_str().map(escaped).filter(|text| !text.is_empty());
    let title =
        field("title").or_else(|| package.name().map(code)).unwrap_or_else(|| "A FHIR implementation guide".into());
    let version = field("version").map(|version| format!(" {version}")).unwrap_or_default();
    let author = field("author").map(|author| format!(", published by {author}")).unwrap_or_default();
    format!("{title}{version}{author}.{}", field("description").map(|text| format!("\n\n{text}")).unwrap_or_default())
}

const PRELUDE: &str = "
/// The traits, literals and derives that nearly every program needs.
pub mod prelude {
    // The macros' output names this crate.
    #[doc(hidden)]
    pub use ::wof_fhir_models;
    #[doc(no_inline)]
    pub use ::wof_fhir_models::prelude::*;
}
";

/// `src/lib.rs` of a user's crate.
pub fn library(name: &str, package: &Package, version: FhirVersion) -> String {
    let docs: String =
        introduction(package).lines().map(|line| format!("{}\n", format!("//! {line}").trim_end())).collect();
    let release = version.to_string().to_lowercase();
    let is_snake_case = !name.contains(char::is_uppercase) && !name.replace('-', "_").contains("__");
    let allow = if is_snake_case { "" } else { "\n#![allow(non_snake_case)]\n" };
    format!(
        "{docs}{allow}\n#[rustfmt::skip]\nmod generated;\n\npub use generated::*;\n#[doc(no_inline)]\npub use wof_fhir_models::{{self, {release}}};\n{PRELUDE}"
    )
}

/// `Cargo.toml` of a user's crate. `checkout` is a copy of this project to depend on, in place of the published crate.
pub fn manifest(name: &str, version: FhirVersion, checkout: Option<&Path>) -> String {
    // A JSON string is a TOML string too.
    let text = |text: &str| serde_json::Value::from(text).to_string();
    let source = match checkout {
        Some(checkout) => format!("path = {}", text(&checkout.join("models").join("guides").to_string_lossy())),
        None => format!("version = {}", text(concat!("=", env!("CARGO_PKG_VERSION")))),
    };
    let features = match version {
        FhirVersion::R4 => String::new(),
        other => format!(", features = [{}]", text(&other.to_string().to_lowercase())),
    };
    format!(
        "[package]\nname = {}\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [features]\napi = [\"wof-fhir-models/api\"]\nxml = [\"wof-fhir-models/xml\"]\n\n\
         [dependencies]\nwof-fhir-models = {{ {source}, default-features = false{features} }}\n",
        text(name)
    )
}
