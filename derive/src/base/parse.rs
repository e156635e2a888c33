//! The attributes of a base struct, as plain data.

use syn::{DataStruct, DeriveInput, Error, Ident, LitStr, Path, Type};

use crate::invariant::Invariant;
use crate::shape::{Shape, all, each_fhir_item, element_name, key, list, text};

pub struct Struct<'a> {
    pub ident: &'a Ident,
    pub kind: Kind,
    pub path: String,
    pub base: Option<Path>,
    /// Optional fields that `new` takes beside the required ones.
    pub new: Vec<Ident>,
    pub invariants: Vec<Invariant>,
    pub fields: Vec<Field<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Resource,
    Datatype,
    Backbone,
    Abstract,
}

pub struct Field<'a> {
    pub ident: &'a Ident,
    pub name: String,
    pub shape: Shape,
    pub item: &'a Type,
    pub required: bool,
    pub choice: bool,
    pub attribute: bool,
    pub binding: Option<syn::Expr>,
    pub targets: Vec<LitStr>,
    pub invariants: Vec<Invariant>,
}

impl<'a> Struct<'a> {
    pub fn parse(input: &'a DeriveInput, data: &'a DataStruct) -> syn::Result<Self> {
        let fields = all(data.fields.iter().map(Field::parse))?;
        if !(1..=64).contains(&fields.len()) {
            return Err(Error::new_spanned(&input.ident, "a struct's presence mask holds 1 to 64 fields"));
        }
        let (ident, path) = (&input.ident, input.ident.to_string());
        let mut model = Self { ident, kind: Kind::Datatype, path, base: None, new: vec![], invariants: vec![], fields };
        each_fhir_item(&input.attrs, |item| {
            match key(&item).as_str() {
                "resource" => model.kind = Kind::Resource,
                "is_abstract" => model.kind = Kind::Abstract,
                "backbone" => (model.kind, model.path) = (Kind::Backbone, text(&item)?),
                "base" => model.base = Some(item.value()?.parse()?),
                "new" => model.new = list(&item)?,
                "invariant" => model.invariants.push(Invariant::parse(&item)?),
                _ => return Err(item.error("unknown attribute of a base struct")),
            }
            Ok(())
        })?;
        Ok(model)
    }
}

impl<'a> Field<'a> {
    fn parse(input: &'a syn::Field) -> syn::Result<Self> {
        let ident = input.ident.as_ref().ok_or_else(|| Error::new_spanned(input, "a field needs a name"))?;
        let (shape, item) = Shape::of(&input.ty);
        let mut field = Self {
            ident,
            name: element_name(ident),
            shape,
            item,
            required: shape.is_required(),
            choice: false,
            attribute: false,
            binding: None,
            targets: Vec::new(),
            invariants: Vec::new(),
        };
        each_fhir_item(&input.attrs, |item| {
            match key(&item).as_str() {
                "element" => field.name = text(&item)?,
                "required" => field.required = true,
                "choice" => field.choice = true,
                "attribute" => field.attribute = true,
                "binding" => field.binding = Some(item.value()?.parse()?),
                "targets" => field.targets = list(&item)?,
                "invariant" => field.invariants.push(Invariant::parse(&item)?),
                _ => return Err(item.error("unknown attribute of a base field")),
            }
            Ok(())
        })?;
        Ok(field)
    }
}
