//! An animation, and finding one by its name or number.

use super::curve::Curve;
use crate::error::{Error, Result};

/// How many animations an error lists.
const MOST_LISTED: usize = 40;

/// One of a glTF file's animations. [`View::play`](crate::View::play) chooses it.
#[derive(Debug)]
pub struct Animation {
    pub(crate) name: String,
    pub(crate) tracks: Vec<Track>,
}

/// How one property of one bone changes.
#[derive(Debug)]
pub struct Track {
    pub bone: usize,
    pub property: Property,
    pub curve: Curve,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    MorphWeights,
}

impl Animation {
    /// Its name in the file. That may be empty, or another animation's too.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// In seconds, from 0 to its last key.
    pub fn duration(&self) -> f64 {
        self.tracks.iter().map(|track: &Track| track.curve.end()).fold(0.0, f64::max)
    }
}

/// A number is tried before a name, so that every animation can be reached whatever the others are called.
pub fn find_animation(animations: &[&Animation], wanted: &str) -> Result<usize> {
    let numbered = wanted.parse().ok().filter(|&number: &usize| number < animations.len());
    let named = || animations.iter().position(|animation: &&Animation| animation.name == wanted);
    let unknown = || Error::Invalid(format!("there is no animation `{wanted}`; {}", listing(animations)));
    numbered.or_else(named).ok_or_else(unknown)
}

fn listing(animations: &[&Animation]) -> String {
    if animations.is_empty() {
        return "the model has none".into();
    }
    let entry = |(number, animation): (usize, &&Animation)| match animation.name() {
        "" => number.to_string(),
        name => format!("{number} `{name}`"),
    };
    let mut entries: Vec<String> = animations.iter().enumerate().take(MOST_LISTED).map(entry).collect();
    if animations.len() > MOST_LISTED {
        entries.push(format!("and {} more", animations.len() - MOST_LISTED));
    }
    format!("the model has {}", entries.join(", "))
}
