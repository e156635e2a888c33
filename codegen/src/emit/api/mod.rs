//! A guide's `api` module: for each server a type, and a module of thin builders on `wof_fhir_models::api`.

mod endpoint;
mod operation;
mod quirks;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::former;
use super::text::{code, doc, escaped, ident, source};
use crate::api::{Allowed, Api, Kind, Server, Type, TypeSet};
use crate::error::Result;
use crate::output::Files;
use crate::profile::Module;

/// A guide's folder: its profile types, and `api/` if it has a server.
pub fn guide(module: &Module<'_>, api: &Api) -> Result<Files> {
    if api.servers.is_empty() {
        return super::profile::files(module, TokenStream::new());
    }
    // A macro and not a `cfg`, so that a crate that includes the module needs no feature of its own.
    let mut files = super::profile::files(module, quote!(wof_fhir_models::__private::with_api! { pub mod api; }))?;
    let heading = " Typed requests to this guide's servers. `wof_fhir_models::api` has the search values and pages.";
    let modules = api.servers.iter().map(|server| {
        let (module, name) = (ident(&server.module), ident(&server.rust_name));
        let doc = doc(&format!("The builders of [`{name}`]."));
        quote!(#doc pub mod #module; #[doc(inline)] pub use #module::#name;)
    });
    let formers = api.renamed.iter().map(|name| former::items(name, former::Companion::Nothing));
    files.add("api/mod.rs", source([quote!(#![doc = #heading])].into_iter().chain(modules).chain(formers))?);
    for server in &api.servers {
        files.add(format!("api/{}.rs", server.module), Emitter::new(server).file()?);
    }
    Ok(files)
}

struct Emitter<'a> {
    server: &'a Server,
    release: Ident,
}

impl<'a> Emitter<'a> {
    fn new(server: &'a Server) -> Self {
        Self { server, release: ident(&server.version.to_string().to_lowercase()) }
    }

    fn file(&self) -> Result<String> {
        let release = &self.release;
        let imports = quote! {
            #![allow(unused_imports, clippy::too_many_arguments, clippy::should_implement_trait, clippy::wrong_self_convention)]
            use wof_fhir_models::api::{self, __private as __p, Call, Error, Param, kind};
            use wof_fhir_models::{Fhir, #release};
            use super::super::{self as guide};
        };
        let mut items = vec![imports];
        items.extend(self.server_type());
        for resource in &self.server.resources {
            items.extend(self.resource(resource));
        }
        items.extend(self.server.operations.iter().flat_map(|operation| self.operation(operation)));
        items.extend(self.server.sets.iter().map(|set| self.set(set)));
        items.extend(self.server.error_codes.as_ref().map(quirks::error_codes));
        source(items)
    }

    fn set(&self, set: &TypeSet) -> TokenStream {
        let (name, members) = (ident(&set.rust_name), set.members.iter().map(|member| self.ty(member)));
        let names: Vec<_> = set.members.iter().map(|member| code(member.name())).collect();
        let doc = doc(&format!("Stands for any of {}.", names.join(", ")));
        quote!(#doc #[derive(Debug)] pub enum #name {} #(impl kind::Allows<#members> for #name {})*)
    }

    fn ty(&self, ty: &Type) -> TokenStream {
        let (release, segments) = (&self.release, ty.name().split("::").map(ident));
        match ty {
            Type::Base(_) => quote!(#release #(::#segments)*),
            Type::Profile(_) => quote!(guide #(::#segments)*),
        }
    }

    fn allowed(&self, allowed: &Allowed) -> TokenStream {
        match allowed {
            Allowed::Any => quote!(kind::AnyResource),
            Allowed::Only(ty) => {
                let ty = self.ty(ty);
                quote!(kind::Only<#ty>)
            }
            Allowed::Set(name) => {
                let name = ident(name);
                quote!(#name)
            }
        }
    }

    fn kind(&self, kind: &Kind) -> TokenStream {
        match kind {
            Kind::Reference(targets) => {
                let targets = self.allowed(targets);
                quote!(kind::Reference<#targets>)
            }
            Kind::Composite(parts) => {
                let parts = parts.iter().map(|part| self.kind(part));
                quote!(kind::Composite<(#(#parts),*)>)
            }
            plain => {
                let name = ident(&format!("{plain:?}"));
                quote!(kind::#name)
            }
        }
    }
}

/// A doc comment of our own line, then a definition's words as text.
fn doc_with(ours: &str, theirs: Option<&String>) -> TokenStream {
    doc(&format!("{ours}{}", theirs.map(|text| format!("\n\n{}", escaped(text))).unwrap_or_default()))
}
