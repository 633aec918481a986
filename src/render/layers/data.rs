//! What the layers hold.

use serde::Serialize;

use crate::view::Matrices;

/// Something that is known of each pixel, besides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Layer {
    /// The distance along the camera's axis, in the model's units.
    Depth,
    /// The unit shading normal in world coordinates, of the side that is seen.
    Normal,
    /// The face's number in its file, from 0.
    Face,
    /// The index into the scene's objects.
    Object,
}

impl Layer {
    /// Every layer.
    pub const ALL: &[Self] = &[Self::Depth, Self::Normal, Self::Face, Self::Object];

    /// Its name in flags and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Depth => "depth",
            Self::Normal => "normal",
            Self::Face => "face",
            Self::Object => "object",
        }
    }
}

/// The layers of one picture, and its camera. A layer is `None` unless it was asked for, and its rows run from the top.
///
/// A layer is taken at the pixels' centres and never averaged. It shows the nearest surface whose opacity is at least a
/// half, and no overlay. Lines and points have a depth and an object, but no normal or face.
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// Width and height.
    pub size: [u32; 2],
    /// The camera, with its intrinsics and extrinsics.
    pub matrices: Matrices,
    /// The distance along the camera's axis, in the model's units; 0 where there is nothing.
    pub depth: Option<Vec<f32>>,
    /// The unit shading normal in world coordinates, of the side that is seen; 0 where there is nothing.
    pub normal: Option<Vec<[f32; 3]>>,
    /// The face's number from 0, in its file or in its own mesh if the file has several; −1 where there is nothing.
    pub face: Option<Vec<i32>>,
    /// The index into [`Scene::objects`](crate::Scene::objects); −1 where there is nothing.
    pub object: Option<Vec<i32>>,
}

impl Layers {
    pub(crate) fn empty(size: [u32; 2], matrices: Matrices) -> Self {
        Self { size, matrices, depth: None, normal: None, face: None, object: None }
    }
}

impl std::fmt::Debug for Layers {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Layers({}x{})", self.size[0], self.size[1])
    }
}

/// What each of the [`Layers`] has in one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[allow(missing_docs)]
#[non_exhaustive]
pub struct LayerPixel {
    pub depth: f32,
    pub normal: [f32; 3],
    pub face: i32,
    pub object: i32,
}

impl LayerPixel {
    pub(crate) const NOTHING: Self = Self { depth: 0.0, normal: [0.0; 3], face: -1, object: -1 };
}
