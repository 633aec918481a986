use crate::cpu::CpuRenderer;
use crate::error::Result;
use crate::frame::Frame;
use crate::math::Projection;
use crate::picture::Picture;
use crate::scene::{Scene, for_each_point};
use crate::view::{Overlays, Shot, View};

/// Why the camera sees nothing of the scene, or `None` if it sees something.
pub fn why_nothing_shows(scene: &Scene, view: &View) -> Result<Option<String>> {
    let view = &View { overlays: Overlays::default(), ..view.clone() };
    let shot = Shot::new(scene, view)?;
    let frame = Frame::new(&shot, view)?;
    if CpuRenderer::default().draw(&frame, &mut Picture::default()) > 0 {
        return Ok(None);
    }
    let clip_from_world = frame.clip_from_eye().as_dmat4() * frame.eye_from_world;
    let planes: Vec<glam::DVec4> = frame.clip_planes().map(|plane| clip_from_world.transpose() * plane).collect();
    let (mut inside_some, mut is_in_front) = (vec![false; planes.len()], shot.projection != Projection::Perspective);
    for_each_point(&shot.instances, |point| {
        planes.iter().zip(&mut inside_some).for_each(|(plane, inside)| *inside |= plane.dot(point.extend(1.0)) >= 0.0);
        is_in_front |= shot.eye_from_world.transform_point3(point).z < 0.0;
    });
    let hides_all = shot.instances.iter().all(|instance| {
        let hidden = instance.mesh.hidden_objects(&view.hidden);
        instance.mesh.parts.iter().all(|part| part.shown(&hidden).is_empty())
    });
    Ok(Some(match inside_some.iter().position(|&inside| !inside) {
        _ if hides_all => "every object is hidden".into(),
        _ if !is_in_front => "the model is behind the camera".into(),
        Some(0) => format!("the whole model is nearer than the near plane, at {}", shot.near),
        Some(1) => format!("the whole model is beyond the far plane, at {}", shot.far),
        Some(side @ 2..6) => format!("the model is outside the window, past its {} edge", Frame::PLANE_NAMES[side]),
        Some(section) => format!("clip plane {} cuts the whole model away", section - 5),
        None if !frame.draws.is_empty() && frame.draws.iter().all(|draw| draw.material.opacity * 255.0 < 0.5) => {
            "every material is fully transparent".into()
        }
        None => {
            "no face covers a pixel: the model is too small, seen edge-on, without area, or just out of view".into()
        }
    }))
}
