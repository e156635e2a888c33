//! Seeded random expressions: none may panic, and some laws hold for all.

use wof_fhir_path::{Expression, NoHost, Options};

use crate::tree::{patient, run, run_with};

pub struct Random(pub u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    /// One of the parts of a text that semicolons split.
    pub fn pick(&mut self, choices: &'static str) -> &'static str {
        choices.split(';').nth(self.below(choices.split(';').count())).unwrap().trim()
    }

    fn expression(&mut self, depth: usize) -> String {
        match if depth == 0 { 0 } else { self.below(4) } {
            0 => self.pick(VALUES).to_owned(),
            1 => format!("({} {} {})", self.expression(depth - 1), self.pick(OPERATORS), self.expression(depth - 1)),
            _ => {
                let call = self.pick(CALLS).replace('_', &self.expression(depth - 1)).replace('#', &self.expression(0));
                format!("({}).{call}", self.expression(depth - 1))
            }
        }
    }

    fn mutate(&mut self, text: &str) -> String {
        self.mutate_with(text, r"(;);';\;`;@;T;.;-;9;å;[;];{;};$;%;/*;*;?;+;|;^;\u;L;:; is ; as ;")
    }

    /// Puts a few of the pieces into the text, each in place of up to two letters.
    pub fn mutate_with(&mut self, text: &str, pieces: &'static str) -> String {
        let mut letters: Vec<char> = text.chars().collect();
        for _ in 0..=self.below(3) {
            let at = self.below(letters.len() + 1);
            let end = (at + self.below(3)).min(letters.len());
            letters.splice(at..end, self.pick(pieces).chars());
        }
        letters.into_iter().collect()
    }
}

const VALUES: &str = r"{}; true; 0; 1; -1; 28; 2147483647; -2147483648; 9223372036854775807L; 0.0; 1.5; -0.5;
    0.0000000000000000000000000001; 999999999999999999999999999.9; ''; 'å.b'; '1'; 'hex'; 'json'; 'html'; 'g';
    '(?<n>a|.)*?\\b[^x-z]{1,3}(?<!b)$'; '${n}$1\\'; '79228162514264337593543950335'; @0001; @9999-12-31; @2020-02T;
    @2016-12-31T23:59:60.123456789+14:00; @T23:59:59.9; 1 'g'; 1000 'mg'; 0 'Cel'; 1 'Ym99/(ys.10*-9){a}'; 1 year;
    12 months; 9999999999999999999999999999 days; -9999999999999999999999999999 years; 0.001 'ms'; 100 '%'; name;
    name.given; birthDate; tiny; descendants(); $this; $index; $total; %resource; %context.gender";
const OPERATORS: &str = "+;-;*;/;div;mod;&;|;=;!=;~;!~;<;<=;>;>=;in;contains;and;or;xor;implies";
const CALLS: &str = "where(_);select(_);all(_);repeat(_);aggregate(_,#);sort(_);sort();iif(_,#);skip(_);take(_);sum();
    avg();min();intersect(_);distinct();substring(_,#);indexOf(_);replace(_,#);matches(_);replaceMatches(_,#);split(_);
    join(_);encode(_);decode(_);escape(_);unescape(_);toChars();toString();toDecimal();toInteger();toQuantity();
    toQuantity(_);toDateTime();toDate();toTime();toBoolean();abs();ceiling();floor();round(_);exp();ln();log(_);sqrt();
    power(_);lowBoundary(_);highBoundary(_);highBoundary();precision();comparable(_);timeOf();type();value;not();
    ofType(Quantity);extension(_);defineVariable(_,#);trace(_,#)";

#[test]
fn no_expression_panics_whole_or_mutated() {
    let (mut random, tree, mut options, mut answered) = (Random(1), patient(), Options::default(), 0);
    options.steps = 5_000;
    for round in 0..120_000 {
        let text = random.expression(1 + round % 3);
        let text = if round % 4 == 0 { random.mutate(&text) } else { text };
        let outcome = std::panic::catch_unwind(|| run_with(&Expression::parse(&text)?, &tree, &NoHost, options));
        answered += usize::from(outcome.unwrap_or_else(|_| panic!("{text}")).is_ok());
    }
    assert!(answered > 20_000, "only {answered} expressions had an answer");
}

#[test]
fn equality_is_symmetric_and_hashed_sets_agree_with_it() {
    let mut random = Random(2);
    for _ in 0..10_000 {
        let (a, b) = (random.expression(1), random.expression(1));
        if run(&format!("({a}).count() = 1 and ({b}).count() = 1")).as_deref() != Ok("true") {
            continue;
        }
        let Ok(equal) = run(&format!("({a}) = ({b})")) else { continue };
        assert_eq!(run(&format!("({b}) = ({a})")).unwrap(), equal, "{a} = {b}");
        let found = run(&format!("({b}).subsetOf('ABCDEFGHIJ'.toChars().combine({a}))")).unwrap();
        assert_eq!(found == "true", equal == "true", "{b} in {a}");
    }
}
