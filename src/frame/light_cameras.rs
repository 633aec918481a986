//! The course's camera, put at a light. What it does not see is in shadow.
//!
//! A directional light gets a parallel projection. A point light shines every way, so it gets a perspective camera for
//! each face of a cube round it, less those that see nothing of the model. Every window is cropped to the model.

use glam::{DMat3, DVec2, DVec3, DVec4, Vec3Swizzles, dvec4};

use crate::clip::{HalfSpace, SutherlandHodgman};
use crate::math::{Bounds, Camera, Projection, Window};

/// A map has this many texels more at each edge than the model needs, for the filter to read.
const MARGIN: f64 = 10.0;

/// The corners of a box's faces, as indices into [`Bounds::corners`].
const FACES: [[usize; 4]; 6] = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];

/// A camera whose window just holds the model.
#[derive(Clone, Copy)]
pub struct LightCamera {
    pub camera: Camera,
    pub projection: Projection,
    pub near: f64,
    pub far: f64,
}

impl LightCamera {
    /// The cameras for a light at `place`, over a model that has these bounds.
    pub fn all_at(place: DVec4, model: Bounds, up: DVec3) -> Vec<Self> {
        if place.w == 0.0 {
            return vec![Self::parallel(place.truncate().normalize_or(up), model, up)];
        }
        let eye = place.truncate() / place.w;
        // With one face turned to the model, a light that is well outside it needs no other.
        let axes = axes_along((eye - model.centre()).normalize_or(up), up);
        let (u, v, n) = (axes.x_axis, axes.y_axis, axes.z_axis);
        let faces = [(n, v), (u, v), (-u, v), (v, n), (-v, n), (-n, v)];
        faces.into_iter().filter_map(|(vpn, vup)| Self::cube_face(eye, vpn, vup, model)).collect()
    }

    fn parallel(vpn: DVec3, model: Bounds, up: DVec3) -> Self {
        let (axes, focal) = (axes_along(vpn, up), model.diagonal());
        let Bounds { min, max } =
            Bounds::of(model.corners().map(|corner| axes.transpose() * (corner - model.centre())));
        let window = Window { left: min.x, right: max.x, bottom: min.y, top: max.y };
        let camera = Camera { vrp: model.centre(), vpn, vup: axes.y_axis, focal, window };
        let margin = 0.02 * model.diagonal();
        Self { camera, projection: Projection::Orthographic, near: focal - max.z - margin, far: focal - min.z + margin }
    }

    /// It is `None` if no part of the model's box lies in the face's pyramid.
    fn cube_face(eye: DVec3, vpn: DVec3, vup: DVec3, model: Bounds) -> Option<Self> {
        let camera_from_world = axes_along(vpn, vup).transpose();
        let corners = model.corners().map(|corner| (camera_from_world * (corner - eye)).extend(1.0).to_array());
        let sides = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)];
        let pyramid: [HalfSpace<4>; 4] = sides.map(|(x, y)| dvec4(x, y, -1.0, 0.0).into());
        let (mut clipper, closest) = (SutherlandHodgman::default(), 1e-3 * model.diagonal());
        // Each point that is left becomes its place on a film at distance 1, and its distance.
        let mut seen = Bounds::EMPTY;
        for face in FACES {
            let inside = clipper.clip(&face.map(|corner| corners[corner]), &pyramid);
            let in_front = inside.iter().filter(|point| point[2] < 0.0);
            seen = seen.union(Bounds::of(in_front.map(|&[x, y, z, _]| DVec3::new(x / -z, y / -z, -z))));
        }
        if seen.is_empty() || seen.max.z <= closest {
            return None;
        }
        let is_inside = eye.cmpge(model.min - closest).all() && eye.cmple(model.max + closest).all();
        let margin = 0.02 * model.diagonal();
        let (near, far) = (if is_inside { closest } else { (seen.min.z - margin).max(closest) }, seen.max.z + margin);
        let (low, high) = if is_inside { (DVec2::NEG_ONE, DVec2::ONE) } else { (seen.min.xy(), seen.max.xy()) };
        let focal = near.midpoint(far);
        let window = Window { left: low.x, right: high.x, bottom: low.y, top: high.y }.scaled(focal);
        let camera = Camera { vrp: eye - vpn * focal, vpn, vup, focal, window };
        Some(Self { camera, projection: Projection::Perspective, near, far })
    }

    /// The window's size: in the world's units under a parallel projection, and otherwise at a distance of 1.
    pub fn extent(&self) -> DVec2 {
        self.camera.window.size() / self.window_scale()
    }

    fn window_scale(&self) -> f64 {
        if self.projection == Projection::Perspective { self.camera.focal } else { 1.0 }
    }

    /// Widens the window to a whole number of square texels, and returns those numbers. `texel` is as [`Self::extent`].
    pub fn widen_to_texels(&mut self, texel: f64) -> [u32; 2] {
        let counts = (self.extent() / texel).round() + 2.0 * MARGIN;
        self.camera.window = Window::around(self.camera.window.centre(), counts * texel * self.window_scale());
        counts.to_array().map(|count| count as u32)
    }

    /// How much the stored depth changes over the width of such a texel, where the homogeneous w is 1.
    pub fn depth_per_texel(&self, texel: f64) -> f64 {
        let scale = if self.projection == Projection::Perspective { self.near * self.far } else { 1.0 };
        texel * scale / (self.far - self.near)
    }
}

/// The axes u, v and n of a camera with this unit VPN, which is upright unless it looks straight up or down.
fn axes_along(n: DVec3, up: DVec3) -> DMat3 {
    let side = up.cross(n);
    let u = if side.length() > 1e-6 { side.normalize() } else { n.any_orthonormal_vector() };
    DMat3::from_cols(u, n.cross(u), n)
}
