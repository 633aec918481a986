//! The finished images of earlier passes, which shading reads as it reads a texture.

use std::sync::Arc;

use glam::Mat4;

use crate::scene::Map;

/// Each is absent until its pass has been drawn, and in a view that needs none.
#[derive(Clone, Debug, Default)]
pub struct Images {
    /// One for each of the look's shadow lookups.
    pub shadow_maps: Vec<Arc<DepthMap>>,
    pub occlusion: Option<Arc<OcclusionImage>>,
    pub backdrop: Option<Backdrop>,
}

/// Depths as the back ends store them, row by row: 1 at the near plane, and 0 at the far one or where there is nothing.
pub struct DepthMap {
    pub size: [u32; 2],
    pub depths: Vec<f32>,
}

/// How open each point that the camera sees is to ambient light.
pub struct OcclusionImage {
    /// At least 2 each way.
    pub size: [u32; 2],
    /// Row by row: the openness from 0 to 1, and the z in eye space of the surface that it belongs to.
    pub texels: Vec<[f32; 2]>,
    /// To homogeneous coordinates in texels, from the top left.
    pub image_from_eye: Mat4,
    /// The width of a texel in eye space, where the homogeneous w is 1.
    pub texel_size: f32,
}

/// What lies behind glass. Its colours are linear and premultiplied, and it is clear where there is nothing.
#[derive(Clone, Debug)]
pub struct Backdrop {
    pub map: Map,
    /// It stays right when the frame is cropped.
    pub clip_from_eye: Mat4,
    /// The light that a texel of 1 stands for.
    pub white: f32,
}

impl std::fmt::Debug for DepthMap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "DepthMap({:?})", self.size)
    }
}

impl std::fmt::Debug for OcclusionImage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "OcclusionImage({:?})", self.size)
    }
}
