//! HTML's named characters, such as `&nbsp;`, which XML does not know but servers put in narratives.

/// The character that a name stands for, if it is one of HTML 4's and not one of XML's five.
pub fn html_entity(name: &str) -> Option<&'static str> {
    ENTITIES.binary_search_by_key(&name, |(known, _)| known).ok().map(|at| ENTITIES[at].1)
}

/// The markup with each such entity replaced, if it has any. In a comment or a CDATA section they are plain text.
pub fn without_html_entities(markup: &str) -> Option<String> {
    let (mut out, mut copied, mut at) = (String::new(), 0, 0);
    while let Some(found) = memchr::memchr2(b'&', b'<', &markup.as_bytes()[at..]) {
        let (start, rest) = (at + found, &markup[at + found..]);
        at = start + 1;
        if let Some(rest) = rest.strip_prefix('&') {
            let (name, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_alphanumeric).count());
            if let Some(character) = html_entity(name).filter(|_| after.starts_with(';')) {
                out.extend([&markup[copied..start], character]);
                copied = markup.len() - after.len() + 1;
            }
        } else if let Some((_, end)) = VERBATIM.iter().find(|(opening, _)| rest.starts_with(opening)) {
            at = start + rest.find(end).unwrap_or(rest.len());
        }
    }
    (copied > 0).then(|| out + &markup[copied..])
}

const VERBATIM: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

/// In the order of their names' bytes.
#[rustfmt::skip]
static ENTITIES: [(&str, &str); 248] = [
    ("AElig", "Æ"), ("Aacute", "Á"), ("Acirc", "Â"), ("Agrave", "À"), ("Alpha", "Α"), ("Aring", "Å"), ("Atilde", "Ã"),
    ("Auml", "Ä"), ("Beta", "Β"), ("Ccedil", "Ç"), ("Chi", "Χ"), ("Dagger", "\u{2021}"), ("Delta", "Δ"), ("ETH", "Ð"),
    ("Eacute", "É"), ("Ecirc", "Ê"), ("Egrave", "È"), ("Epsilon", "Ε"), ("Eta", "Η"), ("Euml", "Ë"), ("Gamma", "Γ"),
    ("Iacute", "Í"), ("Icirc", "Î"), ("Igrave", "Ì"), ("Iota", "Ι"), ("Iuml", "Ï"), ("Kappa", "Κ"), ("Lambda", "Λ"),
    ("Mu", "Μ"), ("Ntilde", "Ñ"), ("Nu", "Ν"), ("OElig", "Œ"), ("Oacute", "Ó"), ("Ocirc", "Ô"), ("Ograve", "Ò"),
    ("Omega", "Ω"), ("Omicron", "Ο"), ("Oslash", "Ø"), ("Otilde", "Õ"), ("Ouml", "Ö"), ("Phi", "Φ"), ("Pi", "Π"),
    ("Prime", "\u{2033}"), ("Psi", "Ψ"), ("Rho", "Ρ"), ("Scaron", "Š"), ("Sigma", "Σ"), ("THORN", "Þ"), ("Tau", "Τ"),
    ("Theta", "Θ"), ("Uacute", "Ú"), ("Ucirc", "Û"), ("Ugrave", "Ù"), ("Upsilon", "Υ"), ("Uuml", "Ü"), ("Xi", "Ξ"),
    ("Yacute", "Ý"), ("Yuml", "Ÿ"), ("Zeta", "Ζ"), ("aacute", "á"), ("acirc", "â"), ("acute", "\u{b4}"), ("aelig", "æ"),
    ("agrave", "à"), ("alefsym", "\u{2135}"), ("alpha", "α"), ("and", "\u{2227}"), ("ang", "\u{2220}"), ("aring", "å"),
    ("asymp", "\u{2248}"), ("atilde", "ã"), ("auml", "ä"), ("bdquo", "\u{201e}"), ("beta", "β"), ("brvbar", "\u{a6}"),
    ("bull", "\u{2022}"), ("cap", "\u{2229}"), ("ccedil", "ç"), ("cedil", "\u{b8}"), ("cent", "\u{a2}"), ("chi", "χ"),
    ("circ", "ˆ"), ("clubs", "\u{2663}"), ("cong", "\u{2245}"), ("copy", "\u{a9}"), ("crarr", "\u{21b5}"),
    ("cup", "\u{222a}"), ("curren", "\u{a4}"), ("dArr", "\u{21d3}"), ("dagger", "\u{2020}"), ("darr", "\u{2193}"),
    ("deg", "\u{b0}"), ("delta", "δ"), ("diams", "\u{2666}"), ("divide", "\u{f7}"), ("eacute", "é"), ("ecirc", "ê"),
    ("egrave", "è"), ("empty", "\u{2205}"), ("emsp", "\u{2003}"), ("ensp", "\u{2002}"), ("epsilon", "ε"),
    ("equiv", "\u{2261}"), ("eta", "η"), ("eth", "ð"), ("euml", "ë"), ("euro", "\u{20ac}"), ("exist", "\u{2203}"),
    ("fnof", "ƒ"), ("forall", "\u{2200}"), ("frac12", "\u{bd}"), ("frac14", "\u{bc}"), ("frac34", "\u{be}"),
    ("frasl", "\u{2044}"), ("gamma", "γ"), ("ge", "\u{2265}"), ("hArr", "\u{21d4}"), ("harr", "\u{2194}"),
    ("hearts", "\u{2665}"), ("hellip", "\u{2026}"), ("iacute", "í"), ("icirc", "î"), ("iexcl", "\u{a1}"),
    ("igrave", "ì"), ("image", "\u{2111}"), ("infin", "\u{221e}"), ("int", "\u{222b}"), ("iota", "ι"),
    ("iquest", "\u{bf}"), ("isin", "\u{2208}"), ("iuml", "ï"), ("kappa", "κ"), ("lArr", "\u{21d0}"), ("lambda", "λ"),
    ("lang", "\u{27e8}"), ("laquo", "\u{ab}"), ("larr", "\u{2190}"), ("lceil", "\u{2308}"), ("ldquo", "\u{201c}"),
    ("le", "\u{2264}"), ("lfloor", "\u{230a}"), ("lowast", "\u{2217}"), ("loz", "\u{25ca}"), ("lrm", "\u{200e}"),
    ("lsaquo", "\u{2039}"), ("lsquo", "\u{2018}"), ("macr", "\u{af}"), ("mdash", "\u{2014}"), ("micro", "µ"),
    ("middot", "\u{b7}"), ("minus", "\u{2212}"), ("mu", "μ"), ("nabla", "\u{2207}"), ("nbsp", "\u{a0}"),
    ("ndash", "\u{2013}"), ("ne", "\u{2260}"), ("ni", "\u{220b}"), ("not", "\u{ac}"), ("notin", "\u{2209}"),
    ("nsub", "\u{2284}"), ("ntilde", "ñ"), ("nu", "ν"), ("oacute", "ó"), ("ocirc", "ô"), ("oelig", "œ"),
    ("ograve", "ò"), ("oline", "\u{203e}"), ("omega", "ω"), ("omicron", "ο"), ("oplus", "\u{2295}"), ("or", "\u{2228}"),
    ("ordf", "ª"), ("ordm", "º"), ("oslash", "ø"), ("otilde", "õ"), ("otimes", "\u{2297}"), ("ouml", "ö"),
    ("para", "\u{b6}"), ("part", "\u{2202}"), ("permil", "\u{2030}"), ("perp", "\u{22a5}"), ("phi", "φ"), ("pi", "π"),
    ("piv", "ϖ"), ("plusmn", "\u{b1}"), ("pound", "\u{a3}"), ("prime", "\u{2032}"), ("prod", "\u{220f}"),
    ("prop", "\u{221d}"), ("psi", "ψ"), ("rArr", "\u{21d2}"), ("radic", "\u{221a}"), ("rang", "\u{27e9}"),
    ("raquo", "\u{bb}"), ("rarr", "\u{2192}"), ("rceil", "\u{2309}"), ("rdquo", "\u{201d}"), ("real", "\u{211c}"),
    ("reg", "\u{ae}"), ("rfloor", "\u{230b}"), ("rho", "ρ"), ("rlm", "\u{200f}"), ("rsaquo", "\u{203a}"),
    ("rsquo", "\u{2019}"), ("sbquo", "\u{201a}"), ("scaron", "š"), ("sdot", "\u{22c5}"), ("sect", "\u{a7}"),
    ("shy", "\u{ad}"), ("sigma", "σ"), ("sigmaf", "ς"), ("sim", "\u{223c}"), ("spades", "\u{2660}"),
    ("sub", "\u{2282}"), ("sube", "\u{2286}"), ("sum", "\u{2211}"), ("sup", "\u{2283}"), ("sup1", "\u{b9}"),
    ("sup2", "\u{b2}"), ("sup3", "\u{b3}"), ("supe", "\u{2287}"), ("szlig", "ß"), ("tau", "τ"), ("there4", "\u{2234}"),
    ("theta", "θ"), ("thetasym", "ϑ"), ("thinsp", "\u{2009}"), ("thorn", "þ"), ("tilde", "\u{2dc}"),
    ("times", "\u{d7}"), ("trade", "\u{2122}"), ("uArr", "\u{21d1}"), ("uacute", "ú"), ("uarr", "\u{2191}"),
    ("ucirc", "û"), ("ugrave", "ù"), ("uml", "\u{a8}"), ("upsih", "ϒ"), ("upsilon", "υ"), ("uuml", "ü"),
    ("weierp", "\u{2118}"), ("xi", "ξ"), ("yacute", "ý"), ("yen", "\u{a5}"), ("yuml", "ÿ"), ("zeta", "ζ"),
    ("zwj", "\u{200d}"), ("zwnj", "\u{200c}"),
];

#[cfg(test)]
mod tests {
    use super::{ENTITIES, without_html_entities};

    #[test]
    fn only_htmls_own_entities_are_replaced_and_only_in_text_and_attributes() {
        let kept = "&lt;&#160;&nbsp &unknown;&amp;nbsp;<!--&copy;--><![CDATA[&copy;]]>";
        assert_eq!(without_html_entities(kept), None);
        let repaired = without_html_entities(&format!("<a title='&Aring;'>&nbsp;{kept}&euro;</a>"));
        assert_eq!(repaired.unwrap(), format!("<a title='Å'>\u{a0}{kept}€</a>"));
        assert!(ENTITIES.is_sorted());
    }
}
