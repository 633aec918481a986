//! The values that the fields of a [`View`](super::View) take.

use glam::{DVec3, DVec4};

use crate::picture::Rgba;

/// Where the lighting formula is evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Shading {
    /// At each vertex; the colour is interpolated.
    Gouraud,
    /// At each fragment, from the interpolated normal.
    #[default]
    Phong,
    /// At each fragment, in bands, with an outline.
    Toon,
    /// With each face's own normal.
    Flat,
    /// Not at all: the world normal as a colour.
    Normals,
    /// Not at all: the surface's own colour.
    Unlit,
}

/// The model of the highlight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Specular {
    /// The reflected light against the direction to the eye.
    #[default]
    Phong,
    /// The normal against the half-way vector.
    Blinn,
}

/// The matrix that normals are transformed by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum NormalMatrix {
    /// The inverse transpose of the modelview.
    #[default]
    Correct,
    /// The modelview itself: the classic bug.
    Naive,
}

/// How lit colours become bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Gamma {
    /// Encoded as sRGB.
    #[default]
    Srgb,
    /// As they are.
    None,
}

/// Samples in each pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Samples {
    /// At the centre.
    #[cfg_attr(feature = "cli", value(name = "1"))]
    One = 1,
    /// At the four standard positions, for smooth edges.
    #[default]
    #[cfg_attr(feature = "cli", value(name = "4"))]
    Four = 4,
}

/// What shows where nothing is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// These red, green and blue bytes.
    Color([u8; 3]),
    /// 0, 0, 0, 0.
    Transparent,
    /// The environment of the view's [`Look`](super::Look), which must have one.
    Environment,
}

impl Default for Background {
    fn default() -> Self {
        Self::Color([0x38, 0x40, 0x4e])
    }
}

impl Background {
    pub(crate) fn bytes(self) -> Rgba {
        match self {
            Self::Color([r, g, b]) => [r, g, b, 255],
            Self::Transparent => [0; 4],
            // The sky is drawn over this.
            Self::Environment => [0, 0, 0, 255],
        }
    }
}

/// The panes of a picture, from left to right. Each has the view's size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Layout {
    /// The camera's picture alone.
    #[default]
    Single,
    /// Gouraud, Phong and toon.
    Shadings,
    /// The camera's picture, and a view of the camera itself: an azimuth and elevation round it, and a zoom on VRP.
    Observer([f64; 3]),
}

impl Layout {
    /// The observer at its usual place, to the camera's right and a little above.
    pub const OBSERVER: Self = Self::Observer([48.0, 18.0, 1.0]);

    pub(crate) fn panes(self) -> u32 {
        match self {
            Self::Single => 1,
            Self::Observer(_) => 2,
            Self::Shadings => 3,
        }
    }
}

/// A white light without fall-off, in world coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// A position (w = 1), or a direction towards the light (w = 0).
    pub place: DVec4,
    /// What its diffuse and specular terms are multiplied by.
    pub strength: f64,
}

impl Light {
    /// The default rig in eye space: a key from the upper left, a fill from the right and a rim from behind.
    pub(crate) const RIG: [Self; 3] = [
        Self { place: DVec4::new(-0.5, 0.62, 0.6, 0.0), strength: 0.92 },
        Self { place: DVec4::new(0.55, -0.25, 0.8, 0.0), strength: 0.15 },
        Self { place: DVec4::new(0.7, 0.4, -0.6, 0.0), strength: 0.35 },
    ];

    /// A light infinitely far away in this direction.
    pub fn directional(towards: DVec3) -> Self {
        Self { place: towards.extend(0.0), strength: 1.0 }
    }

    /// A light at this position.
    pub fn point(position: DVec3) -> Self {
        Self { place: position.extend(1.0), strength: 1.0 }
    }
}

/// Lines drawn with the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Overlays", about = None, long_about = None))]
#[non_exhaustive]
pub struct Overlays {
    /// A grid on the ground under the model.
    #[cfg_attr(feature = "cli", arg(long))]
    pub grid: bool,
    /// The directions of the world's axes, in a corner.
    #[cfg_attr(feature = "cli", arg(long))]
    pub axes: bool,
    /// The edges of the polygons.
    #[cfg_attr(feature = "cli", arg(long))]
    pub edges: bool,
    /// The bounding box.
    #[cfg_attr(feature = "cli", arg(long))]
    pub bounds: bool,
    /// Normals as the normal matrix leaves them: red where they are no longer perpendicular.
    #[cfg_attr(feature = "cli", arg(long))]
    pub normals: bool,
    /// The axes' vanishing points, and the ground's horizon.
    #[cfg_attr(feature = "cli", arg(long))]
    pub vanishing_points: bool,
}

/// Which side of the faces is left undrawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Cull {
    /// The back of single-sided materials, and of faces that lie back to back.
    #[default]
    Auto,
    /// Neither.
    None,
    /// The back, which looks into a room through its near walls.
    Back,
    /// The front.
    Front,
}

/// How a texel shows when it is larger than a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum TextureFilter {
    /// As the file says; linear if it does not.
    #[default]
    Auto,
    /// Blended with its neighbours.
    Linear,
    /// As a square, for pixel art.
    Nearest,
}

/// How metallic-roughness materials are lit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Reflection {
    /// By their own formula.
    #[default]
    Auto,
    /// The course's way, with a Ks and an Ns that suit them.
    Course,
}
