//! The functions of FHIRPath and of FHIR's additions to it, with the number of arguments that each takes.

use std::ops::RangeInclusive;

const MANY: usize = usize::MAX;

macro_rules! functions {
    ($($variant:ident $name:literal $min:literal $max:expr,)*) => {
        /// A function. `is()`, `as()` and `ofType()` are steps of their own.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Function {
            $(#[doc = concat!("`", $name, "()`")] $variant,)*
        }

        const TABLE: &[(Function, &str, usize, usize)] = &[$((Function::$variant, $name, $min, $max),)*];
    };
}

functions! {
    Empty "empty" 0 0,
    Exists "exists" 0 1,
    All "all" 1 1,
    AllTrue "allTrue" 0 0,
    AnyTrue "anyTrue" 0 0,
    AllFalse "allFalse" 0 0,
    AnyFalse "anyFalse" 0 0,
    SubsetOf "subsetOf" 1 1,
    SupersetOf "supersetOf" 1 1,
    Count "count" 0 0,
    Distinct "distinct" 0 0,
    IsDistinct "isDistinct" 0 0,
    Not "not" 0 0,

    Where "where" 1 1,
    Select "select" 1 1,
    Repeat "repeat" 1 1,
    RepeatAll "repeatAll" 1 1,
    Aggregate "aggregate" 1 2,
    Sort "sort" 0 MANY,
    Iif "iif" 2 3,
    Coalesce "coalesce" 1 MANY,
    DefineVariable "defineVariable" 1 2,
    Trace "trace" 1 2,
    Sum "sum" 0 0,
    Min "min" 0 0,
    Max "max" 0 0,
    Avg "avg" 0 0,

    Single "single" 0 0,
    First "first" 0 0,
    Last "last" 0 0,
    Tail "tail" 0 0,
    Skip "skip" 1 1,
    Take "take" 1 1,
    Intersect "intersect" 1 1,
    Exclude "exclude" 1 1,
    Union "union" 1 1,
    Combine "combine" 1 1,
    Children "children" 0 0,
    Descendants "descendants" 0 0,
    Type "type" 0 0,

    ToBoolean "toBoolean" 0 0,
    ConvertsToBoolean "convertsToBoolean" 0 0,
    ToInteger "toInteger" 0 0,
    ConvertsToInteger "convertsToInteger" 0 0,
    ToLong "toLong" 0 0,
    ConvertsToLong "convertsToLong" 0 0,
    ToDecimal "toDecimal" 0 0,
    ConvertsToDecimal "convertsToDecimal" 0 0,
    ToString "toString" 0 0,
    ConvertsToString "convertsToString" 0 0,
    ToDate "toDate" 0 0,
    ConvertsToDate "convertsToDate" 0 0,
    ToDateTime "toDateTime" 0 0,
    ConvertsToDateTime "convertsToDateTime" 0 0,
    ToTime "toTime" 0 0,
    ConvertsToTime "convertsToTime" 0 0,
    ToQuantity "toQuantity" 0 1,
    ConvertsToQuantity "convertsToQuantity" 0 1,

    IndexOf "indexOf" 1 1,
    LastIndexOf "lastIndexOf" 1 1,
    Substring "substring" 1 2,
    StartsWith "startsWith" 1 1,
    EndsWith "endsWith" 1 1,
    Contains "contains" 1 1,
    Upper "upper" 0 0,
    Lower "lower" 0 0,
    Replace "replace" 2 2,
    Matches "matches" 1 2,
    MatchesFull "matchesFull" 1 2,
    ReplaceMatches "replaceMatches" 2 3,
    Length "length" 0 0,
    ToChars "toChars" 0 0,
    Encode "encode" 1 1,
    Decode "decode" 1 1,
    Escape "escape" 1 1,
    Unescape "unescape" 1 1,
    Trim "trim" 0 0,
    Split "split" 1 1,
    Join "join" 0 1,

    Abs "abs" 0 0,
    Ceiling "ceiling" 0 0,
    Exp "exp" 0 0,
    Floor "floor" 0 0,
    Ln "ln" 0 0,
    Log "log" 1 1,
    Power "power" 1 1,
    Round "round" 0 1,
    Sqrt "sqrt" 0 0,
    Truncate "truncate" 0 0,
    LowBoundary "lowBoundary" 0 1,
    HighBoundary "highBoundary" 0 1,
    Precision "precision" 0 0,
    Comparable "comparable" 1 1,

    Now "now" 0 0,
    Today "today" 0 0,
    TimeOfDay "timeOfDay" 0 0,
    YearOf "yearOf" 0 0,
    MonthOf "monthOf" 0 0,
    DayOf "dayOf" 0 0,
    HourOf "hourOf" 0 0,
    MinuteOf "minuteOf" 0 0,
    SecondOf "secondOf" 0 0,
    MillisecondOf "millisecondOf" 0 0,
    TimezoneOffsetOf "timezoneOffsetOf" 0 0,
    DateOf "dateOf" 0 0,
    TimeOf "timeOf" 0 0,

    Extension "extension" 1 1,
    HasExtension "hasExtension" 1 1,
    HasValue "hasValue" 0 0,
    GetValue "getValue" 0 0,
    Resolve "resolve" 0 0,
    MemberOf "memberOf" 1 1,
    ConformsTo "conformsTo" 1 1,
    HtmlChecks "htmlChecks" 0 0,

    Subsumes "subsumes" 1 1,
    SubsumedBy "subsumedBy" 1 1,
    ElementDefinition "elementDefinition" 0 0,
    Slice "slice" 2 2,
    CheckModifiers "checkModifiers" 0 MANY,
    Weight "weight" 0 0,
}

impl Function {
    /// How it is written.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        TABLE.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    /// A function whose name differs from this one only in case or by one last letter.
    pub(crate) fn resembling(name: &str) -> Option<Self> {
        let extends = |long: &str, short: &str| long.strip_prefix(short).is_some_and(|rest| rest.len() == 1);
        let close = |known: &str| known.eq_ignore_ascii_case(name) || extends(known, name) || extends(name, known);
        TABLE.iter().find(|row| close(row.1)).map(|row| row.0)
    }

    pub(crate) fn arity(self) -> RangeInclusive<usize> {
        let (_, _, min, max) = TABLE[self as usize];
        min..=max
    }

    /// Whether the argument at this index has the function's input, or each item of it, as its focus.
    pub fn refocuses(self, index: usize) -> bool {
        match self {
            Self::Exists | Self::All | Self::Where | Self::Select | Self::Repeat | Self::RepeatAll => true,
            Self::Sort | Self::Iif | Self::Coalesce | Self::DefineVariable => true,
            Self::Aggregate => index == 0,
            Self::Trace => index == 1,
            _ => false,
        }
    }
}
