//! Reads runs of vertices and triangles that are written in the usual way, several times as fast as the XML parser.
//! It stops at anything else, such as a colour, a prefix or the end of a chunk, and leaves that to the parser.

/// Takes tags such as `<vertex x="1" y="2" z="3"/>` from the start of the text.
pub fn take_vertices(text: &mut &[u8], positions: &mut Vec<[f64; 3]>) {
    let number = |value: &[u8]| str::from_utf8(value).ok()?.parse().ok();
    while let Some((position, rest)) = tag(text, [b"<vertex x=\"", b" y=\"", b" z=\""], number) {
        positions.push(position);
        *text = rest;
    }
}

/// Takes tags such as `<triangle v1="0" v2="1" v3="2"/>` from the start of the text.
pub fn take_triangles(text: &mut &[u8], triangles: &mut Vec<[u32; 3]>) {
    while let Some((corners, rest)) = tag(text, [b"<triangle v1=\"", b" v2=\"", b" v3=\""], index) {
        triangles.push(corners);
        *text = rest;
    }
}

/// The three values of a tag, and the text after it. `leads` are the bytes that come before each value.
#[inline]
fn tag<'a, T>(text: &'a [u8], leads: [&[u8]; 3], read: impl Fn(&[u8]) -> Option<T>) -> Option<([T; 3], &'a [u8])> {
    let mut rest = text.trim_ascii_start();
    let mut value_after = |lead: &[u8]| {
        let start = rest.strip_prefix(lead)?;
        let length = start.iter().position(|&byte: &u8| byte == b'"')?;
        rest = &start[length + 1..];
        read(&start[..length])
    };
    let values = [value_after(leads[0])?, value_after(leads[1])?, value_after(leads[2])?];
    Some((values, rest.trim_ascii_start().strip_prefix(b"/>")?))
}

#[inline]
fn index(digits: &[u8]) -> Option<u32> {
    // Nine digits cannot overflow.
    let is_plain = (1..=9).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    is_plain.then(|| digits.iter().fold(0, |number: u32, digit: &u8| 10 * number + u32::from(digit - b'0')))
}
