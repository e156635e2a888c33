//! FHIR's primitive types, by name.

macro_rules! primitive_types {
    ($($variant:ident $name:literal $(< $base:ident)?,)*) => {
        /// FHIR's primitive types.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum PrimitiveType {
            $(#[doc = $name] $variant,)*
        }

        impl PrimitiveType {
            /// The name in FHIR, such as `dateTime`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// The type with this name in FHIR.
            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            /// The primitive that this one specialises, as `code` does `string`.
            pub fn base(self) -> Option<Self> {
                match self { $($(Self::$variant => Some(Self::$base),)?)* _ => None }
            }
        }
    };
}

primitive_types! {
    Base64Binary "base64Binary",
    Boolean "boolean",
    Canonical "canonical" < Uri,
    Code "code" < String,
    Date "date",
    DateTime "dateTime",
    Decimal "decimal",
    Id "id" < String,
    Instant "instant",
    Integer "integer",
    Integer64 "integer64",
    Markdown "markdown" < String,
    Oid "oid" < Uri,
    PositiveInt "positiveInt" < Integer,
    String "string",
    Time "time",
    UnsignedInt "unsignedInt" < Integer,
    Uri "uri",
    Url "url" < Uri,
    Uuid "uuid" < Uri,
    Xhtml "xhtml",
}

impl PrimitiveType {
    /// Whether this is the named type or derives from it.
    pub fn is_a(self, name: &str) -> bool {
        matches!(name, "Element" | "PrimitiveType" | "DataType" | "Base")
            || std::iter::successors(Some(self), |ty| ty.base()).any(|ty| ty.name() == name)
    }

    /// Whether JSON writes it as a number.
    #[inline]
    pub fn is_number(self) -> bool {
        matches!(self, Self::Decimal | Self::Integer | Self::PositiveInt | Self::UnsignedInt)
    }

    /// Whether JSON writes it as a string.
    #[inline]
    pub fn is_quoted(self) -> bool {
        !self.is_number() && self != Self::Boolean
    }
}
