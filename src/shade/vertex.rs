//! The vertex stage: from the mesh to eye space, and on to clip space.

use glam::Mat3;

use super::real::Real;
use super::vector::{Vector, Vector4};
use crate::frame::{Draw, Frame};

/// What is the same for every vertex and fragment of a draw.
#[derive(Clone, Copy)]
pub struct Uniforms<'a> {
    pub frame: &'a Frame,
    pub draw: &'a Draw,
}

/// A vertex in eye space.
#[derive(Clone, Copy)]
pub struct Vertex<R: Real> {
    /// In the mesh, where its uvs, colour and tangent are.
    pub index: R::Index,
    pub position: Vector<R>,
    pub normal: Vector<R>,
}

/// Where a function takes a `kind`, any number will do: it only says whether to work on one vertex or on several.
impl Uniforms<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn eye_position<R: Real>(self, position: Vector<R>) -> Vector<R> {
        position.transformed_point(&self.draw.modelview).xyz()
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn clip_position<R: Real>(self, eye_position: Vector<R>) -> Vector4<R> {
        eye_position.transformed_point(&self.frame.clip_from_eye)
    }

    /// A normal that a flattening matrix has taken to nothing stays zero; `lighting::facing` deals with it.
    #[cfg_attr(optimized, inline(always))]
    pub fn eye_normal<R: Real>(self, normal: Vector<R>) -> Vector<R> {
        normal.transformed(&self.draw.normal_matrix).unit_or_zero(1e-12)
    }

    /// A tangent lies in the surface, so it moves with the modelview itself. Its w says which way +v lies.
    #[cfg_attr(optimized, inline(always))]
    pub fn eye_tangent<R: Real>(self, kind: R, vertex: &R::Index) -> Vector4<R> {
        let tangent = Vector4::from(kind.fetch(&self.draw.mesh.tangents, vertex));
        let direction = tangent.xyz().transformed(&Mat3::from_mat4(self.draw.modelview)).unit_or_zero(1e-36);
        direction.extend(if self.draw.is_mirrored { -tangent.w } else { tangent.w })
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn vertex<R: Real>(self, kind: R, index: &R::Index) -> Vertex<R> {
        let mesh = &self.draw.mesh;
        let position = self.eye_position(Vector4::from(kind.fetch(&mesh.positions, index)).xyz());
        Vertex {
            index: *index,
            position,
            normal: self.eye_normal(Vector4::from(kind.fetch(&mesh.normals, index)).xyz()),
        }
    }

    /// The clip position alone.
    #[cfg_attr(optimized, inline(always))]
    pub fn project<R: Real>(self, kind: R, index: &R::Index) -> Vector4<R> {
        self.clip_position(self.eye_position(Vector4::from(kind.fetch(&self.draw.mesh.positions, index)).xyz()))
    }
}

/// The divide by w, and the viewport: x and y in pixels from the top left, and depth.
#[cfg_attr(optimized, inline(always))]
pub fn to_window<R: Real>(clip: Vector4<R>, [width, height]: [f32; 2]) -> Vector<R> {
    let normalised = clip.xyz() * (clip.w.constant(1.0) / clip.w);
    Vector {
        x: normalised.x * (width / 2.0) + width / 2.0,
        y: normalised.y * (-height / 2.0) + height / 2.0,
        z: normalised.z,
    }
}
