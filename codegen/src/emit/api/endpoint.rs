//! A server, its resource types and their searches.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, doc_with, quirks};
use crate::api::{Endpoint, Interaction, Resource, Type};
use crate::emit::text::{code, doc, ident};

impl Emitter<'_> {
    pub(super) fn server_type(&self) -> Vec<TokenStream> {
        let server = self.server;
        let name = ident(&server.rust_name);
        let url = server.url.as_ref().map(|url| format!(" ({})", code(url))).unwrap_or_default();
        let heading = format!("A server that meets the CapabilityStatement {}{url}.", code(&server.name));
        let heading = doc_with(&heading, server.description.as_ref());
        let resources = server.resources.iter().map(|resource| {
            let (method, name, ty) =
                (ident(&resource.method), ident(&resource.rust_name), &resource.endpoint.resource_type);
            let doc = doc(&format!("The requests on {}.", code(ty)));
            quote!(#doc pub fn #method(&self) -> #name { #name(self.0.at(#ty)) })
        });
        let methods = self.methods(&server.system, &quote!(self.0.root()));
        let api_key = server.api_key_header.as_deref().map(quirks::api_key);
        let own = quote! {
            #heading #[derive(Debug, Clone)] pub struct #name(__p::Base);
            impl #name { __p::server_methods!(); #api_key #(#resources)* #methods }
        };
        vec![own, self.search(&server.system)]
    }

    pub(super) fn resource(&self, resource: &Resource) -> [TokenStream; 2] {
        let (name, endpoint) = (ident(&resource.rust_name), &resource.endpoint);
        let mut heading = format!("The requests on {}.", code(&endpoint.resource_type));
        if let Some(url) = &resource.missing_profile {
            heading +=
                &format!("\n\nIts profile {} was not loaded and is not checked: the base type is used.", code(url));
        }
        let (heading, methods) = (doc(&heading), self.methods(endpoint, &quote!(self.0)));
        [
            quote!(#heading #[derive(Debug, Clone)] pub struct #name(__p::Endpoint); impl #name { #methods }),
            self.search(endpoint),
        ]
    }

    /// `at` is the expression of the endpoint.
    fn methods(&self, endpoint: &Endpoint, at: &TokenStream) -> TokenStream {
        let base = self.ty(&Type::base(&endpoint.resource_type));
        let search = endpoint.search.as_ref().map(|search| {
            let (name, only) = (ident(&search.rust_name), search.is_get_only.then(|| quote!(.get_only())));
            let plain = doc(if search.is_get_only { "Starts a search, which goes by `GET` only." } else { "Starts a search." });
            let typed = doc("Starts a search whose matches are read as a `T`, which may be any profile of the type.");
            let typed = (endpoint.resource_type != "Resource").then(
                || quote!(#typed pub fn search_as<T: Fhir<Base = #base>>(&self) -> #name<T> { #name(#at.search() #only) }),
            );
            quote!(#plain pub fn search(&self) -> #name { #name(#at.search() #only) } #typed)
        });
        let read_as = endpoint.interactions.contains(&Interaction::Read).then(|| {
            let doc = doc("Reads one by its id as a `T`, which may be any profile of the type.");
            quote!(#doc pub fn read_as<T: Fhir<Base = #base>>(&self, id: &str) -> api::Read<T> { #at.read(id) })
        });
        let interactions = endpoint.interactions.iter().map(|interaction| match &endpoint.transaction_profile {
            Some(profile) if *interaction == Interaction::Transaction => self.transaction("transaction", profile, at),
            _ => self.interaction(*interaction, endpoint, at),
        });
        let transactions = endpoint.supported_transactions.iter();
        let transactions = transactions.map(|supported| self.transaction(&supported.method, &supported.profile, at));
        let invocations = endpoint.invocations.iter().map(|invocation| self.invocation(invocation, at));
        quote!(#search #read_as #(#interactions)* #(#transactions)* #(#invocations)*)
    }

    fn transaction(&self, method: &str, profile: &Type, at: &TokenStream) -> TokenStream {
        let doc = doc(&format!(
            "Sends a {}, or a `Transaction` or a bundle that meets that profile. Any other is an error.",
            code(profile.name())
        ));
        let (method, profile, bundle) = (ident(method), self.ty(profile), self.ty(&Type::base("Bundle")));
        quote! {
            #doc pub fn #method(&self, bundle: impl Into<#bundle>) -> Result<Call<api::Receipt>, Error> {
                #at.transaction_of::<#profile>(bundle.into())
            }
        }
    }

    fn interaction(&self, interaction: Interaction, endpoint: &Endpoint, at: &TokenStream) -> TokenStream {
        let (ty, bundle) = (self.ty(&endpoint.ty), self.ty(&Type::base("Bundle")));
        let call = |answer: TokenStream| quote!(Result<Call<#answer>, Error>);
        let (saved, page, receipt) =
            (call(quote!(api::Saved)), call(quote!(api::Page<#ty, #bundle>)), call(quote!(api::Receipt)));
        let (id, condition) = (quote!(id: impl AsRef<str>), quote!(condition: &wof_fhir_models::Condition));
        let (words, method) = match interaction {
            Interaction::Read => {
                ("Reads one by its id.", quote!(read(&self, #id) -> api::Read<#ty> { #at.read(id.as_ref()) }))
            }
            Interaction::ReadVersion => (
                "Reads one version of one.",
                quote!(read_version(&self, #id, version: &str) -> api::Read<#ty> { #at.read_version(id.as_ref(), version) }),
            ),
            Interaction::Create => {
                ("Creates one.", quote!(create(&self, resource: &#ty) -> #saved { #at.create(resource) }))
            }
            Interaction::CreateUnlessExists => (
                "Creates one, unless one meets the condition.",
                quote!(create_unless_exists(&self, resource: &#ty, #condition) -> #saved { #at.create_unless_exists(resource, condition) }),
            ),
            Interaction::Update => (
                "Stores one under its own id.",
                quote!(update(&self, resource: &#ty) -> #saved { #at.update(resource) }),
            ),
            Interaction::UpdateIfUnchanged => (
                "Stores one under its own id, if the server's version is still its `meta.versionId`.",
                quote!(update_if_unchanged(&self, resource: &#ty) -> #saved { #at.update_if_unchanged(resource) }),
            ),
            Interaction::UpdateWhere => (
                "Replaces the one that meets the condition, or creates it if none does.",
                quote!(update_where(&self, resource: &#ty, #condition) -> #saved { #at.update_where(resource, condition) }),
            ),
            Interaction::Patch => (
                "Changes one by the text of a JSON Patch.",
                quote!(patch(&self, #id, json_patch: &str) -> #saved { #at.patch(id.as_ref(), json_patch) }),
            ),
            Interaction::Delete => {
                ("Deletes one.", quote!(delete(&self, #id) -> Result<Call<()>, Error> { #at.delete(id.as_ref()) }))
            }
            Interaction::HistoryOfOne => {
                ("The versions of one.", quote!(history_of(&self, #id) -> #page { #at.history(Some(id.as_ref())) }))
            }
            Interaction::History => ("The versions of all.", quote!(history(&self) -> #page { #at.history(None) })),
            Interaction::Transaction => (
                "Sends a `Transaction`, or any bundle of that type.",
                quote!(transaction(&self, bundle: impl Into<#bundle>) -> #receipt { #at.bundle("transaction", bundle.into()) }),
            ),
            Interaction::Batch => (
                "Sends a bundle of type `batch`.",
                quote!(batch(&self, bundle: impl Into<#bundle>) -> #receipt { #at.bundle("batch", bundle.into()) }),
            ),
        };
        let doc = doc(words);
        quote!(#doc pub fn #method)
    }

    fn search(&self, endpoint: &Endpoint) -> TokenStream {
        let Some(search) = &endpoint.search else { return TokenStream::new() };
        let (name, matches) = (ident(&search.rust_name), self.ty(&endpoint.ty));
        let (base, bundle) = (self.ty(&Type::base(&endpoint.resource_type)), self.ty(&Type::base("Bundle")));
        let parameters = search.parameters.iter().map(|parameter| {
            let (method, name, kind) = (ident(&parameter.method), &parameter.name, self.kind(&parameter.kind));
            let doc = doc_with(&code(name), parameter.documentation.as_ref());
            quote!(#doc pub fn #method(self, value: impl Param<#kind>) -> Self { Self(self.0.with(#name, value)) })
        });
        let includes = search.includes.iter().map(|include| {
            let (method, parameter, value) = (ident(&include.method), include.parameter, &include.value);
            let doc = doc(&code(&format!("{parameter}={value}")));
            quote!(#doc pub fn #method(self) -> Self { Self(self.0.include(#parameter, #value)) })
        });
        let posts = search.other_posts.iter().map(|post| {
            let (method, content_type) = (ident(&post.method), &post.content_type);
            let doc = doc(&format!("As `post()`, with the same body and the content type {}.", code(content_type)));
            quote!(#doc pub fn #method(&self) -> Result<Call<api::Page<T, #bundle>>, Error> { self.0.post_as(#content_type) })
        });
        let heading = doc(&format!(
            "A search for {}, whose matches are a `T`. Each parameter that is added must hold.",
            code(&endpoint.resource_type)
        ));
        quote! {
            #heading
            #[derive(Debug, Clone)]
            #[must_use = "finish it with `get()` or `post()`"]
            pub struct #name<T = #matches>(__p::Search<T>);
            impl<T: Fhir> #name<T> { __p::search_methods!(#name, T, #base, #bundle); #(#parameters)* #(#includes)* #(#posts)* }
        }
    }
}
