//! A camera that a file holds. It hangs on a bone, so an animation can move it.

use glam::{DMat4, DVec2, DVec3};

use crate::math::{Camera, Projection, Window};

#[derive(Clone, Debug)]
pub struct FileCamera {
    /// The camera's own name, or else its node's.
    pub name: String,
    pub node_name: String,
    /// `None` if no node uses the camera. It then stands at the origin.
    pub bone: Option<usize>,
    /// The error says what is wrong with the file's numbers.
    pub lens: Result<Lens, String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Lens {
    pub projection: Projection,
    /// The height of the window. In perspective, that is at a distance of 1 from the eye.
    pub height: f64,
    pub near: Option<f64>,
    pub far: Option<f64>,
}

impl Lens {
    /// The course's camera for a lens that looks down its own −z. The film plane, round which a viewer orbits, is put
    /// through `subject` if that is in front. The window keeps the lens's height, and takes its width from `aspect`.
    pub fn camera(self, world_from_camera: DMat4, subject: DVec3, aspect: f64) -> Camera {
        let eye = world_from_camera.w_axis.truncate();
        let vpn = world_from_camera.z_axis.truncate().normalize_or_zero();
        let vup = world_from_camera.y_axis.truncate().normalize_or_zero();
        let depth = (eye - subject).dot(vpn);
        let focal = if depth > 1e-3 * eye.distance(subject) { depth } else { 1.0 };
        let height = if self.projection == Projection::Perspective { self.height * focal } else { self.height };
        let window = Window::around(DVec2::ZERO, DVec2::new(aspect * height, height));
        Camera { vrp: eye - focal * vpn, vpn, vup, focal, window }
    }
}
