//! Frustum culling of meshlets, and the bounds on the screen by which a tile later tests them for occlusion.
//!
//! The bounds are conservative: they allow for the vertex stage's rounding, so culling never changes a sample.

use glam::{Mat4, Vec2, Vec3A, Vec4, Vec4Swizzles};

use super::build::{BoundingVolume, Meshlets};
use crate::frame::{Planes, Rules, Shape, Stroke};
use crate::shade::{Uniforms, stroke_planes};

/// Applying the modelview and the projection in `f32` gives a relative error of less than this.
const ROUNDING: f32 = 16.0 * f32::EPSILON;

/// All of a meshlet lies in this box of pixels, both ends included, and none of it is nearer than this depth.
#[derive(Clone, Copy)]
pub struct ScreenBounds {
    pub first: [i32; 2],
    pub last: [i32; 2],
    pub nearest: f32,
}

/// Where a meshlet lies against the frustum and the section planes.
pub enum Containment {
    Outside,
    /// A plane may cut it, or its strokes may reach the picture's border.
    Straddling,
    Inside(ScreenBounds),
}

/// A plane in the mesh's stored coordinates.
#[derive(Clone, Copy, Default)]
struct Plane {
    normal: Vec3A,
    offset: f32,
    /// Rounding may put a point that is closer than this on the wrong side.
    error_bound: f32,
}

impl Plane {
    /// The least and the greatest distance of a box's points.
    #[inline]
    fn distances(&self, centre: Vec3A, half: Vec3A) -> [f32; 2] {
        let (middle, radius) = (self.normal.dot(centre) + self.offset, self.normal.abs().dot(half) + self.error_bound);
        [middle - radius, middle + radius]
    }
}

/// Tests the meshlets of one draw against the view.
pub struct Culler {
    clip_from_stored: Mat4,
    /// How far clip coordinates can move for a step along each stored axis, and for a step in any direction.
    along_axes: Mat4,
    in_any_direction: Vec4,
    /// The most that rounding moves each clip coordinate by.
    error_bound: Vec4,
    /// Only the planes that pass through the draw's bounds are kept.
    planes: [Plane; Planes::MOST],
    plane_count: usize,
    size: Vec2,
    stroke: Stroke,
    /// The signs with which clip z and w change on a step towards the eye.
    nearer: Vec2,
}

impl Culler {
    pub fn new(uniforms @ Uniforms { frame, draw }: Uniforms, meshlets: &Meshlets) -> Self {
        let clip_from_stored = (frame.clip_from_eye.as_dmat4() * draw.modelview.as_dmat4()).as_mat4();
        let [min, max] = meshlets.bounds;
        let error_bound =
            frame.clip_from_eye.abs() * (draw.modelview.abs() * min.abs().max(max.abs()).extend(1.0)) * ROUNDING;
        let (stroke, all_planes) = match draw.shape {
            Shape::Surface(_) => (Stroke::default(), frame.planes_of(draw)),
            Shape::Stroke(style) => (style, stroke_planes(uniforms, style)),
        };
        let (mut planes, mut plane_count) = ([Plane::default(); Planes::MOST], 0);
        for in_clip_space in all_planes.narrowed() {
            let stored = clip_from_stored.transpose() * in_clip_space;
            let plane = Plane {
                normal: stored.xyz().into(),
                offset: stored.w,
                error_bound: 2.0 * in_clip_space.abs().dot(error_bound),
            };
            let is_all_inside = plane.distances(min.midpoint(max), (max - min) / 2.0)[0] > 0.0;
            if !is_all_inside {
                planes[plane_count] = plane;
                plane_count += 1;
            }
        }
        let in_any_direction = Vec4::from([0, 1, 2, 3].map(|row| clip_from_stored.row(row).xyz().length()));
        let (size, along_axes) = (frame.extent().into(), clip_from_stored.abs());
        let nearer = frame.clip_from_eye.z_axis.zw().signum();
        Self { clip_from_stored, along_axes, in_any_direction, error_bound, planes, plane_count, size, stroke, nearer }
    }

    #[inline]
    pub fn classify(&self, volume: &BoundingVolume) -> Containment {
        let mut is_inside = true;
        for plane in &self.planes[..self.plane_count] {
            let [least, greatest] = plane.distances(volume.centre, volume.half);
            if greatest < 0.0 {
                return Containment::Outside;
            }
            is_inside &= least > 0.0;
        }
        let centre = self.clip_from_stored * volume.centre.extend(1.0);
        let spread = (self.along_axes * volume.half.extend(0.0)).min(self.in_any_direction * volume.radius);
        let (low, high) = (centre - spread - self.error_bound, centre + spread + self.error_bound);

        // The extremes of x / w and y / w are at the least or at the greatest w, so both are tried.
        let corners = Vec4::new(low.x, low.y, high.x, high.y);
        let (over_least, over_greatest) = (corners / low.w, corners / high.w);
        let (min, max) = (over_least.min(over_greatest).xy(), over_least.max(over_greatest).zw());
        // A stroke's corner is up to width / √2 from its end.
        let margin = 0.75 * self.stroke.width + 0.02;
        let first = Vec2::new(1.0 + min.x, 1.0 - max.y) * self.size / 2.0 - margin;
        let last = Vec2::new(1.0 + max.x, 1.0 - min.y) * self.size / 2.0 + margin;
        if !(is_inside && low.w > 0.0 && first.cmpge(Vec2::ZERO).all() && last.cmplt(self.size).all()) {
            return Containment::Straddling;
        }
        let nearest = self.nearest(centre.zw(), spread.zw(), volume.longest_edge);
        Containment::Inside(ScreenBounds {
            first: [first.x as i32, first.y as i32],
            last: [last.x as i32, last.y as i32],
            nearest,
        })
    }

    /// A bound on the depth of any sample that the meshlet covers. `centre` and `spread` hold clip z and w.
    ///
    /// Both depend on the distance from the eye alone, so the nearest point has the greatest z and the least w. A sample
    /// can lie just outside its triangle, where the depth overshoots by some multiple of the depths that that spans.
    #[inline]
    fn nearest(&self, centre: Vec2, spread: Vec2, longest_edge: f32) -> f32 {
        let front = centre + self.nearer * spread + Vec2::X * self.stroke.depth_bias.max(0.0);
        let edge_behind = front - self.nearer * self.in_any_direction.zw() * longest_edge;
        let greatest = (front.x + self.error_bound.z) / (front.y - self.error_bound.w);
        // Depth changes fastest near the eye, so no triangle spans more of it than an edge at the very front would.
        let least_behind = (edge_behind.x - self.error_bound.z) / (edge_behind.y + self.error_bound.w);
        let bias_spread = self.stroke.depth_bias.abs()
            * (1.0 / (front.y - self.error_bound.w) - 1.0 / (edge_behind.y + self.error_bound.w));
        let span = (greatest - least_behind).abs() + bias_spread + ROUNDING * greatest.abs();
        // Only a sliver overshoots by much, and a stroke that is a pixel wide has none.
        let overshoot = if self.stroke.width >= 1.0 { 1.0 } else { Rules::DEPTH_OVERSHOOT };
        (greatest + (overshoot + 0.01) * span).max(1e-8)
    }
}
