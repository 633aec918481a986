//! Light beyond the course's formula: an environment, shadows, occlusion, a floor, and tone mapping.

use crate::error::{Result, require};
use crate::scene::Environment;

/// The most stops of exposure, either way.
const MOST_STOPS: f64 = 32.0;

/// How light that is brighter than white is brought into the picture's range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ToneMapping {
    /// It is clipped.
    #[default]
    None,
    /// Khronos's PBR Neutral, which keeps a product's colours.
    Neutral,
    /// A fit of the film industry's ACES, with more contrast.
    Aces,
}

/// The default is the plain look, which has none of these.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// Light from all round, with its top along the up axis. It replaces the default lights and the ambient term.
    pub environment: Option<Environment>,
    /// Turns the environment anticlockwise round the up axis, in degrees.
    pub environment_turn: f64,
    /// In stops: each one doubles the light.
    pub exposure: f64,
    /// It is applied after the exposure, and before gamma.
    pub tone_mapping: ToneMapping,
    /// Whether lights cast shadows. An environment casts one from its brightest part.
    pub shadows: bool,
    /// Whether ambient light is dimmed where other surfaces are near.
    pub occlusion: bool,
    /// Whether an unseen floor under the model shows its soft shadow.
    pub floor: bool,
    /// Whether a glTF file's own lights shine.
    pub file_lights: bool,
}

impl Look {
    /// A product photograph: the built-in environment, neutral tone mapping, shadows, occlusion and the floor.
    pub fn studio() -> Self {
        Self::studio_under(Some(Environment::studio()))
    }

    /// The studio look with another environment, which spares filtering the built-in one.
    pub(crate) fn studio_under(environment: Option<Environment>) -> Self {
        Self {
            environment,
            tone_mapping: ToneMapping::Neutral,
            shadows: true,
            occlusion: true,
            floor: true,
            ..Self::default()
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let Self { exposure, environment_turn, .. } = *self;
        require!(exposure.abs() <= MOST_STOPS, "exposure runs from -{MOST_STOPS} to {MOST_STOPS}, not to {exposure}");
        require!(environment_turn.is_finite(), "the environment's turn must be finite");
        Ok(())
    }
}
