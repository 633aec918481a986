//! Finding one of a model's animations, cameras, scenes or variants by the name or number that the user gave.

use crate::error::{Error, Result};

/// How many items an error lists.
const MOST_LISTED: usize = 40;

/// A number is tried before a name, so that every item can be reached whatever the others are called. The error lists
/// the items, and calls each a `what`.
pub fn find_listed(what: &str, names: &[&str], wanted: &str) -> Result<usize> {
    let numbered = wanted.parse().ok().filter(|&number: &usize| number < names.len());
    let named = || names.iter().position(|&name: &&str| name == wanted);
    let unknown = || Error::Invalid(format!("there is no {what} `{wanted}`; the model has {}", listing(names)));
    numbered.or_else(named).ok_or_else(unknown)
}

fn listing(names: &[&str]) -> String {
    if names.is_empty() {
        return "none".into();
    }
    let entry = |(number, &name): (usize, &&str)| match name {
        "" => number.to_string(),
        name => format!("{number} `{name}`"),
    };
    let mut entries: Vec<String> = names.iter().enumerate().take(MOST_LISTED).map(entry).collect();
    if names.len() > MOST_LISTED {
        entries.push(format!("and {} more", names.len() - MOST_LISTED));
    }
    entries.join(", ")
}
