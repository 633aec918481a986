//! Why a picture shows nothing of the scene, or next to nothing.

use glam::{DVec4, Vec4};

use crate::cpu::CpuRenderer;
use crate::error::{Result, printable};
use crate::frame::{Frame, Planes};
use crate::math::Projection;
use crate::picture::Picture;
use crate::scene::{Scene, for_each_point, without_hidden};
use crate::view::{Cull, Overlays, Shot, View, Viewpoint, bulk_viewpoint, strays};

const MOST_STRAYS_NAMED: usize = 8;

/// Whether the covered pixels are fewer than a fiftieth of the picture.
pub fn is_nearly_empty(covered: usize, [width, height]: [u32; 2]) -> bool {
    50 * covered < width as usize * height as usize
}

/// Names what a fitted camera has backed away to hold, if that leaves the picture nearly empty.
pub fn stray_warning(scene: &Scene, view: &View) -> Result<Option<String>> {
    let strays = if view.is_fitted() { strays(scene, view)? } else { Vec::new() };
    if strays.is_empty() {
        return Ok(bulk_viewpoint(scene, view)?.and_then(outlier_warning));
    }
    let view = &View { overlays: Overlays::default(), ..view.clone() };
    let frame = Frame::new(&Shot::new(scene, view)?, view)?;
    if !is_nearly_empty(covered_pixels(&frame), view.size) {
        return Ok(None);
    }
    let flag = |name: &String| {
        let joint = if name.starts_with('-') { '=' } else { ' ' };
        format!("--hide{joint}{}", shlex::try_quote(name).unwrap_or(name.into()))
    };
    let mut flags: Vec<String> = strays.iter().take(MOST_STRAYS_NAMED).map(flag).collect();
    flags.extend((strays.len() > MOST_STRAYS_NAMED).then(|| "…".into()));
    let cause = match &strays[..] {
        [only] => format!("`{only}` is far from the rest; leave it out"),
        _ => format!("{} objects are far from the rest; leave them out", strays.len()),
    };
    Ok(Some(printable(&format!("the picture is nearly empty, because {cause} with {}", flags.join(" ")))))
}

fn outlier_warning(bulk: Viewpoint) -> Option<String> {
    let ([x, y, z], focal) = (bulk.vrp?.to_array(), bulk.focal?);
    let fov = bulk.fov.map_or(String::new(), |fov| format!(" --fov {fov}"));
    Some(format!(
        "the picture is nearly empty, because a few points are far from the rest; \
         frame the rest with --target {x},{y},{z} --focal {focal}{fov}"
    ))
}

/// Why the camera sees nothing of the scene, or `None` if it sees something.
pub fn why_nothing_shows(scene: &Scene, view: &View) -> Result<Option<String>> {
    let view = &View { overlays: Overlays::default(), ..view.clone() };
    let shot = Shot::new(scene, view)?;
    let frame = Frame::new(&shot, view)?;
    if covered_pixels(&frame) > 0 {
        return Ok(None);
    }
    let clip_from_world = frame.clip_from_eye.as_dmat4() * frame.eye_from_world;
    let planes: Vec<DVec4> =
        frame.planes.narrowed().map(|plane: Vec4| clip_from_world.transpose() * plane.as_dvec4()).collect();
    let (mut inside_some, mut is_in_front) = (vec![false; planes.len()], shot.projection != Projection::Perspective);
    let shown = without_hidden(shot.instances.clone(), &view.hidden);
    for_each_point(&shown, |point| {
        planes.iter().zip(&mut inside_some).for_each(|(plane, inside)| *inside |= plane.dot(point.extend(1.0)) >= 0.0);
        is_in_front |= shot.eye_from_world.transform_point3(point).z < 0.0;
    });
    Ok(Some(match inside_some.iter().position(|&inside| !inside) {
        _ if shown.is_empty() => "every object is hidden".into(),
        _ if !is_in_front => "the model is behind the camera".into(),
        Some(0) => format!("the whole model is nearer than the near plane, at {}", shot.near),
        Some(1) => format!("the whole model is beyond the far plane, at {}", shot.far),
        Some(side @ 2..6) => format!("the model is outside the window, past its {} edge", Planes::FRUSTUM_NAMES[side]),
        Some(section) => format!("clip plane {} cuts the whole model away", section - 5),
        None if !frame.draws.is_empty() && frame.draws.iter().all(|draw| draw.material.opacity * 255.0 < 0.5) => {
            "every material is fully transparent".into()
        }
        None if view.cull != Cull::None && shows_without_culling(&shot, view)? => {
            "every face that is in view is culled; --cull none draws them".into()
        }
        None => {
            "no face covers a pixel: the model is too small, seen edge-on, without area, or just out of view".into()
        }
    }))
}

fn shows_without_culling(shot: &Shot, view: &View) -> Result<bool> {
    Ok(covered_pixels(&Frame::new(shot, &View { cull: Cull::None, ..view.clone() })?) > 0)
}

fn covered_pixels(frame: &Frame) -> usize {
    CpuRenderer::default().draw(frame, &mut Picture::default())
}
