//! One draw: some triangles, their material and their place.

use std::ops::Range;
use std::sync::Arc;

use glam::{Mat3, Mat4};

use crate::scene::{Map, Material, Mesh, Pass, Slot};
use crate::view::Shading;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Surface(Shading),
    /// Lines or points, each drawn as a quad.
    Stroke(Stroke),
}

/// Which shaders colour a draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Program {
    /// The course's: white lights, and nothing from an earlier pass.
    #[default]
    Course,
    /// Those that also know environments, shadows, tone mapping and glTF's extensions.
    Look,
    /// The floor's and the sky's, which show the background.
    Scenery,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    /// In pixels.
    pub width: f32,
    /// Added to clip-space z, to bring the quad towards the viewer.
    pub depth_bias: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Front,
    Back,
}

/// A range of one mesh's triangles or segments, with one material, in one place.
#[derive(Clone, Debug)]
pub struct Draw {
    pub mesh: Arc<Mesh>,
    pub range: Range<u32>,
    /// The frame-wide numbers of its triangles; a segment has two.
    pub ids: Range<u32>,
    pub material: Arc<Material>,
    /// Whether the material has maps, and the mesh uvs to lay them on by.
    pub is_textured: bool,
    pub shape: Shape,
    pub program: Program,
    pub pass: Pass,
    pub is_sectioned: bool,
    pub modelview: Mat4,
    pub normal_matrix: Mat3,
    /// Whether front faces come out clockwise.
    pub is_mirrored: bool,
    /// The side of its triangles that is left undrawn.
    pub culled: Option<Side>,
    /// The scene's node that it comes from.
    pub node: Option<usize>,
}

impl Draw {
    /// The map in a slot, if the mesh has what it needs to be laid on.
    #[inline]
    pub fn map(&self, slot: Slot) -> Option<&Map> {
        let map = self.material.maps[slot].as_ref().filter(|_| self.is_textured)?;
        let lacks_uvs = map.uses_second_uvs && self.mesh.second_uvs.is_empty();
        let lacks_tangents = Slot::IN_TANGENT_SPACE.contains(&slot) && self.mesh.tangents.is_empty();
        (!lacks_uvs && !lacks_tangents).then_some(map)
    }

    /// Whether its shading needs the mesh's tangents.
    #[inline]
    pub fn uses_tangents(&self) -> bool {
        self.map(Slot::Normal).is_some() || self.map(Slot::ClearcoatNormal).is_some() || self.is_anisotropic()
    }

    #[inline]
    pub fn is_anisotropic(&self) -> bool {
        self.material.extensions.as_ref().is_some_and(|terms| terms.anisotropy > 0.0) && !self.mesh.tangents.is_empty()
    }

    /// Whether it shows the backdrop through itself.
    #[inline]
    pub fn is_glass(&self) -> bool {
        self.program == Program::Look && self.shape != Shape::Surface(Shading::Unlit) && self.material.is_glass()
    }

    /// How much its modelview enlarges the mesh, on average.
    pub fn scale(&self) -> f32 {
        libm::cbrt(self.modelview.as_dmat4().determinant().abs()) as f32
    }

    /// Whether both cover the same samples, at the same depths.
    pub(super) fn covers_like(&self, other: &Self) -> bool {
        let placement = |draw: &Self| (Arc::as_ptr(&draw.mesh), draw.range.clone(), draw.modelview, draw.culled);
        let cutting = |draw: &Self| (draw.pass, draw.material.opacity, draw.material.alpha_cutoff());
        let is_same_map = |slot: Slot| match (self.map(slot), other.map(slot)) {
            (Some(a), Some(b)) => Arc::ptr_eq(&a.texture, &b.texture) && a.lies_like(b),
            (a, b) => a.is_none() && b.is_none(),
        };
        placement(self) == placement(other)
            && cutting(self) == cutting(other)
            && [Slot::Color, Slot::Opacity].into_iter().all(is_same_map)
    }

    /// Whether section planes cut its triangles. A stroke meets them earlier, as a line.
    #[inline]
    pub fn has_sectioned_triangles(&self) -> bool {
        self.is_sectioned && matches!(self.shape, Shape::Surface(_))
    }

    /// The side that is seen of a triangle that goes round this way in the picture.
    #[inline]
    pub fn side_seen(&self, is_clockwise: bool) -> Side {
        if is_clockwise == self.is_mirrored { Side::Front } else { Side::Back }
    }
}
