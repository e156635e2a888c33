//! What parses, how it groups, and what a fault is called.

use wof_fhir_path::Expression;

use crate::tree::gives;

#[test]
fn an_error_gives_the_place_and_the_cause() {
    for (text, position, cause) in [
        ("name.exist()", 5, "did you mean `exists()`"),
        ("name.where()", 5, "takes 1 argument, not 0"),
        ("name.substring(1, 2, 3)", 5, "takes 1 or 2 arguments"),
        ("name = \"x\"", 7, "single quotes"),
        ("name = 'x", 7, "closing '"),
        ("(a or b", 7, "expected `)`"),
        ("a b", 2, "expected an operator"),
        ("a and or b", 6, "expected an expression"),
        ("a /* b", 2, "closing `*/`"),
        ("@2023-02-29", 0, "expected a date"),
        ("a.where(b,)", 10, "expected an expression"),
        ("", 0, "found the end"),
    ] {
        let error = Expression::parse(text).unwrap_err();
        assert_eq!(error.position(), Some(position), "{text}");
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn operators_group_by_precedence_and_from_the_left() {
    gives(
        "2 + 3 * 4 => 14
        (2 + 3) * 4 => 20
        10 - 3 - 2 => 5
        10 - (3 - 2) => 9
        -2.abs() => -2
        -2.toString() => !Execution
        true or true and false => true
        false implies true and false => true
        1 | 2 = 1 | 2 => true
        1 + 1 is Integer => true
        1 < 2 is Boolean => !Execution
        (1 < 2) is Boolean => true
        1 | 2 is Integer => 1,true
        true = 1 is Integer => true
        1 < 2 as Integer => true
        1 as Integer | 'a' as String => 1,a
        1 in 1 | 2 and true => true",
    );
}

#[test]
fn literals_read_as_written() {
    gives(
        r"'\u00e5\ud83d\ude00\'' => å😀'
        '\d\.' => \d\.
        1.50 => 1.50
        5L.type().name => Long
        (-2147483648).type().name => Integer
        3 days => 3 days
        @2020T.type().name => DateTime
        @2020-01-02T03:04:05.60-03:30 => 2020-01-02T03:04:05.60-03:30
        %`vs-x` => http://hl7.org/fhir/ValueSet/x
        `gender` // a comment => other
        text.div | contains | as =>",
    );
}
