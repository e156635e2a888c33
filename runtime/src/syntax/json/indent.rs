//! Lays JSON out for people.

/// Indents JSON that has no white space.
pub fn indent(compact: &str) -> String {
    let (mut out, mut depth) = (String::with_capacity(compact.len() * 2), 0_usize);
    let (mut in_string, mut escaped) = (false, false);
    let new_line = |out: &mut String, depth| out.extend(std::iter::once("\n").chain(std::iter::repeat_n("  ", depth)));
    for c in compact.chars() {
        if !in_string && matches!(c, '}' | ']') {
            depth = depth.saturating_sub(1);
            new_line(&mut out, depth);
        }
        out.push(c);
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = true,
            '"' => in_string = !in_string,
            _ if in_string => {}
            ':' => out.push(' '),
            '{' | '[' | ',' => {
                depth += usize::from(c != ',');
                new_line(&mut out, depth);
            }
            _ => {}
        }
    }
    out
}
