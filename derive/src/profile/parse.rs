//! A profile struct and its attributes, as plain data.

use syn::{Attribute, DataStruct, DeriveInput, Error, Ident, Path, Type, Visibility};

use super::later::{Holder, Later};
use super::rules::{self, Rules};
use crate::shape::{Shape, all, each_fhir_item, element_name, inside, key, list, plain_name, text};

pub struct Struct<'a> {
    pub ident: &'a Ident,
    pub visibility: &'a Visibility,
    pub base: Type,
    pub head: Head,
    pub rules: Rules,
    pub fields: Vec<Field<'a>>,
    /// The field of type `Rest`.
    pub rest: Option<&'a Ident>,
}

/// What a profile says of itself.
#[derive(Default)]
pub struct Head {
    pub url: Option<String>,
    pub version: Option<String>,
    pub name: Option<String>,
    /// The element id that a nested struct stands for, for messages.
    pub id: Option<String>,
    pub contexts: Vec<String>,
    pub modifier: bool,
    /// Whether a setter for it takes a plain value of its base type too, to be checked by `build()`.
    pub accepts_base: bool,
    pub parents: Vec<Type>,
    /// The generated guide in which its URLs are looked up.
    pub guide: Option<Path>,
}

pub struct Field<'a> {
    pub ident: &'a Ident,
    pub is_public: bool,
    pub docs: Vec<&'a Attribute>,
    pub shape: Shape,
    pub item: &'a Type,
    pub element: String,
    pub slice: Option<String>,
    pub rules: Rules,
    pub filled: bool,
    pub default: Option<String>,
    pub refers_to: Vec<Path>,
    pub codes: Option<Type>,
    /// Whether it is the value of the primitive that the struct stands for.
    pub primitive_value: bool,
    /// Whether its signature is older than its rules, so that only `build()` and the readers enforce those.
    pub loose: bool,
    /// Whether it is an `Option<Box<_>>`, as the base type's field is. `item` is what the box holds.
    pub boxed: bool,
    pub later: Vec<Later>,
}

impl<'a> Struct<'a> {
    pub fn parse(input: &'a DeriveInput, data: &'a DataStruct) -> syn::Result<Self> {
        let (mut base, mut head, mut rules) = (None, Head::default(), Rules::default());
        let attributes = each_fhir_item(&input.attrs, |item| {
            match key(&item).as_str() {
                "base" => base = Some(item.value()?.parse()?),
                "url" => head.url = Some(text(&item)?),
                "version" => head.version = Some(text(&item)?),
                "name" => head.name = Some(text(&item)?),
                "id" => head.id = Some(text(&item)?),
                "context" => head.contexts.push(text(&item)?),
                "modifier" => head.modifier = true,
                "max_uses" => {
                    rules.set("max", item.value()?.parse::<syn::LitInt>()?.base10_parse::<u32>()?.to_string())
                }
                "accepts_base" => head.accepts_base = true,
                "parent" => head.parents.push(item.value()?.parse()?),
                "guide" => head.guide = Some(item.value()?.parse()?),
                name @ ("min" | "max" | "slicing" | "slice") => {
                    return Err(
                        item.error(format!("`{name}` is about one element: put it on a field, or in `child(…)`"))
                    );
                }
                _ if rules.take(&item)? => {}
                _ => return Err(rules::unknown(&item)),
            }
            Ok(())
        });
        let is_rest = |field: &&syn::Field| matches!(&field.ty, Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == "Rest"));
        let fields = all(data.fields.iter().filter(|field| !is_rest(field)).map(Field::parse));
        all([attributes, fields.as_ref().map(drop).map_err(Clone::clone)])?;
        let missing =
            || Error::new_spanned(&input.ident, "name the type that it constrains: `#[fhir(base = r4::Patient)]`");
        let rest = data.fields.iter().find(is_rest).and_then(|field| field.ident.as_ref());
        let model = Self {
            ident: &input.ident,
            visibility: &input.vis,
            base: base.ok_or_else(missing)?,
            head,
            rules,
            fields: fields?,
            rest,
        };
        model.with_extension_url()
    }

    /// A hand-written extension need not state its URL twice.
    fn with_extension_url(mut self) -> syn::Result<Self> {
        if self.head.guide.is_some() || self.base_name().as_deref() != Some("Extension") {
            return Ok(self);
        }
        let Some(field) = self.fields.iter_mut().find(|field| field.element == "url") else {
            return Err(Error::new_spanned(
                self.ident,
                "an extension needs a field for its URL, such as `url: r4::Uri`",
            ));
        };
        if let (Some(url), false) = (&self.head.url, field.rules.settle_value()) {
            field.rules.set("fixed", rules::string(url));
        }
        Ok(self)
    }

    /// The last word of the base type's path, such as `Patient`.
    pub fn base_name(&self) -> Option<String> {
        if let Type::Path(ty) = &self.base { ty.path.segments.last().map(|last| last.ident.to_string()) } else { None }
    }

    /// The id of a field's element or slice, such as `Patient.identifier:personalNumber`.
    pub fn id_of(&self, field: &Field<'_>) -> String {
        let slice = field.slice.as_ref().map(|slice| format!(":{slice}")).unwrap_or_default();
        format!("{}.{}{slice}", self.head.id.clone().or_else(|| self.base_name()).unwrap_or_default(), field.element)
    }
}

impl<'a> Field<'a> {
    fn parse(input: &'a syn::Field) -> syn::Result<Self> {
        let ident = input.ident.as_ref().ok_or_else(|| Error::new_spanned(input, "a profile's fields have names"))?;
        let (shape, item) = Shape::of(&input.ty);
        let mut field = Self {
            ident,
            is_public: !matches!(input.vis, Visibility::Inherited),
            docs: input.attrs.iter().filter(|attribute| attribute.path().is_ident("doc")).collect(),
            shape,
            item,
            element: element_name(ident),
            slice: None,
            rules: Rules::default(),
            filled: false,
            default: None,
            refers_to: Vec::new(),
            codes: None,
            primitive_value: false,
            loose: false,
            boxed: false,
            later: Vec::new(),
        };
        let mut is_slice = false;
        each_fhir_item(&input.attrs, |item| {
            match key(&item).as_str() {
                "element" => field.element = rules::element(&item.value()?.parse()?)?,
                "slice_of" => (field.element, is_slice) = (rules::element(&item.value()?.parse()?)?, true),
                "name" => field.slice = Some(text(&item)?),
                "filled" => field.filled = true,
                "default" => field.default = Some(rules::json(item.value()?)?),
                "refers_to" => field.refers_to = list(&item)?,
                "codes" => field.codes = Some(item.value()?.parse()?),
                "primitive_value" => field.primitive_value = true,
                "boxed" => {
                    let held = inside(field.item, "Box").filter(|_| shape == Shape::Optional);
                    (field.item, field.boxed) =
                        (held.ok_or_else(|| item.error("`boxed` is for an `Option<Box<_>>`"))?, true);
                }
                "loose" => field.loose = true,
                "typed_slice" => field.later.push(Later::parse(&item, true)?),
                "typed_codes" => field.later.push(Later::parse(&item, false)?),
                _ if field.rules.take(&item)? => {}
                _ => return Err(rules::unknown(&item)),
            }
            Ok(())
        })?;
        if field.slice.is_some() && !is_slice {
            return Err(Error::new_spanned(ident, "`name` names a slice: add `slice_of = \"element\"`"));
        }
        field.slice = field.slice.or_else(|| is_slice.then(|| element_name(ident)));
        Ok(field)
    }

    pub fn method(&self) -> String {
        plain_name(self.ident)
    }

    pub fn min(&self) -> u32 {
        self.rules.count("min").unwrap_or(0).max(self.shape.is_required().into())
    }

    pub fn max(&self) -> Option<u32> {
        let stated = self.rules.count("max");
        if self.shape.is_list() || (self.loose && stated == Some(0)) { stated } else { Some(1) }
    }

    /// Whether its value is the profile's to give, so that no setter takes one.
    pub fn is_settled(&self) -> bool {
        !self.loose && self.rules.settle_value()
    }

    pub fn as_holder<'h>(&'h self, id: &'h str, index: usize) -> Holder<'h> {
        Holder { ident: self.ident, item: self.item, shape: self.shape, id, index }
    }

    /// Whether a value must be in this very field. A sliced list's minimum may be met by its slices.
    pub fn is_mandatory(&self) -> bool {
        self.shape.is_required() || (self.slice.is_some() && self.min() > 0 && !self.loose)
    }

    /// Whether the builder makes a value when none is given. An optional slice is there only on request.
    pub fn is_filled(&self) -> bool {
        self.filled || self.default.is_some() || (self.is_settled() && (self.slice.is_none() || self.is_mandatory()))
    }

    /// Whether `build()` does not compile without it.
    pub fn is_demanded(&self) -> bool {
        self.is_mandatory() && !self.is_filled()
    }
}
