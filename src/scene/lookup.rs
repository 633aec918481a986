//! Finding one of a model's animations, cameras, scenes, variants or plates by the name or number that the user gave.

use crate::error::{Error, Result};

/// How many items an error lists.
const MOST_LISTED: usize = 40;

/// A number is tried before a name, so that every item can be reached whatever the others are called. The error lists
/// the items, and calls each a `what`.
pub fn find_listed(what: &str, names: &[&str], wanted: &str) -> Result<usize> {
    let numbered = wanted.parse().ok().filter(|&number: &usize| number < names.len());
    let named = || names.iter().position(|&name: &&str| name == wanted);
    let unknown = || Error::Invalid(format!("there is no {what} `{wanted}`; the model has {}", listing(names, 0)));
    numbered.or_else(named).ok_or_else(unknown)
}

/// The index of a plate. Plates are numbered from 1, as in a slicer, and a model that has none is all on the first.
pub fn find_plate(plates: &[String], wanted: &str) -> Result<usize> {
    let names: Vec<&str> = if plates.is_empty() { vec![""] } else { plates.iter().map(String::as_str).collect() };
    let numbered = wanted.parse().ok().filter(|number: &usize| (1..=names.len()).contains(number));
    let named = || names.iter().position(|&name: &&str| name == wanted);
    let unknown = || Error::Invalid(format!("there is no plate `{wanted}`; the model has {}", listing(&names, 1)));
    numbered.map(|number: usize| number - 1).or_else(named).ok_or_else(unknown)
}

fn listing(names: &[&str], first_number: usize) -> String {
    if names.is_empty() {
        return "none".into();
    }
    let entry = |(number, &name): (usize, &&str)| match name {
        "" => number.to_string(),
        name => format!("{number} `{name}`"),
    };
    let mut entries: Vec<String> = (first_number..).zip(names).take(MOST_LISTED).map(entry).collect();
    if names.len() > MOST_LISTED {
        entries.push(format!("and {} more", names.len() - MOST_LISTED));
    }
    entries.join(", ")
}
