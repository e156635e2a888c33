//! What an element's definition says of its value: fixed values, patterns, bounds, form and presence.

use serde_json::Value;
use wof_fhir_runtime::__private::{Json, Rules, TypeRules};

use super::element::Converter;
use super::invariant::{demand, literal};
use crate::load::{CORE_PREFIX, ElementDefinition, TypedValue};

impl Converter<'_, '_> {
    /// Fixed values, patterns and bounds. On a choice, each goes to the type that it is written in.
    pub fn values(&mut self, element: &ElementDefinition, base: &ElementDefinition, rules: &mut Rules) {
        type Place = fn(&mut Rules) -> &mut Option<Json>;
        let stated: [(&Option<TypedValue>, &Option<TypedValue>, Place); 4] = [
            (&element.fixed, &base.fixed, |rules| &mut rules.fixed),
            (&element.pattern, &base.pattern, |rules| &mut rules.pattern),
            (&element.min_value, &base.min_value, |rules| &mut rules.min_value),
            (&element.max_value, &base.max_value, |rules| &mut rules.max_value),
        ];
        for (value, base_value, place) in stated {
            let Some(value) = value.as_ref().filter(|_| value != base_value) else { continue };
            let Ok(json) = Json::parse(&value.json) else {
                self.not_checked(element, rules, "a value that the profile states cannot be read".into(), "");
                continue;
            };
            match rules.types.iter_mut().find(|ty| base.is_choice() && ty.code == value.type_name) {
                Some(ty) => *place(&mut ty.rules) = Some(json),
                None => *place(rules) = Some(json),
            }
        }
        let is_stated = |ty: &TypeRules| ty.rules.fixed.is_some() || ty.rules.pattern.is_some();
        if rules.types.iter().any(is_stated) {
            rules.types.retain(is_stated);
        }
        let regex = extension(element, "regex").and_then(Value::as_str);
        rules.regex = regex.map(String::from).or(rules.regex.take());
        for name in element.extensions.iter().filter_map(|found| found.url.strip_prefix(CORE_PREFIX)) {
            let is_size = matches!(name, "minLength" | "maxDecimalPlaces" | "maxSize");
            if (is_size && size(element, name).is_none()) || (name == "regex" && regex.is_none()) {
                self.not_checked(element, rules, format!("the value of `{name}` cannot be read"), "");
            }
        }
        sizes(element, rules);
        presence(element, rules);
    }
}

/// The value of one of the core's extensions on the element's definition.
fn extension<'a>(element: &'a ElementDefinition, name: &str) -> Option<&'a Value> {
    element.extensions.iter().find(|found| found.url.strip_prefix(CORE_PREFIX) == Some(name))?.value()
}

/// A whole number, within FHIRPath's range.
fn size(element: &ElementDefinition, name: &str) -> Option<i32> {
    let value = extension(element, name)?;
    let number = value.as_f64().or_else(|| value.as_str()?.parse().ok())?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as i32)
}

/// The bounds that are stated in extensions. Each holds for a primitive, or for the one in a Quantity or Attachment.
fn sizes(element: &ElementDefinition, rules: &mut Rules) {
    let stated = |name| size(element, name);
    if let Some(least) = stated("minLength") {
        let expr = format!("hasValue() implies toString().length() >= {least}");
        rules.invariants.push(demand(
            "minLength",
            &expr,
            &format!("the text is too short: at least {least} characters are required"),
        ));
    }
    if let Some(most) = stated("maxDecimalPlaces") {
        let places =
            format!("toString().contains('.') implies toString().length() - toString().indexOf('.') - 1 <= {most}");
        let expr =
            format!("ofType(decimal).combine(ofType(Quantity).value).combine(ofType(Money).value).all({places})");
        rules.invariants.push(demand(
            "maxDecimalPlaces",
            &expr,
            &format!("at most {most} digits are allowed after the point"),
        ));
    }
    if let Some(most) = stated("maxSize") {
        let letters = r"toString().replace('=', '').replace(' ', '').replace('\n', '').replace('\r', '').length()";
        let data = format!(
            "ofType(base64Binary).combine(ofType(Attachment).data).where(hasValue()).all({letters} * 3 div 4 <= {most})"
        );
        let expr = format!("{data} and ofType(Attachment).size.where($this > {most}).empty()");
        rules.invariants.push(demand(
            "maxSize",
            &expr,
            &format!("the content is too large: at most {most} bytes are allowed"),
        ));
    }
}

/// Whether extensions may stand in for a primitive's value.
fn presence(element: &ElementDefinition, rules: &mut Rules) {
    let complex: Vec<_> = element.types.iter().filter(|ty| !ty.name().starts_with(char::is_lowercase)).collect();
    if !complex.is_empty() && complex.len() == element.types.len() {
        return;
    }
    // On a choice, the rule is for its primitives alone.
    let exempt: String = complex.iter().map(|ty| format!(" or ofType({}).exists()", ty.name())).collect();
    let urls = &element.value_alternatives;
    if element.must_have_value == Some(true) {
        rules.invariants.push(demand(
            "mustHaveValue",
            &format!("hasValue(){exempt}"),
            "a value is required: extensions cannot stand in for it",
        ));
    } else if !urls.is_empty() {
        let tests: String = urls.iter().map(|url| format!(" or extension({}).exists()", literal(url))).collect();
        let message = format!("a value is required, or in its place one of the extensions {}", urls.join(", "));
        rules.invariants.push(demand("valueAlternatives", &format!("hasValue(){tests}{exempt}"), &message));
    }
}
