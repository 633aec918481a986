//! Numbers as C runtimes, Fortran and other locales write them.

use super::text::{quoted, values};

/// How many numbers the text is, if it is only plain decimals between spaces, as nearly every line is.
#[inline]
pub fn count_plain(text: &[u8]) -> Option<usize> {
    let (mut at, mut count) = (0, 0);
    let skip_digits = |at: &mut usize| {
        let start = *at;
        while text.get(*at).is_some_and(u8::is_ascii_digit) {
            *at += 1;
        }
        *at - start
    };
    let skip_one = |at: &mut usize, either: [u8; 2]| {
        let found = text.get(*at).is_some_and(|byte| either.contains(byte));
        *at += usize::from(found);
        found
    };
    while at < text.len() {
        skip_one(&mut at, *b"-+");
        let digits = skip_digits(&mut at) + if skip_one(&mut at, *b"..") { skip_digits(&mut at) } else { 0 };
        if digits == 0 {
            return None;
        }
        if skip_one(&mut at, *b"eE") {
            skip_one(&mut at, *b"-+");
            (skip_digits(&mut at) > 0).then_some(())?;
        }
        (at == text.len() || skip_one(&mut at, *b" \t")).then_some(())?;
        while skip_one(&mut at, *b" \t") {}
        count += 1;
    }
    Some(count)
}

#[derive(Debug, Default)]
pub struct Numbers {
    pub values: Vec<f64>,
    pub has_decimal_commas: bool,
}

pub const DECIMAL_COMMAS: &str = "commas in numbers are read as decimal points";

/// The numbers of a statement, or what is wrong with the first that cannot be read.
pub fn read_all(rest: &[u8]) -> Result<Numbers, String> {
    let text = values(rest);
    let mut words: Vec<&str> = text.split([' ', ';']).map(|word| word.trim_end_matches(',')).collect();
    words.retain(|word| !word.is_empty());
    // `1,2,3` and `0.5,0.25` are lists; `0,5` is a half.
    if let [only] = words[..]
        && (only.matches(',').count() > 1 || only.matches('.').count() > 1)
    {
        words = only.split(',').collect();
    }
    let mut numbers = Numbers::default();
    for word in words {
        let value = read(word).ok_or_else(|| format!("{} is not a number", quoted(word.as_bytes())))?;
        numbers.has_decimal_commas |= word.contains(',');
        numbers.values.push(value);
    }
    Ok(numbers)
}

pub fn read(word: &str) -> Option<f64> {
    if let Ok(value) = word.parse() {
        return Some(value);
    }
    let word = word.to_ascii_lowercase().replace(',', ".");
    let unsigned = word.trim_start_matches(['-', '+']);
    let is_nan_with_payload = unsigned.starts_with("nan(") && unsigned.ends_with(')') || unsigned.starts_with("nan0x");
    if is_nan_with_payload || unsigned.starts_with("1.#") || matches!(unsigned, "nanq" | "nans" | "qnan" | "snan" | "∞")
    {
        return Some(f64::NAN);
    }
    // C's suffix in 1.5f, and Fortran's exponent in 1.5d+00.
    word.strip_suffix('f').unwrap_or(&word).replace('d', "e").parse().ok()
}
