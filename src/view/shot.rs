//! What a view comes to for one scene: the camera, the near and far planes, and the matrices.

use glam::{DMat3, DMat4};

use super::options::NormalMatrix;
use super::settings::View;
use crate::error::Result;
use crate::math::{Bounds, Camera, Extrinsics, Intrinsics, Projection, normal_matrix};
use crate::scene::{Instance, PunctualLight, bounds_of, without_hidden};

/// A fitted near plane is at least this share of the focal length from the eye.
pub const NEAREST_SHARE: f64 = 1e-3;

/// Lines that are drawn with the scene but are no part of it.
#[derive(Clone, Debug)]
pub struct Overlay {
    pub instance: Instance,
    /// In pixels.
    pub width: f32,
    /// Its depth bias, in pixels. Lines are moved towards the viewer so that they show on the surface they lie in.
    pub lift: f32,
    /// Whether the section planes cut it.
    pub is_sectioned: bool,
}

/// A scene at one moment before one camera, with nothing left to fit.
#[derive(Clone, Debug)]
pub struct Shot {
    pub camera: Camera,
    pub projection: Projection,
    pub near: f64,
    pub far: f64,
    pub eye_from_world: DMat4,
    pub instances: Vec<Instance>,
    pub overlays: Vec<Overlay>,
    /// The file's own lights, in world coordinates, if the view wants them.
    pub file_lights: Vec<PunctualLight>,
    /// The square that shows the model's shadow, if the view wants one.
    pub floor: Option<Instance>,
}

impl Shot {
    /// Fits whichever of near and far is absent round the instances and overlays.
    pub(crate) fn fitted(
        camera: Camera,
        projection: Projection,
        [near, far]: [Option<f64>; 2],
        instances: Vec<Instance>,
        overlays: Vec<Overlay>,
    ) -> Result<Self> {
        let eye_from_world = camera.eye_from_world()?;
        let in_eye_space =
            |instance: &Instance| instance.mesh.bounds.transformed(eye_from_world * instance.world_from_model);
        let all = instances.iter().chain(overlays.iter().map(|overlay| &overlay.instance));
        let vrp = Bounds::of([eye_from_world.transform_point3(camera.vrp)]);
        let seen = all.map(in_eye_space).reduce(Bounds::union).unwrap_or(vrp);
        let margin = (0.02 * seen.diagonal()).max(1e-3 * camera.window.size().y).max(1e-12 * camera.focal);
        let (mut nearest, mut farthest) = (-seen.max.z - margin, -seen.min.z + margin);
        if projection == Projection::Perspective {
            farthest = farthest.max(margin);
            nearest = nearest.max(NEAREST_SHARE * camera.focal.min(farthest));
        }
        // A given plane may have the whole scene on its wrong side; that is an empty picture, not an error.
        let (near, far) = match (near, far) {
            (Some(near), None) => (near, farthest.max(near + margin.max(near.abs() * 1e-3))),
            (None, Some(far)) if projection == Projection::Perspective => (nearest.min(far / 2.0), far),
            (None, Some(far)) => (nearest.min(far - margin), far),
            _ => (near.unwrap_or(nearest), far.unwrap_or(farthest)),
        };
        Ok(Self {
            camera,
            projection,
            near,
            far,
            eye_from_world,
            instances,
            overlays,
            file_lights: Vec::new(),
            floor: None,
        })
    }

    /// The box round the instances, without the objects that the view hides.
    pub(crate) fn shown_bounds(&self, view: &View) -> Bounds {
        bounds_of(&without_hidden(self.instances.clone(), &view.hidden))
    }

    pub fn matrices(&self, view: &View) -> Result<Matrices> {
        let modelview = self.eye_from_world * view.transform.matrix(view.time)?;
        let (projection, normal) = (self.clip_from_eye()?, view.normal_matrix.of(modelview));
        let Self { camera, near, far, .. } = *self;
        let intrinsics = (self.projection == Projection::Perspective).then(|| camera.intrinsics(view.size));
        Ok(Matrices { modelview, projection, normal, camera, near, far, intrinsics, extrinsics: camera.extrinsics()? })
    }

    pub fn clip_from_eye(&self) -> Result<DMat4> {
        self.projection.clip_from_eye(&self.camera, self.near, self.far)
    }
}

impl NormalMatrix {
    pub(crate) fn of(self, modelview: DMat4) -> DMat3 {
        match self {
            Self::Correct => normal_matrix(modelview),
            Self::Naive => DMat3::from_mat4(modelview),
        }
    }
}

/// The matrices of a view as the course writes them, for the root of the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matrices {
    /// From the file's coordinates to eye space.
    pub modelview: DMat4,
    /// From eye space to OpenGL's clip space, with z from −1 to 1.
    pub projection: DMat4,
    /// For normals.
    pub normal: DMat3,
    /// The camera that they come from.
    pub camera: Camera,
    /// The near plane's distance from the eye.
    pub near: f64,
    /// The far plane's distance from the eye.
    pub far: f64,
    /// The camera's intrinsics, as OpenCV has them. A parallel projection has none.
    pub intrinsics: Option<Intrinsics>,
    /// Its extrinsics, from world coordinates.
    pub extrinsics: Extrinsics,
}
