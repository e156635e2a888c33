//! Numbers, quantities, dates and strings.

use crate::tree::gives;

#[test]
fn decimals_are_exact_and_overflow_is_empty() {
    gives(
        "0.1 + 0.2 = 0.3 => true
        7 / 2 => 3.5
        -7 div 2 => -3
        -7 mod 2 => -1
        7.5 div 2.5 => 3
        1 / 0 | 1 div 0 | 1 mod 0 | 1.0 mod 0 =>
        2147483647 + 1 =>
        2147483647 + 1L => 2147483648
        2.5.round() | (-2.5).round() => 3,-3
        1000.log(10) => 3
        2.power(-1) => 0.5
        2.power(31) | 0.ln() | 2.log(1) =>
        2 / 3 ~ 0.67 => true
        1 < 'a' => !Execution
        1.5.lowBoundary(3) | 1.5.highBoundary(3) => 1.450,1.550
        0.000000001.highBoundary() > 0.000000001 => true",
    );
}

#[test]
fn quantities_convert_between_units() {
    gives(
        "1 '[lb_av]' = 453.59237 'g' => true
        1 '[in_i]' = 2.54 'cm' => true
        1 'mg/dL' = 10 'mg/L' => true
        60 '/min' = 1 'Hz' => true
        1 '10*9/L' = 1000 '/uL' => true
        1 'mm[Hg]' = 133.322 'Pa' => true
        37 'Cel' = 98.6 '[degF]' => true
        2 '{tablet}' = 2 '1' => true
        2 'cm' * 2 'm' = 0.04 'm2' => true
        6 'g' / 2 'm/s' => 3 'g/(m/s)'
        1 'kg' + 5 'g' => 1005 'g'
        1 'h'.toQuantity('min') => 60 'min'
        4 'g' ~ 4040 'mg' => true
        1 'kg' = 1 'm' =>
        1 'kg' < 1 'mmol' =>
        1 'puff' < 2 'puff' => true
        1 year = 12 months => true
        1 month = 1 'mo' =>
        1 month ~ 1 'mo' => true
        1 week = 168 'h' => true",
    );
}

#[test]
fn dates_compare_only_as_far_as_they_are_known() {
    gives(
        "@2020 < @2021-01 => true
        @2020 < @2020-12 =>
        @2020 = @2020-01 =>
        @2020 ~ @2020-01 => false
        @2020-01-01 = @2020-01-01T => true
        @2020-01-01T23:30-01:00 = @2020-01-02T00:30Z => true
        @2020-01-01T10:00Z < @2020-01-01T11:00 =>
        @2020-01-01T10:00Z < @2020-01-03T11:00 => true
        @T10:00:00 = @T10:00:00.000 => true
        @2020 = @T10 => false
        @2020 < @T10 => !Execution",
    );
}

#[test]
fn date_arithmetic_follows_the_calendar() {
    gives(
        "@2020-01-31 + 1 month => 2020-02-29
        @2020-02-29 - 1 year => 2019-02-28
        @2020 + 23 months => 2021
        @2020-01 + 45 days => 2020-02
        @2020-01-01 + 47 hours => 2020-01-02
        @2020-01-01T00:00:00.000Z + 0.1 's' => 2020-01-01T00:00:00.100Z
        @T00:10 - 20 minutes => 23:50
        @9999-12-31 + 1 day =>
        @2020 + 1 'mo' => !Execution
        @2020 + 1 => !Execution
        @2020-02.highBoundary() => 2020-02-29
        @2020.highBoundary(6) => 2020-12
        @2020-02T.lowBoundary() => 2020-02-01T00:00:00.000+14:00
        @2016-12-31T23:59:60Z.highBoundary() => 2016-12-31T23:59:60.999Z
        @T10.highBoundary() => 10:59:59.999
        @2020-03-04T05:06+05:30.select(monthOf() | secondOf() | timezoneOffsetOf() | timeOf()) => 3,5.5,05:06",
    );
}

#[test]
fn conversions_refuse_what_is_not_of_the_type() {
    gives(
        r"'1e3'.convertsToDecimal() | '1.'.convertsToDecimal() | ' 1'.convertsToInteger() => false
        1.0.toInteger() | '2020-13'.toDate() | '24:00'.toTime() | name[0].toString() =>
        'Y'.toBoolean() => true
        true.toQuantity() => 1.0 '1'
        '4.5 \'mg\''.toQuantity() => 4.5 'mg'
        @2020-01-02T03:04Z.toDate() => 2020-01-02
        (1 | 2).toString() => !Execution",
    );
}

#[test]
fn strings_count_characters() {
    gives(
        r"'åäö'.length() => 3
        'åäö'.substring(1, 1) => ä
        'åäö'.substring(3) =>
        'åäöä'.select(indexOf('ä') | lastIndexOf('ä') | indexOf('x') | indexOf('')) => 1,3,-1,0
        'åä'.upper().toChars() => Å,Ä
        'a--b'.split('-').join('+') => a++b
        'Å\tb' ~ 'å B' => true
        'å'.encode('hex') => c3a5
        'w6U'.decode('base64') => å
        'c3'.decode('hex') | '!'.decode('base64') =>
        'a'.encode('rot13') => !Execution
        '&#229;&amp;&x;'.unescape('html') => å&&x;
        'a\n'.escape('json') => a\n
        1.length() => !Execution",
    );
}
