//! An operation's builder, whose required inputs are arguments, and the struct of its outputs.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Emitter, doc_with};
use crate::api::{Field, Group, Input, Invocation, Operation, Output, Parameter, Transport, Type};
use crate::emit::text::{code, doc, ident};

impl Emitter<'_> {
    pub(super) fn invocation(&self, invocation: &Invocation, at: &TokenStream) -> TokenStream {
        let Some(operation) = self.server.operations.get(invocation.operation) else { return TokenStream::new() };
        let (method, name, word) = (ident(&invocation.method), ident(&operation.inputs.rust_name), &invocation.code);
        let (arguments, calls) = self.required(&operation.inputs);
        // The id's argument must differ from every input's, and none of those ends in an underscore but keywords.
        let id = ident(if operation.inputs.parameters.iter().any(|p| p.rust_name == "id") { "id_" } else { "id" });
        let (id_argument, start) = match operation.transport {
            Transport::NamedQuery => (None, quote!(#at.named_query(#word))),
            _ if invocation.on_instance => {
                (Some(quote!(#id: impl AsRef<str>,)), quote!(#at.operation(Some(#id.as_ref()), #word)))
            }
            _ => (None, quote!(#at.operation(None, #word))),
        };
        let place = if invocation.on_instance { " on the resource with this id" } else { "" };
        let doc = doc_with(&format!("Starts {}{place}.", code(&format!("${word}"))), operation.description.as_ref());
        quote!(#doc pub fn #method(&self, #id_argument #arguments) -> #name { #name(#start) #calls })
    }

    pub(super) fn operation(&self, operation: &Operation) -> Vec<TokenStream> {
        let (name, release) = (ident(&operation.inputs.rust_name), &self.release);
        let (answer, read) = self.answer(&operation.output);
        let send = |method: &str, words: &str| {
            let (method, doc) =
                (ident(method), doc(&format!("{words}\n\n# Errors\nWhen an id or a value cannot be sent.")));
            quote!(#doc pub fn #method(&self) -> Result<Call<#answer>, Error> { self.0.#method(#read) })
        };
        let post = (operation.transport != Transport::NamedQuery).then(|| send("post", "The call by `POST`."));
        let get = (operation.transport != Transport::Post)
            .then(|| send("get", "The call by `GET`, with the inputs in the URL."));
        let unknown = if operation.is_defined { "" } else { " It was not loaded, so no input or output is checked." };
        let heading = doc(&format!("The inputs of the operation {}.{unknown}", code(&operation.url)));
        let setters = self.setters(&operation.inputs, &quote!(self.0.inputs));
        let mut items = vec![quote! {
            #heading
            #[derive(Debug, Clone)]
            #[must_use = "finish it with `post()` or `get()`"]
            pub struct #name(__p::Operation);
            impl #name { __p::operation_methods!(#release); #setters #post #get }
        }];
        self.input_parts(&operation.inputs, &mut items);
        if let Output::Parameters(group) = &operation.output {
            self.outputs(group, &format!("The outputs of [`{name}`]."), &mut items);
        }
        items
    }

    /// The type of the answer, and the function that reads it.
    fn answer(&self, output: &Output) -> (TokenStream, TokenStream) {
        match output {
            Output::Nothing => (quote!(()), quote!(__p::read::nothing)),
            Output::Resource { ty, optional } => match (self.ty(ty), optional) {
                (ty, true) => (quote!(Option<#ty>), quote!(__p::read::maybe_returned)),
                (ty, false) => (ty, quote!(__p::read::returned)),
            },
            Output::Page { matches, bundle, optional } => {
                let (matches, bundle) = (self.ty(matches), self.ty(bundle));
                let read = ident(if *optional { "maybe_returned_page" } else { "returned_page" });
                (quote!(api::Page<#matches, #bundle>), quote!(__p::read::#read))
            }
            Output::Parameters(group) => {
                let (name, bundle) = (ident(&group.rust_name), self.ty(&Type::base("Bundle")));
                (quote!(#name), quote!(|answer| __p::read::outputs::<#bundle, _>(answer, #name::read)))
            }
        }
    }

    /// The required inputs as arguments, and the calls that set them.
    fn required(&self, group: &Group<Input>) -> (TokenStream, TokenStream) {
        let required = group.parameters.iter().filter(|parameter| parameter.required);
        let (names, types): (Vec<_>, Vec<_>) =
            required.map(|parameter| (ident(&parameter.rust_name), self.input(&parameter.content).0)).unzip();
        (quote!(#(#names: #types),*), quote!(#(.#names(#names))*))
    }

    /// The type that an input takes, and the method of `Inputs` that stores it.
    fn input(&self, input: &Input) -> (TokenStream, TokenStream) {
        let [bundle, reference, any] = ["Bundle", "Reference", "Resource"].map(|name| self.ty(&Type::base(name)));
        match input {
            Input::Value(ty) => {
                let ty = self.ty(ty);
                (quote!(impl Into<#ty>), quote!(value::<#bundle, #ty>))
            }
            Input::Reference(targets) => {
                let targets = self.allowed(targets);
                (quote!(impl api::ReferenceInput<#reference, #targets>), quote!(reference::<#bundle, #targets>))
            }
            Input::Search(kind) => {
                let kind = self.kind(kind);
                (quote!(impl Param<#kind>), quote!(search))
            }
            Input::Resource(base, profiles) => {
                let (base, profiles) = (self.ty(base), self.allowed(profiles));
                (quote!(impl api::ResourceInput<#base, #profiles>), quote!(resource))
            }
            Input::AnyResource => (quote!(impl Into<#any>), quote!(any_resource::<#any>)),
            Input::Parts(group) => {
                let name = ident(&group.rust_name);
                (quote!(#name), quote!(parts))
            }
        }
    }

    fn setters(&self, group: &Group<Input>, inputs: &TokenStream) -> TokenStream {
        let setter = |parameter: &Parameter<Input>| {
            let ((ty, store), method, name) =
                (self.input(&parameter.content), ident(&parameter.rust_name), &parameter.name);
            let value = if matches!(parameter.content, Input::Parts(_)) { quote!(&value.0) } else { quote!(value) };
            let max = parameter.max.map(Literal::usize_unsuffixed).map_or(quote!(None), |max| quote!(Some(#max)));
            let verb = if parameter.max == Some(1) { "Sets" } else { "Adds a value to" };
            let doc = doc_with(&format!("{verb} {}.", code(name)), parameter.documentation.as_ref());
            quote!(#doc pub fn #method(mut self, value: #ty) -> Self { #inputs.#store(#name, #max, #value); self })
        };
        group.parameters.iter().map(setter).collect()
    }

    fn input_parts(&self, parent: &Group<Input>, items: &mut Vec<TokenStream>) {
        for parameter in &parent.parameters {
            let Input::Parts(group) = &parameter.content else { continue };
            let (name, (arguments, calls)) = (ident(&group.rust_name), self.required(group));
            let heading = doc(&format!("The parts of the input {}.", code(&parameter.name)));
            let (new, setters) = (doc("Starts with the required parts."), self.setters(group, &quote!(self.0)));
            items.push(quote! {
                #heading #[derive(Debug, Clone)] #[must_use] pub struct #name(__p::Inputs);
                #[allow(clippy::new_without_default)]
                impl #name { #new pub fn new(#arguments) -> Self { Self(__p::Inputs::default()) #calls } #setters }
            });
            self.input_parts(group, items);
        }
    }

    fn outputs(&self, group: &Group<Field>, heading: &str, items: &mut Vec<TokenStream>) {
        let (mut fields, mut reads) = (Vec::new(), Vec::new());
        for parameter in &group.parameters {
            let (ty, read) = match &parameter.content {
                Field::Value(ty) => (self.ty(ty), quote!(__p::Outputs::value)),
                Field::Resource(ty) => (self.ty(ty), quote!(__p::Outputs::resource)),
                Field::Parts(parts) => {
                    self.outputs(parts, &format!("The parts of the output {}.", code(&parameter.name)), items);
                    let name = ident(&parts.rust_name);
                    (quote!(#name), quote!(#name::read))
                }
            };
            let (ty, count) = match (parameter.max, parameter.required) {
                (Some(1), true) => (ty, quote!(one)),
                (Some(1), false) => (quote!(Option<#ty>), quote!(optional)),
                _ => (quote!(Vec<#ty>), quote!(many)),
            };
            let (field, name) = (ident(&parameter.rust_name), &parameter.name);
            let doc = doc_with(&code(name), parameter.documentation.as_ref());
            fields.push(quote!(#doc pub #field: #ty));
            reads.push(quote!(#field: outputs.#count(#name, #read)?));
        }
        let (name, heading) = (ident(&group.rust_name), doc(heading));
        let argument = ident(if reads.is_empty() { "_outputs" } else { "outputs" });
        items.push(quote! {
            #heading #[derive(Debug, Clone, PartialEq)] #[non_exhaustive] pub struct #name { #(#fields),* }
            impl #name { fn read(#argument: __p::Outputs<'_>) -> Result<Self, Error> { Ok(Self { #(#reads),* }) } }
        });
    }
}
