//! Mends the mistakes of syntax that exporters make when they write JSON by printing it.

/// Puts quotes round bare words such as `NaN` and `-inf`, drops a comma that ends a list or object, and escapes the
/// stray backslashes and control characters in strings. Lines keep their numbers, unless a string spans several.
pub fn repaired(json: &str) -> String {
    let is_space = |c: char| c.is_ascii_whitespace();
    let ends_word = |c: char| is_space(c) || "{}[],:\"".contains(c);
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(first) = rest.chars().next() {
        let length = if ends_word(first) { 1 } else { rest.find(ends_word).unwrap_or(rest.len()) };
        let token;
        (token, rest) = rest.split_at(length);
        match first {
            '"' => rest = copy_string(rest, &mut mended),
            ',' if rest.trim_start_matches(is_space).starts_with([']', '}']) => mended.push(' '),
            _ if ends_word(first) || serde_json::from_str::<serde::de::IgnoredAny>(token).is_ok() => mended += token,
            _ => mended += &format!("\"{token}\""),
        }
    }
    mended
}

/// Copies a string whose opening quote has been passed, and returns what follows its closing quote.
fn copy_string<'a>(text: &'a str, mended: &mut String) -> &'a str {
    mended.push('"');
    let mut rest = text.chars();
    while let Some(c) = rest.next() {
        match c {
            '\\' if starts_with_escape(rest.as_str()) => mended.extend([c].into_iter().chain(rest.next())),
            '\\' => mended.push_str("\\\\"),
            ..' ' => mended.push_str(&format!("\\u{:04x}", u32::from(c))),
            _ => mended.push(c),
        }
        if c == '"' {
            break;
        }
    }
    rest.as_str()
}

/// Whether JSON allows the text to follow a backslash.
fn starts_with_escape(text: &str) -> bool {
    match text.as_bytes() {
        [b'u', digits @ ..] => digits.get(..4).is_some_and(|code: &[u8]| code.iter().all(u8::is_ascii_hexdigit)),
        _ => text.starts_with(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']),
    }
}
