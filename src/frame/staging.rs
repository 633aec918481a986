//! From a scene and a view to a shot: the camera resolved, the instances placed, the overlays made.

use crate::error::Result;
use crate::math::{Camera, Projection};
use crate::overlay;
use crate::scene::{Instance, Scene, bounds_of, without_hidden};
use crate::view::{Matrices, NEAREST_SHARE, Shot, View};

impl Shot {
    pub fn new(scene: &Scene, view: &View) -> Result<Self> {
        Self::with_camera(scene, view, view.camera(scene)?)
    }

    /// For a caller that has [`View::camera`] already; fitting one takes a pass over every vertex.
    pub fn with_camera(scene: &Scene, view: &View, mut camera: Camera) -> Result<Self> {
        let (mut projection, mut depths) = view.projection_and_planes(scene)?;
        let dolly = view.dolly.at(view.time);
        if projection == Projection::Perspective && dolly > 1.0 - 1e-9 {
            projection = Projection::Orthographic;
        } else if projection == Projection::Perspective {
            // The near and far planes stay where they are in the world while the eye backs away.
            let retreat = camera.focal * dolly / (1.0 - dolly);
            camera.focal += retreat;
            depths = depths.map(|depth| depth.map(|depth| depth + retreat));
        }
        let mut instances = view.instances(scene, &view.hidden)?;
        let overlays = overlay::in_world(&instances, view);
        // The floor is among the instances only while the near and far planes are fitted.
        let (count, floor) = (instances.len(), floor_under(&instances, scene, view)?);
        instances.extend(floor);
        let mut shot = Self::fitted(camera, projection, depths, instances, overlays)?;
        // A calibrated camera's focal length is made up from the scene, so it must not hide what is close by.
        let is_calibrated = view.viewpoint.extrinsics.is_some() && projection == Projection::Perspective;
        if is_calibrated && depths[0].is_none() && shot.near <= NEAREST_SHARE * camera.focal {
            // Depth is reversed and floating-point, so a nearer plane costs no precision.
            shot.near /= 100.0;
        }
        shot.floor = shot.instances.split_off(count).pop();
        shot.file_lights = view.file_lights(scene, &shot.instances)?;
        overlay::add_axes(&mut shot, view)?;
        overlay::add_vanishing_points(&mut shot, view)?;
        Ok(shot)
    }
}

fn floor_under(instances: &[Instance], scene: &Scene, view: &View) -> Result<Option<Instance>> {
    if !view.look.floor {
        return Ok(None);
    }
    let shown = |instances: Vec<Instance>| bounds_of(&without_hidden(instances, &view.hidden));
    let mut bounds = shown(instances.to_vec());
    if view.is_animated(scene) {
        // The floor must not jump when the model does, so it also lies under the model at rest.
        let at_rest = View { time: 0.0, play: None, ..view.clone() };
        let up = view.viewpoint.up as usize;
        bounds.min[up] = bounds.min[up].min(shown(at_rest.instances(scene, &view.hidden)?).min[up]);
    }
    Ok((!bounds.is_empty() && bounds.diagonal() > 0.0).then(|| overlay::floor(bounds, view.viewpoint.up)))
}

impl View {
    /// The modelview, projection and normal matrices for a scene.
    pub fn matrices(&self, scene: &Scene) -> Result<Matrices> {
        Shot::new(scene, self)?.matrices(self)
    }
}
