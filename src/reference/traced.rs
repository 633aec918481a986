//! What `trace` says of a fragment.

use serde::Serialize;

use crate::picture::Rgba;
use crate::shade::{TracedMap, TracedMetal, TracedTerm};

/// The part of one triangle, line or point that falls in the traced pixel.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TracedFragment {
    /// The model's file, or an overlay's name in angle brackets.
    pub file: String,
    /// The line of its `f`, `l` or `p` statement; `None` for an overlay, or in a file that has no lines.
    pub line: Option<u32>,
    /// In such a file, what it is there: `facet 12`, say.
    pub element: Option<String>,
    /// The glTF node that holds it.
    pub node: Option<String>,
    /// Whether it has a share in the pixel's colour.
    pub visible: bool,
    /// The name of its material.
    pub material: String,
    /// Whether its front is seen; a back face is lit with the normal reversed.
    pub front_facing: bool,
    /// The samples that it covers, counted from 0.
    pub samples: Vec<usize>,
    /// At one of them, from 0 at the near plane to 1 at the far one.
    pub depth: f64,
    /// The point that is seen, in world coordinates.
    pub world: [f64; 3],
    /// Three for a triangle, two for a line or point.
    pub vertices: Vec<TracedVertex>,
    /// What is left after each clip plane.
    pub clipping: Vec<ClipStage>,
    /// The perspective-correct weight of each vertex at the pixel's centre.
    pub barycentrics: Vec<f32>,
    /// The unit normal in eye space, on the side that is seen; `None` for a line or point.
    pub normal: Option<[f32; 3]>,
    /// The same before the normal map, if there is one.
    pub unmapped_normal: Option<[f32; 3]>,
    /// The vertices' interpolated colour and alpha, if they have any and the shading interpolates it.
    pub vertex_color: Option<[f32; 4]>,
    /// Each map that was read at the pixel.
    pub maps: Vec<TracedMap>,
    /// The texture coordinates, if the material has a texture.
    pub uv: Option<[f32; 2]>,
    /// The filtered colour map there, in linear light, and the alpha of the opacity map or its own.
    pub texel: Option<[f32; 4]>,
    /// The terms of the lighting formula, unless the shading has none.
    pub lighting: Option<Lighting>,
    /// What the look and the material's extensions add to the formula, in the order in which it is worked out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub look: Vec<TracedTerm>,
    /// One for each light that casts shadows.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub shadows: Vec<TracedShadow>,
    /// The colour before it is tone mapped, clamped and encoded: the sum of the terms.
    pub linear: [f32; 3],
    /// The material's opacity times the texture's.
    pub opacity: f32,
    /// The bytes that it comes to, with straight alpha.
    pub color: Rgba,
}

/// How much of one light reaches a fragment, and what is in its way.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TracedShadow {
    /// The light's index among the lights, or `None` for the environment's key light.
    pub light: Option<usize>,
    /// From 0, in full shadow, to 1.
    pub visibility: f32,
    /// The face that takes most of the light away, if any does.
    pub blocker: Option<Blocker>,
}

/// A face that stands between a fragment and a light. Its place is given as a fragment's is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Blocker {
    /// The model's file.
    pub file: String,
    /// The line of its `f` statement; `None` in a file that has no lines.
    pub line: Option<u32>,
    /// In such a file, what it is there.
    pub element: Option<String>,
    /// The glTF node that holds it.
    pub node: Option<String>,
    /// The point of it that the light meets, in world coordinates.
    pub world: [f64; 3],
}

/// A vertex in each space that it passes through.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TracedVertex {
    /// As in the file.
    pub model: [f64; 3],
    /// After the modelview matrix.
    pub eye: [f64; 3],
    /// After the projection matrix, with z as the course has it.
    pub clip: [f32; 4],
    /// After the divide by w.
    pub normalised: [f32; 3],
    /// In pixels from the top left, and depth from 0 to 1.
    pub window: [f32; 3],
    /// Its lit colour, under Gouraud shading.
    pub color: Option<[f32; 3]>,
}

/// The polygon, or line, after one plane.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClipStage {
    /// `near`, `far`, `left`, `right`, `bottom`, `top`, or `section` and its number.
    pub plane: String,
    /// Whether this plane changed it.
    pub cuts: bool,
    /// Its corners in clip space.
    pub polygon: Vec<[f32; 4]>,
}

/// Linear colours whose sum is the fragment's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lighting {
    /// Ke.
    pub emission: [f32; 3],
    /// The ambient light times Ka.
    pub ambient: [f32; 3],
    /// Kd times the sum of n·l.
    pub diffuse: [f32; 3],
    /// Ks times the sum of the highlights.
    pub specular: [f32; 3],
    /// Each light's n·l and highlight, times its strength. Empty under Gouraud shading, which lights the vertices.
    pub lights: Vec<[f32; 2]>,
    /// The material's Ka, Kd and Ks, before its maps and the vertex colour multiply them.
    pub material: [[f32; 3]; 3],
    /// The terms of a metallic-roughness material. Its `lights` are each one's diffuse and specular share.
    pub metal: Option<TracedMetal>,
    /// Under toon shading: the sums of n·l and of the highlights, then the band and the highlight that they come to.
    pub banding: Option<[[f32; 2]; 2]>,
}
