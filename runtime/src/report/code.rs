//! The stable code of each sort of issue.

use std::fmt;

use super::IssueKind;

macro_rules! codes {
    ($($kind:ident { $($variant:ident $text:literal $doc:literal,)* })*) => {
        /// What an issue is about, for programs. A code keeps its text and its meaning; messages may be reworded.
        ///
        /// ```
        /// use wof_fhir_runtime::IssueCode;
        ///
        /// assert_eq!(IssueCode::CardinalityMin, "cardinality.min");
        /// assert_eq!(IssueCode::named("cardinality.min"), Some(IssueCode::CardinalityMin));
        /// ```
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum IssueCode {
            $($(#[doc = concat!("`", $text, "`: ", $doc)] $variant,)*)*
        }

        impl IssueCode {
            /// Every code. Later releases add more.
            pub const ALL: &'static [Self] = &[$($(Self::$variant,)*)*];

            /// Its text, such as `cardinality.min`.
            pub const fn as_str(self) -> &'static str {
                match self { $($(Self::$variant => $text,)*)* }
            }

            /// The sort of rule that it belongs to.
            pub const fn kind(self) -> IssueKind {
                match self { $($(Self::$variant => IssueKind::$kind,)*)* }
            }

            /// What it means, in a sentence.
            pub const fn summary(self) -> &'static str {
                match self { $($(Self::$variant => $doc,)*)* }
            }
        }
    };
}

codes! {
    Syntax {
        SyntaxMalformed "syntax.malformed" "The text is not well-formed JSON or XML.",
        SyntaxEncoding "syntax.encoding" "The text is not UTF-8.",
    }
    Structure {
        UnknownElement "structure.unknown-element" "The type has no element or attribute of this name.",
        ResourceType "structure.resource-type" "The resource type is missing, unknown or not the expected one.",
        StructureShape "structure.shape" "An element is written in the wrong shape, such as one value for a list.",
        StructureEmpty "structure.empty" "An element has neither a value nor children.",
        StructureDuplicate "structure.duplicate" "An element that does not repeat is given twice.",
        StructureOrder "structure.order" "An XML element is out of order.",
        StructureNamespace "structure.namespace" "An XML element is not in FHIR's namespace.",
        StructureType "structure.type" "A value is of a type that the profile does not allow.",
        StructureProfile "structure.profile" "A value meets none of the profiles that are allowed for it.",
        ElementId "structure.element-id" "Two elements of a resource have the same id.",
        Attachment "structure.attachment" "An attachment's data does not agree with what is stated about it.",
        Definition "structure.definition" "A profile's rules cannot be read, or do not fit its Rust type.",
    }
    Primitive {
        PrimitiveFormat "primitive.format" "A value does not have the format of its type.",
        PrimitiveUri "primitive.uri" "A system, a canonical URL or an identifier is not the absolute URI that it must be.",
        PrimitiveLength "primitive.length" "A text is longer than the profile allows.",
        PrimitiveRegex "primitive.regex" "A text does not match the profile's regular expression.",
        PrimitiveRange "primitive.range" "A value is outside the profile's range.",
    }
    Cardinality {
        CardinalityMin "cardinality.min" "A required element or slice is missing, or has too few values.",
        CardinalityMax "cardinality.max" "An element or slice is prohibited, or has too many values.",
    }
    Fixed {
        FixedValue "value.fixed" "A value differs from the one that the profile fixes.",
    }
    Pattern {
        PatternValue "value.pattern" "A value lacks part of the profile's pattern.",
    }
    Slicing {
        SlicingClosed "slicing.closed" "A value fits no slice, and the slicing is closed.",
        SlicingAmbiguous "slicing.ambiguous" "A value fits more than one slice.",
        SlicingOrder "slicing.order" "The values are not in the order of their slices.",
        SlicingUnrecognised "slicing.unrecognised" "A value that was given for a slice does not fit that slice.",
    }
    Binding {
        BindingRequired "binding.required" "A code is not in the value set of a required binding.",
        BindingExtensible "binding.extensible" "A code is not in the value set of an extensible binding.",
        CodeUnknown "code.unknown" "A code does not exist in its code system.",
        CodeFormat "code.format" "A unit, language tag, media type, currency or URI does not follow its system's grammar.",
        CodeSystem "code.system" "A `system` is the URL of a value set or a supplement, not of a code system.",
        CodeInactive "code.inactive" "A code is inactive in its code system.",
        CodeDisplay "code.display" "A display is none of those that the code system gives the code.",
    }
    Invariant {
        InvariantFailed "invariant.failed" "An invariant does not hold. The issue's rule is its key.",
    }
    Reference {
        ReferenceType "reference.type" "A reference points to a type of resource that is not allowed.",
        ReferenceProfile "reference.profile" "The target of a reference does not meet the profile that it must.",
        ReferenceFormat "reference.format" "A reference is neither a URL nor a search.",
        ContainedId "reference.contained-id" "Two contained resources have the same id.",
    }
    Extension {
        ExtensionUrl "extension.url" "An extension's URL is relative, has a version, or is not that of an extension.",
        ExtensionPart "extension.part" "A complex extension has a part that its definition does not.",
        ExtensionModifier "extension.modifier" "A modifier extension is in `extension`, or the other way round.",
        ExtensionContext "extension.context" "An extension is used where its definition does not allow it.",
        ExtensionRepeated "extension.repeated" "An element has an extension more often than its definition says.",
    }
    Bundle {
        BundleFullUrl "bundle.full-url" "An entry's `fullUrl` is missing, is relative, or disagrees with its resource.",
        BundleLink "bundle.link" "A bundle's link is repeated, does not suit its type, or leads nowhere.",
        BundleSearch "bundle.search" "An entry of a search's results does not fit its search mode.",
        BundleReference "bundle.reference" "A reference in a document or a message does not lead to just one entry.",
        BundleUnreachable "bundle.unreachable" "An entry of a document or a message is not joined to its first entry.",
    }
    Answer {
        AnswerItem "answer.item" "An item of a response is not in its Questionnaire, or is out of its place or order.",
        AnswerMissing "answer.missing" "A required item is missing, or has too few answers.",
        AnswerCount "answer.count" "An item occurs too often, or has too many answers.",
        AnswerDisabled "answer.disabled" "An item is answered though other answers disable it.",
        AnswerType "answer.type" "An answer is not of the type that its question takes.",
        AnswerOption "answer.option" "An answer or its unit is not among those that its question offers.",
        AnswerBounds "answer.bounds" "An answer is outside its question's length, pattern, range or size.",
        AnswerCondition "answer.condition" "A Questionnaire's `enableWhen` names no item, its own, or one within it.",
    }
    Narrative {
        NarrativeXhtml "narrative.xhtml" "A narrative is not well-formed XHTML, or has markup that FHIR does not allow.",
        NarrativeBlank "narrative.blank" "A narrative has no text and no image.",
    }
    Limit {
        LimitSize "limit.size" "The input, or one line or entry of it, is larger than the limit.",
        LimitDepth "limit.depth" "Elements nest deeper than the limit.",
        LimitElements "limit.elements" "The input has more elements than the limit.",
        LimitSteps "limit.steps" "An invariant or a regular expression takes more work than the limit.",
        LimitIssues "limit.issues" "There are more issues than a report may hold.",
    }
    Io {
        IoRead "io.read" "The input could not be read from its source.",
    }
    NotChecked {
        UncheckedProfile "not-checked.profile" "A profile was not loaded.",
        UncheckedExtension "not-checked.extension" "An extension's definition was not loaded.",
        UncheckedValueSet "not-checked.value-set" "The codes of a value set are not known.",
        UncheckedCode "not-checked.code" "It cannot be told whether a code exists in its code system.",
        UncheckedInvariant "not-checked.invariant" "An invariant could not be evaluated.",
        UncheckedSlice "not-checked.slice" "It cannot be told which slice a value is in.",
        UncheckedQuestionnaire "not-checked.questionnaire" "The Questionnaire of a response was not loaded.",
        UncheckedRule "not-checked.rule" "Another rule could not be checked; the message says why.",
    }
}

impl IssueCode {
    /// The URI of the code system that these codes have in an `OperationOutcome`.
    pub const SYSTEM: &'static str = "https://docs.rs/wof-fhir-models/issue-code";

    /// The code with this text.
    pub fn named(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.as_str() == text)
    }
}

impl fmt::Display for IssueCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl AsRef<str> for IssueCode {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq<&str> for IssueCode {
    fn eq(&self, text: &&str) -> bool {
        self.as_str() == *text
    }
}

#[cfg(test)]
mod tests {
    use super::IssueCode;

    #[test]
    fn each_code_has_a_text_of_its_own_of_two_lower_case_words() {
        for code in IssueCode::ALL {
            assert_eq!(IssueCode::named(code.as_str()), Some(*code));
            let words: Vec<_> = code.as_str().split('.').collect();
            assert_eq!(words.len(), 2, "{code}");
            assert!(words.concat().bytes().all(|b| b.is_ascii_lowercase() || b == b'-'), "{code}");
        }
    }
}
