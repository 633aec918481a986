//! From the id of a pixel's triangle to its depth, normal, face and object.

use glam::{DMat3, DVec3, Mat3, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::data::LayerPixel;
use crate::frame::{Derivative, Draw, Frame, Shape, Side};
use crate::picture::Rgba;
use crate::scene::{FaceNumbers, Scene, Slot};
use crate::shade::{Fragment, Real, Uniforms, Vector, Vector4, Weights, map_normal, new_point};
use crate::view::Shading;

/// A frame of ids, and what it takes to read them.
pub struct Surfaces<'a> {
    scene: &'a Scene,
    frame: &'a Frame,
    /// The view's own. It decides which normal is the shading normal.
    shading: Shading,
    world_from_eye: Mat3,
    /// For each draw. It is empty unless faces are wanted.
    faces: Vec<FaceNumbers<'a>>,
    /// Where each name is among the scene's objects. It is empty unless objects are wanted.
    objects: FxHashMap<&'a str, i32>,
}

/// A triangle, line or point in the frame.
pub struct Surface<'a> {
    all: &'a Surfaces<'a>,
    uniforms: Uniforms<'a>,
    draw_index: usize,
    /// Its index among the mesh's triangles, or among its segments.
    primitive: u32,
    /// A segment repeats its end as the third.
    vertices: [u32; 3],
    in_eye_space: [Vector<f32>; 3],
    in_clip_space: [Vector4<f32>; 3],
}

impl<'a> Surfaces<'a> {
    pub fn new(scene: &'a Scene, frame: &'a Frame, shading: Shading) -> Self {
        let (faces, objects) = Default::default();
        Self { scene, frame, shading, world_from_eye: frame.world_from_eye(), faces, objects }
    }

    pub fn number_faces(&mut self) {
        self.faces = self.frame.draws.iter().map(|draw| FaceNumbers::of(&draw.mesh)).collect();
    }

    pub fn number_objects(&mut self) {
        self.objects = self.scene.objects().into_iter().zip(0..).collect();
    }

    /// What a pixel of the frame shows, if anything.
    #[inline]
    pub fn get(&self, pixel: Rgba) -> Option<Surface<'_>> {
        let id = u32::from_le_bytes(pixel);
        let draw_index = (id < self.frame.triangle_count()).then(|| self.frame.draw_of(id))?;
        let draw = &self.frame.draws[draw_index];
        let (uniforms, place) = (Uniforms { frame: self.frame, draw }, id - draw.ids.start);
        let (primitive, vertices) = if is_triangle(draw) {
            let triangle = draw.range.start + place;
            (triangle, draw.mesh.triangles[triangle as usize])
        } else {
            let segment = draw.range.start + place / 2;
            let [start, end] = draw.mesh.segments[segment as usize];
            (segment, [start, end, end])
        };
        let placed = |vertex: u32| uniforms.eye_position(Vector4::from(draw.mesh.positions[vertex as usize]).xyz());
        let in_eye_space @ [a, b, c] = [placed(vertices[0]), placed(vertices[1]), placed(vertices[2])];
        let in_clip_space = [uniforms.clip_position(a), uniforms.clip_position(b), uniforms.clip_position(c)];
        Some(Surface { all: self, uniforms, draw_index, primitive, vertices, in_eye_space, in_clip_space })
    }
}

fn is_triangle(draw: &Draw) -> bool {
    matches!(draw.shape, Shape::Surface(_))
}

/// Each `place` is a pixel's centre, in pixels from the top left.
impl Surface<'_> {
    pub fn pixel(&self, place: [f32; 2]) -> LayerPixel {
        LayerPixel { depth: self.depth(place), normal: self.normal(place), face: self.face(), object: self.object() }
    }

    /// It is interpolated from the corners, which is far more exact than undoing the depth buffer's projection.
    #[inline(always)]
    pub fn depth(&self, place: [f32; 2]) -> f32 {
        let Uniforms { frame, draw } = self.uniforms;
        let corners @ [a, b, c] = [-self.in_eye_space[0].z, -self.in_eye_space[1].z, -self.in_eye_space[2].z];
        let weights = match is_triangle(draw) {
            true => Weights::at(&self.in_clip_space, place, frame.extent()),
            false => Weights([0.0, self.along_segment(place), 0.0]),
        };
        // Snapping can give a triangle a pixel that it just misses. Seen edge-on, its plane is then far from the triangle.
        let depth = weights.mix(corners).at_least(a.at_most(b).at_most(c)).at_most(a.at_least(b).at_least(c));
        (f64::from(depth) + frame.eye_shift) as f32
    }

    /// The share of the way from the segment's start to its end at which it passes nearest to the place in the picture.
    fn along_segment(&self, [x, y]: [f32; 2]) -> f32 {
        let [width, height] = self.uniforms.frame.extent();
        // This is an end's offset from the place in pixels, times its w. It is linear along the segment.
        let offset = |end: Vector4<f32>| {
            glam::vec2((end.x + end.w) * width / 2.0 - x * end.w, (end.w - end.y) * height / 2.0 - y * end.w)
        };
        let [start, end, _] = self.in_clip_space;
        let direction = offset(end) * start.w - offset(start) * end.w;
        let (before, after) = (-offset(start).dot(direction), offset(end).dot(direction));
        if (before + after).is_normal() { before / (before + after) } else { 0.0 }
    }

    /// The normal that the fragment stage lights, taken back to the world.
    pub fn normal(&self, place: [f32; 2]) -> [f32; 3] {
        let (uniforms @ Uniforms { frame, draw }, vertices) = (self.uniforms, &self.vertices);
        if !is_triangle(draw) {
            return LayerPixel::NOTHING.normal;
        }
        let stored = match self.all.shading {
            Shading::Flat => [draw.mesh.area_normal(vertices).normalize_or_zero().as_vec3(); 3],
            _ => vertices.map(|vertex| draw.mesh.normal(vertex)),
        };
        let normals = stored.map(|Vec3 { x, y, z }| uniforms.eye_normal(Vector { x, y, z }));
        let (corners, is_front) = (self.in_clip_space, self.side_seen() == Side::Front);
        let weights = Weights::at(&corners, place, frame.extent());
        let mut normal = weights.mix3(normals);
        // Gouraud shading reads the normal map only at the vertices.
        if draw.map(Slot::Normal).is_some() && self.all.shading != Shading::Gouraud {
            let derivatives = [Derivative::Fine; 2];
            let fragment = Fragment { corners, vertices, is_front, place, threshold_shift: 0.0, derivatives };
            let tangent = weights.mix4(vertices.map(|vertex| uniforms.eye_tangent(1.0, &vertex)));
            normal = map_normal(&fragment.sampler(uniforms, weights), normal, tangent, &mut None);
        }
        let point = new_point(frame, weights.mix3(self.in_eye_space), normal, is_front);
        (self.all.world_from_eye * Vec3::from(point.normal.first())).into()
    }

    fn side_seen(&self) -> Side {
        let draw = self.uniforms.draw;
        // The sign of this determinant says which way round the corners go, even if one is behind the eye.
        let xyw = |corner: Vector4<f32>| DVec3::from(Vec4::from(corner.to_array()).with_z(corner.w).truncate());
        let [a, b, c] = self.in_clip_space.map(xyw);
        match draw.culled {
            Some(Side::Back) => Side::Front,
            Some(Side::Front) => Side::Back,
            None => draw.side_seen(DMat3::from_cols(a, b - a, c - a).determinant() < 0.0),
        }
    }

    pub fn face(&self) -> i32 {
        let numbers = self.all.faces.get(self.draw_index).filter(|_| is_triangle(self.uniforms.draw));
        numbers.and_then(|numbers| numbers.get(self.primitive)).map_or(LayerPixel::NOTHING.face, |face| face as i32)
    }

    /// It is the node that holds the mesh, if that has a name, since the nodes tell a mesh's instances apart.
    pub fn object(&self) -> i32 {
        let draw = self.uniforms.draw;
        let node = draw.node.map(|node| &self.all.scene.nodes[node].name).filter(|name| !name.is_empty());
        let in_mesh = || draw.mesh.objects.get(draw.mesh.object_of(is_triangle(draw), self.primitive)? as usize);
        let index = node.or_else(in_mesh).and_then(|name| self.all.objects.get(name.as_str()));
        index.copied().unwrap_or(LayerPixel::NOTHING.object)
    }
}
