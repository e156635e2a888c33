//! One item of a Questionnaire, with what HL7's extensions add to it.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::{choice, list, text};
use crate::invariant::{Regex, Test};
use crate::syntax::json::Json;

/// How many `variable` extensions an expression can see. One that needs a later one cannot be evaluated.
pub(super) const MOST_VARIABLES: usize = 256;

/// A forerunner of SDC's `enableWhenExpression` that HL7's validator also obeys. Its value is FHIRPath as a string.
const ENABLE_WHEN_TEXT: &str = "http://phr.kanta.fi/StructureDefinition/fiphr-ext-questionnaire-enablewhen";

#[derive(Default)]
pub(crate) struct Item {
    pub link_id: String,
    pub text: Option<String>,
    pub kind: Kind,
    pub parent: usize,
    /// The index after that of its last descendant.
    pub end: usize,
    /// By `linkId`.
    pub children: HashMap<String, usize>,
    pub required_children: Vec<usize>,
    pub required: bool,
    pub repeats: bool,
    pub enabling: Enabling,
    /// Each option's [`answer_key`], and whether it must be the only answer.
    pub options: HashMap<String, bool>,
    pub value_set: Option<String>,
    pub others: Others,
    pub min_occurs: Option<usize>,
    pub max_occurs: Option<usize>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub max_decimals: Option<usize>,
    pub max_size: Option<usize>,
    pub min_value: Option<Json>,
    pub max_value: Option<Json>,
    /// Its text, and once it is needed the compiled form.
    pub regex: Option<(String, OnceLock<Option<Box<Regex>>>)>,
    /// Codings.
    pub units: Vec<Json>,
    pub unit_set: Option<String>,
    pub media_types: Vec<String>,
    /// The resource types that an answer may refer to; empty for any.
    pub targets: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    Group,
    Display,
    /// A question whose answers are of this FHIR type.
    Typed(&'static str),
    /// A question with options, which may be codes or primitives.
    Choice,
    /// An item with no usable type.
    #[default]
    Unknown,
}

/// The answers that an item takes besides its options.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Others {
    #[default]
    None,
    Strings,
    OfItsType,
}

#[derive(Default)]
pub(crate) enum Enabling {
    #[default]
    Always,
    WhenAll(Vec<Condition>),
    WhenAny(Vec<Condition>),
    /// FHIRPath on the response.
    When(Box<Test>),
    /// Stated in a way that cannot be decided.
    Unknown,
}

pub(crate) struct Condition {
    pub question: String,
    pub operator: Operator,
    pub answer: Json,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Exists,
    Equal,
    NotEqual,
    Greater,
    Less,
    AtLeast,
    AtMost,
}

/// The extensions that are rules for a response.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extension {
    EnableWhen,
    Exclusive,
    MaxDecimals,
    MaxOccurs,
    MaxSize,
    MaxValue,
    MediaType,
    MinLength,
    MinOccurs,
    MinValue,
    Regex,
    Target,
    Unit,
    UnitSet,
    Variable,
}

impl Extension {
    pub fn of(extension: &Json) -> Option<Self> {
        let url = text(extension, "url")?;
        if url == ENABLE_WHEN_TEXT {
            return Some(Self::EnableWhen);
        }
        let of_sdc = || url.strip_prefix("http://hl7.org/fhir/uv/sdc/StructureDefinition/");
        Some(match url.strip_prefix("http://hl7.org/fhir/StructureDefinition/").or_else(of_sdc)? {
            "sdc-questionnaire-enableWhenExpression" => Self::EnableWhen,
            "questionnaire-optionExclusive" => Self::Exclusive,
            "maxDecimalPlaces" => Self::MaxDecimals,
            "questionnaire-maxOccurs" => Self::MaxOccurs,
            "maxSize" => Self::MaxSize,
            "maxValue" | "sdc-questionnaire-maxQuantity" => Self::MaxValue,
            "mimeType" => Self::MediaType,
            "minLength" => Self::MinLength,
            "questionnaire-minOccurs" => Self::MinOccurs,
            "minValue" | "sdc-questionnaire-minQuantity" => Self::MinValue,
            "regex" => Self::Regex,
            "questionnaire-referenceResource" => Self::Target,
            "questionnaire-unitOption" => Self::Unit,
            "questionnaire-unitValueSet" => Self::UnitSet,
            "variable" => Self::Variable,
            _ => return None,
        })
    }
}

fn extensions(json: &Json) -> impl Iterator<Item = (Extension, &Json)> {
    list(json, "extension").filter_map(|found| Some((Extension::of(found)?, choice(found, "value")?.1)))
}

/// The Expressions of an item's own variables, or of a Questionnaire's.
pub(super) fn variables(json: &Json) -> impl Iterator<Item = &Json> {
    extensions(json).filter(|(which, _)| *which == Extension::Variable).map(|(_, value)| value)
}

/// What an answer has in common with the option that it picks, given its own text and a way to its children's.
pub(crate) fn answer_key<'t>(own: Option<&'t str>, child: impl Fn(&str) -> Option<&'t str>) -> String {
    match own.or_else(|| child("reference")) {
        Some(text) => format!("={text}"),
        None => format!("#{} {}", child("system").unwrap_or(""), child("code").unwrap_or("")),
    }
}

impl Item {
    pub(super) fn read(json: &Json, parent: usize, outer_variables: &[&Json]) -> Self {
        let is_exclusive = |option| extensions(option).any(|found| found == (Extension::Exclusive, &Json::Bool(true)));
        let option = |option| {
            let (_, value) = choice(option, "value")?;
            Some((answer_key(value.scalar(), |name| text(value, name)), is_exclusive(option)))
        };
        let mut item = Self {
            link_id: text(json, "linkId").unwrap_or("").into(),
            text: text(json, "text").map(Into::into),
            kind: Kind::named(text(json, "type").unwrap_or("")),
            parent,
            required: text(json, "required") == Some("true"),
            repeats: text(json, "repeats") == Some("true"),
            enabling: Enabling::of_conditions(json).unwrap_or(Enabling::Unknown),
            options: list(json, "answerOption").filter_map(option).collect(),
            value_set: text(json, "answerValueSet").map(Into::into),
            others: match (text(json, "type"), text(json, "answerConstraint")) {
                (Some("open-choice"), _) | (_, Some("optionsOrString")) => Others::Strings,
                (_, Some("optionsOrType")) => Others::OfItsType,
                _ => Others::None,
            },
            max_length: text(json, "maxLength").and_then(|number| number.parse().ok()),
            ..Self::default()
        };
        for (which, value) in extensions(json) {
            let text = value.scalar().map(String::from);
            let number = text.as_ref().and_then(|number| number.parse().ok());
            match which {
                Extension::EnableWhen => {
                    let visible: Vec<_> = outer_variables.iter().copied().chain(variables(json)).collect();
                    item.enabling = Enabling::of_expression(value, &visible).unwrap_or(Enabling::Unknown);
                }
                Extension::MaxDecimals => item.max_decimals = number,
                Extension::MaxOccurs => item.max_occurs = number,
                Extension::MaxSize => item.max_size = number,
                Extension::MaxValue => item.max_value = Some(value.clone()),
                Extension::MediaType => item.media_types.extend(text),
                Extension::MinLength => item.min_length = number,
                Extension::MinOccurs => item.min_occurs = number,
                Extension::MinValue => item.min_value = Some(value.clone()),
                Extension::Regex => item.regex = text.map(|regex| (regex, OnceLock::new())),
                Extension::Target => item.targets.extend(text),
                Extension::Unit => item.units.push(value.clone()),
                Extension::UnitSet => item.unit_set = text,
                Extension::Exclusive | Extension::Variable => {}
            }
        }
        item
    }
}

impl Kind {
    fn named(code: &str) -> Self {
        const OF_THEIR_NAME: [&str; 7] = ["boolean", "decimal", "integer", "date", "dateTime", "time", "string"];
        match code {
            "group" => Self::Group,
            "display" => Self::Display,
            "choice" | "open-choice" | "coding" => Self::Choice,
            "text" => Self::Typed("string"),
            "url" => Self::Typed("uri"),
            "attachment" => Self::Typed("Attachment"),
            "reference" => Self::Typed("Reference"),
            "quantity" => Self::Typed("Quantity"),
            _ => OF_THEIR_NAME.into_iter().find(|name| *name == code).map_or(Self::Unknown, Self::Typed),
        }
    }
}

impl Enabling {
    fn of_conditions(item: &Json) -> Option<Self> {
        let conditions = list(item, "enableWhen").map(Condition::read).collect::<Option<Vec<_>>>()?;
        match (conditions.len(), text(item, "enableBehavior")) {
            (0, _) => Some(Self::Always),
            (1, _) | (_, Some("all")) => Some(Self::WhenAll(conditions)),
            (_, Some("any")) => Some(Self::WhenAny(conditions)),
            _ => None,
        }
    }

    /// The variables that the expression needs are defined in front of it, the innermost of each name.
    fn of_expression(expression: &Json, variables: &[&Json]) -> Option<Self> {
        let fhirpath = |json| text(json, "expression").filter(|_| text(json, "language") == Some("text/fhirpath"));
        let own = expression.scalar().or_else(|| fhirpath(expression))?;
        let (mut whole, mut defined) = (format!("select({own}\n)"), Vec::new());
        for variable in variables.iter().rev() {
            let (Some(name), Some(value)) = (text(variable, "name"), fhirpath(variable)) else { continue };
            let is_whole_name = |rest: &str| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
            if !defined.contains(&name) && whole.split(&format!("%{name}")).skip(1).any(is_whole_name) {
                whole = format!("defineVariable('{name}', {value}\n).{whole}");
                defined.push(name);
            }
        }
        // `%context` is the item in question, which may be absent.
        Test::parse(&whole).ok().filter(|_| !whole.contains("%context")).map(|test| Self::When(Box::new(test)))
    }
}

impl Condition {
    fn read(json: &Json) -> Option<Self> {
        let operator = match text(json, "operator")? {
            "exists" => Operator::Exists,
            "=" => Operator::Equal,
            "!=" => Operator::NotEqual,
            ">" => Operator::Greater,
            "<" => Operator::Less,
            ">=" => Operator::AtLeast,
            "<=" => Operator::AtMost,
            _ => return None,
        };
        Some(Self { question: text(json, "question")?.into(), operator, answer: choice(json, "answer")?.1.clone() })
    }
}
