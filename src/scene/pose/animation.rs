//! An animation, and what a view plays.

use super::curve::Curve;

/// One of a glTF or FBX file's animations. [`View::play`](crate::View::play) chooses it.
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

/// What a view's time runs through.
#[derive(Clone, Copy, Debug)]
pub enum Play<'a> {
    One(&'a Animation),
    /// Every animation, on one clock that runs for as many seconds as the longest. Shorter ones hold their last keys.
    All {
        duration: f64,
    },
}

impl Play<'_> {
    /// What asks for every animation, unless one has this name.
    pub const ALL: &'static str = "all";

    #[cfg(feature = "viewer")]
    pub fn duration(self) -> f64 {
        match self {
            Self::One(animation) => animation.duration(),
            Self::All { duration } => duration,
        }
    }
}
