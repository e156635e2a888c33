//! Which codes are UCUM, and what they convert to.

use wof_fhir_path::__private::is_ucum;

use crate::properties::Random;
use crate::tree::{gives, run};

#[test]
fn codes_follow_the_grammar_and_the_table() {
    let valid = "1 % mg/dL /min 10*3/uL 10^-3 kg.m-2 m+2 mm[Hg] {beats}/min mL/(8.h){shift} ((m)) daL KiBy dB[10.nV] \
        [m/s2/Hz^(1/2)] [anti'Xa'U]/mL cal_[15] ' '' mCel [CCID_50] k[IU]/L /100{cells} cm[H2O]2";
    for code in valid.split(' ') {
        assert!(is_ucum(code), "{code}");
    }
    let invalid = "|mcg|mmHg|DL|IU|kmin|k[in_i]|m/|m..s|//s|(m|m)|()|m-|m2s|2m|{a|a}|{å}|{a{b}}|{a}m|[in_i|m g| m|µg|k|\
        month|(m)2|m(s)|m99999999999";
    for code in invalid.split('|') {
        assert!(!is_ucum(code), "{code}");
    }
    assert!(!is_ucum(&format!("{}m{}", "(".repeat(100_000), ")".repeat(100_000))));
}

#[test]
fn units_of_every_kind_convert() {
    gives(
        r"1 '[pt_br]' = 568.26125 'mL' => true
        3937 '[ft_us]' = 1200 'm' => true
        1 'KiBy' = 8192 'bit' => true
        1 '[MET]' = 3.5 'mL/(min.kg)' => true
        1 'g/(m/(s/K))' = 1 'g.s/m/K' => true
        1 'deg' = 60 '\'' => true
        3 '[Ch]' = 1 'mm' => true
        1 'u' < 1 'ag' => true
        1 'eV' < 1 'aJ' => true
        80 '[degRe]' = 100 'Cel{body}' => true
        1000 'mCel' = 274.15 'K' => true
        60 'Cel/h' = 1 'Cel/min' => true
        10 'dB[SPL]' = 1 'B[SPL]' => true
        1 '[CFU]/mL' = 1000 '[CFU]/L' => true
        1 '[IU]' = 1000 'm[iU]' => true
        1 '[CFU]'.comparable(1 '[PFU]') => false
        1 '[pH]'.comparable(1 'mol/L') => false",
    );
}

#[test]
fn a_mutated_code_converts_only_if_it_is_ucum() {
    let (mut random, mut converted) = (Random(4), 0);
    for _ in 0..20_000 {
        let seed = random.pick("mg/dL; 10*3/(uL.h){a}; mm[Hg]2; dB[10.nV]; /[in_i]-3.Cel");
        let code = random.mutate_with(seed, "(;);/;.;{;};[;];-;+;9;k;m;å;10*;");
        if run(&format!("1 '{code}' = 1 '({code}).1'")).unwrap() == "true" {
            assert!(is_ucum(&code), "{code}");
            converted += 1;
        }
    }
    assert!(converted > 500, "only {converted} codes converted");
}
