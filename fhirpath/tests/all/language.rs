//! Paths, collections, logic, types and variables.

use wof_fhir_path::{Error, Expression, Host, Item, Options};

use crate::tree::{Tree, gives, patient, run_with};

#[test]
fn paths_flatten_and_filter() {
    gives(
        "Patient.name.given => Ada,Bo,Bo,Ada,Bo
        Resource.gender => other
        Person.gender =>
        name[1].family => Prov
        name[-1] | name[3] =>
        name.where(given.count() = 1).family => Prov
        name.select($index) => 0,1,2
        name.given.skip(-1).take(2) => Ada,Bo
        name.single() => !Execution
        children().count() => 7
        birthDate.descendants() => Extension,urn:age,Age,4.20e1,a
        gender.value.type() => System.String
        1.repeat(iif($this < 4, $this + 1, 1)) => 2,3,4,1",
    );
}

#[test]
fn sets_go_by_equality_of_content() {
    gives(
        "name.distinct().family => Test,Prov
        name[0] = name[2] => true
        name[0] = name[1] => false
        name.given.intersect('Bo' | 'Cy') => Bo
        name.given.exclude('Bo') => Ada,Ada
        name.given.supersetOf('Bo') => true
        {}.subsetOf({}) => true
        (1 | 1.0 | 1 '1' | 100 '%').count() => 1
        (1|2|3|4|5|6|7|8|9|1 'kg'|@2020-01-01T01:00Z|9.00|1000 'g'|@2020-01-01T02:00+01:00|name).count() => 13
        (1 | 2) ~ (2 | 1) => true
        1.combine(1) ~ (1 | 2) => false
        (1 | 2) = 1 => false
        1 in {} => false
        gender in ('male' | 'other') => true",
    );
}

#[test]
fn logic_has_three_values() {
    let values = ["true", "false", "{}"];
    for (operator, table) in [("and", "TF-FFF-F-"), ("or", "TTTTF-T--"), ("xor", "FT-TF----"), ("implies", "TF-TTTT--")]
    {
        for (index, cell) in table.chars().enumerate() {
            let expected = [('T', "true"), ('F', "false"), ('-', "")].into_iter().find(|row| row.0 == cell).unwrap().1;
            gives(&format!("{} {operator} {} => {expected}", values[index / 3], values[index % 3]));
        }
    }
    gives("active.not() => true\n gender and true => true\n name or true => !Execution");
}

#[test]
fn what_cannot_be_known_matters_only_when_nothing_else_settles_the_result() {
    gives(
        "gender.memberOf('urn:set') => !Unknown
        gender.memberOf('urn:set') or true => true
        gender.memberOf('urn:set') or false => !Unknown
        gender.memberOf('urn:set') and false => false
        gender.memberOf('urn:set') implies true => true
        gender.memberOf('urn:set') xor true => !Unknown
        ('a' | 'b').exists($this = 'b' or memberOf('urn:set')) => true
        {}.memberOf('urn:set') =>
        tiny > 0 => !Unknown
        gender.subsumes(gender) => !Unknown",
    );
}

#[test]
fn a_primitive_with_only_extensions_exists_and_has_no_value() {
    gives(
        "birthDate.exists() => true
        birthDate.hasValue() => false
        birthDate < @2020 =>
        birthDate = @2020 =>
        birthDate.toString() =>
        birthDate.extension('urn:age').value > 41 'a' => true",
    );
}

#[test]
fn types_are_tested_and_selected() {
    gives(
        "gender is string => true
        gender is String => false
        gender.ofType(string) =>
        gender.as(FHIR.code) => other
        descendants().ofType(Quantity) => Age
        name as HumanName => !Execution
        ({} is Integer) =>
        1 is FHIR.Integer => false
        gender.type().namespace => FHIR",
    );
}

#[test]
fn a_defined_variable_lasts_to_the_end_of_its_path() {
    gives(
        "defineVariable('g', gender).name.first().select(%g & family) => otherTest
        name.defineVariable('all').first().select(%all.count()) => 3
        defineVariable('g', 1).gender | %g => !Semantic
        defineVariable('g').defineVariable('g') => !Semantic
        defineVariable('ucum') => !Semantic",
    );
}

#[test]
fn collections_are_sorted_and_summed() {
    gives(
        "(2 | 3 | 1).sort(-$this) => 3,2,1
        name.sort(family desc, given.count() asc).family => Test,Test,Prov
        (1 | 'a').sort() => !Execution
        (1 | 2 | 3).aggregate($total * $this, 2) => 12
        (1 | 2).avg() | (4 | 5).sum() | (7 | 6).min() | (7 | 6).max() => 1.5,9,6,7
        coalesce(deceased, gender, 1) => other
        iif('yes', 1, 2) => !Execution",
    );
}

#[test]
fn the_host_gives_variables_and_the_time() {
    struct Fixed;
    impl<'a> Host<'a, &'a Tree> for Fixed {
        fn variable(&self, name: &str) -> Option<Vec<Item<'a, &'a Tree>>> {
            (name == "two").then(|| vec![Item::Value(2.into())])
        }
        fn now(&self) -> Result<i64, Error> {
            Ok(86_400_000 + 1_500)
        }
    }
    let expression = Expression::parse("%two | now() | today() | timeOfDay()").unwrap();
    let found = run_with(&expression, &patient(), &Fixed, Options::default()).unwrap();
    assert_eq!(found, "2,1970-01-02T00:00:01.500Z,1970-01-02,00:00:01.500");
}

#[test]
fn leniently_a_primitive_with_only_extensions_equals_no_value() {
    let mut options = wof_fhir_path::Options::default();
    options.lenient = true;
    for (text, lenient) in [
        ("birthDate = @2020", "false"),
        ("birthDate != @2020", "true"),
        ("birthDate in (@2020 | @2021)", "false"),
        ("birthDate.startsWith('2')", "false"),
        ("birthDate.length()", ""),
        ("deceased.startsWith('2')", ""),
    ] {
        let expression = wof_fhir_path::Expression::parse(text).unwrap();
        let found = crate::tree::run_with(&expression, &crate::tree::patient(), &wof_fhir_path::NoHost, options);
        assert_eq!((found.unwrap().as_str(), crate::tree::run(text).unwrap().as_str()), (lenient, ""), "{text}");
    }
}
