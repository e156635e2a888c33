//! `encode()`, `decode()`, `escape()` and `unescape()`. What does not decode is empty.

use std::fmt::Write;

use base64::Engine;
use base64::alphabet::{Alphabet, STANDARD, URL_SAFE};
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::Error;
use crate::syntax::lexer;

const ENTITIES: [(char, &str); 5] = [('&', "amp"), ('<', "lt"), ('>', "gt"), ('"', "quot"), ('\'', "apos")];

pub(super) fn encode(text: &str, format: &str) -> Result<String, Error> {
    Ok(match format {
        "hex" => text.bytes().flat_map(|b| [b >> 4, b & 15]).filter_map(|n| char::from_digit(n.into(), 16)).collect(),
        "ascii" => text.chars().map(|c| if c.is_ascii() { c } else { '?' }).collect(),
        _ => base64(format)?.encode(text),
    })
}

pub(super) fn decode(text: &str, format: &str) -> Result<Option<String>, Error> {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16).map(|digit| digit as u8);
    let bytes = match format {
        "hex" => text.as_bytes().chunks(2).map(|pair| Some(digit(pair.first())? << 4 | digit(pair.get(1))?)).collect(),
        _ => base64(format)?.decode(text.split_ascii_whitespace().collect::<String>()).ok(),
    };
    Ok(bytes.and_then(|bytes| String::from_utf8(bytes).ok()))
}

fn base64(format: &str) -> Result<GeneralPurpose, Error> {
    let alphabet: &Alphabet = match format {
        "base64" => &STANDARD,
        "urlbase64" => &URL_SAFE,
        _ => return Err(Error::execution("the encoding must be 'hex', 'base64' or 'urlbase64'")),
    };
    Ok(GeneralPurpose::new(
        alphabet,
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
    ))
}

pub(super) fn escape(text: &str, target: &str) -> Result<String, Error> {
    let (html, mut out) = (is_html(target)?, String::with_capacity(text.len()));
    for letter in text.chars() {
        // Writing to a string cannot fail.
        let _ = match (html, letter, ENTITIES.iter().find(|row| row.0 == letter)) {
            (true, '\'', _) => out.write_str("&#39;"),
            (true, _, Some((_, name))) => write!(out, "&{name};"),
            (false, '"' | '\\', _) => write!(out, "\\{letter}"),
            (false, '\n', _) => out.write_str("\\n"),
            (false, '\r', _) => out.write_str("\\r"),
            (false, '\t', _) => out.write_str("\\t"),
            (false, '\0'..' ', _) => write!(out, "\\u{:04x}", u32::from(letter)),
            _ => out.write_char(letter),
        };
    }
    Ok(out)
}

pub(super) fn unescape(mut text: &str, target: &str) -> Result<String, Error> {
    let (lead, mut out) = (if is_html(target)? { '&' } else { '\\' }, String::with_capacity(text.len()));
    while let Some((plain, rest)) = text.split_once(lead) {
        let found = match lead {
            '&' => entity(rest),
            _ if rest.starts_with('b') => Some(('\u{8}', 1)),
            _ => lexer::unescape(rest),
        };
        let (letter, length) = found.unwrap_or((lead, 0));
        out.push_str(plain);
        out.push(letter);
        text = rest.get(length..).unwrap_or("");
    }
    Ok(out + text)
}

/// The character that the text after an `&` stands for, and how many bytes say so.
fn entity(text: &str) -> Option<(char, usize)> {
    let name = text.get(..text.bytes().take(10).position(|b| b == b';')?)?;
    let letter = match name.strip_prefix('#') {
        Some(number) => {
            let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |hex| (hex, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)?
        }
        None if name == "nbsp" => '\u{a0}',
        None => ENTITIES.iter().find(|row| row.1 == name)?.0,
    };
    Some((letter, name.len() + 1))
}

fn is_html(target: &str) -> Result<bool, Error> {
    match target {
        "html" | "json" => Ok(target == "html"),
        _ => Err(Error::execution("the target of an escape must be 'html' or 'json'")),
    }
}
