//! Coloured lines and letters, gathered into an overlay.

use std::sync::Arc;

use glam::{DMat4, DVec2, DVec3, Vec3};

use crate::math::{Bounds, Projection};
use crate::scene::{Instance, Material, Mesh, Primitive};
use crate::view::{Overlay, Shot};

/// Red, green and blue, for x, y and z or u, v and n.
pub const AXIS_COLORS: [Vec3; 3] =
    [Vec3::new(0.95, 0.13, 0.11), Vec3::new(0.2, 0.75, 0.12), Vec3::new(0.12, 0.38, 1.0)];

#[derive(Default)]
pub struct Lines {
    lines: Vec<([DVec3; 2], Vec3)>,
}

impl Lines {
    pub fn add(&mut self, ends: [DVec3; 2], color: Vec3) {
        self.lines.push((ends, color));
    }

    /// The twelve edges between corners that are in the order of [`Bounds::corners`].
    pub fn add_box(&mut self, corners: [DVec3; 8], color: Vec3) {
        Bounds::EDGES.into_iter().for_each(|edge| self.add(edge.map(|corner| corners[corner]), color));
    }

    /// One of the letters that name axes. `place` takes points of the square from −1 to 1 to the world.
    pub fn add_letter(&mut self, letter: char, color: Vec3, place: impl Fn(DVec2) -> DVec3) {
        let strokes: &[&[[f64; 2]]] = match letter {
            'x' => &[&[[-0.8, -1.0], [0.8, 1.0]], &[[-0.8, 1.0], [0.8, -1.0]]],
            'y' => &[&[[-0.8, 1.0], [0.0, -0.4]], &[[0.8, 1.0], [-0.5, -1.4]]],
            'z' => &[&[[-0.8, 1.0], [0.8, 1.0], [-0.8, -1.0], [0.8, -1.0]]],
            'u' => &[&[[-0.7, 1.0], [-0.7, -0.6], [-0.3, -1.0], [0.2, -1.0], [0.7, -0.5]], &[[0.7, 1.0], [0.7, -1.0]]],
            'n' => &[&[[0.7, -1.0], [0.7, 0.6], [0.3, 1.0], [-0.2, 1.0], [-0.7, 0.5]], &[[-0.7, 1.0], [-0.7, -1.0]]],
            _ => &[&[[-0.8, 1.0], [0.0, -1.0], [0.8, 1.0]]],
        };
        for pair in strokes.iter().flat_map(|stroke| stroke.windows(2)) {
            self.add([place(pair[0].into()), place(pair[1].into())], color);
        }
    }

    /// An overlay that section planes do not cut, or `None` if there are no lines. `name` is what `trace` calls it.
    pub fn into_overlay(self, name: &str, width: f32, lift: f32) -> Option<Overlay> {
        let bounds = Bounds::of(self.lines.iter().flat_map(|line| line.0));
        if bounds.is_empty() {
            return None;
        }
        let mut mesh = Mesh::empty(format!("<{name}>").into(), bounds);
        for (ends, color) in self.lines {
            let segment = ends.map(|end| mesh.push_position(end));
            mesh.segments.push(segment);
            mesh.colors.extend([color.extend(1.0).to_array(); 2]);
        }
        mesh.push_part(Primitive::Lines, Arc::new(Material::plain(name, Vec3::ONE)), 0..mesh.segments.len() as u32);
        let instance = Instance { mesh: Arc::new(mesh), world_from_model: DMat4::IDENTITY, node: None };
        Some(Overlay { instance, width, lift, is_sectioned: false })
    }
}

impl Shot {
    /// The world point at this distance from the eye whose image is at `film`.
    pub(crate) fn behind_film(&self, film: DVec2, distance: f64) -> DVec3 {
        let in_eye_space = match self.projection {
            Projection::Perspective => (film * distance / self.camera.focal).extend(-distance),
            parallel => {
                let back = parallel.viewer().truncate();
                film.extend(-self.camera.focal) + back * (self.camera.focal - distance) / back.z
            }
        };
        self.eye_from_world.inverse().transform_point3(in_eye_space)
    }

    /// The world point for a mark at `film` that nothing hides: just behind the near plane.
    pub(super) fn on_glass(&self, film: DVec2) -> DVec3 {
        let span = self.far - self.near;
        let margin = if self.projection == Projection::Perspective { span.min(self.near) } else { span };
        self.behind_film(film, self.near + 0.005 * margin)
    }
}
