//! The grid, bounding box, edges, normals and axes, and toon shading's outline.

use glam::{DMat4, DVec2, DVec3, Vec3, dvec2};

use super::lines::{AXIS_COLORS, Lines};
use crate::error::Result;
use crate::math::{Axis, Bounds, is_singular, normal_matrix};
use crate::scene::{Instance, Pass, Primitive, bounds_of, without_hidden};
use crate::view::{Overlay, Shot, View};

/// More normals than this hide the model, so a dense one shows an even share of its own.
const MOST_NORMALS: usize = 4000;

/// The overlays that have a place in the world, and so count when near and far are fitted.
pub fn in_world(instances: &[Instance], view: &View) -> Vec<Overlay> {
    let (wanted, mut overlays) = (view.overlays, Vec::new());
    if wanted.edges {
        overlays.extend(instances.iter().map(|instance| {
            let instance = Instance { mesh: instance.mesh.wireframe(), ..*instance };
            Overlay { instance, width: 1.0, lift: 2.0, is_sectioned: true }
        }));
    }
    if wanted.grid || wanted.bounds || wanted.normals {
        let bounds = bounds_of(&without_hidden(instances.to_vec(), &view.hidden));
        if bounds.is_empty() {
            return overlays;
        }
        overlays.extend(wanted.grid.then(|| grid(bounds, view.viewpoint.up, view.look.floor)).flatten());
        overlays.extend(wanted.bounds.then(|| bounding_box(bounds)).flatten());
        overlays.extend(wanted.normals.then(|| normals(instances, view, 0.035 * bounds.diagonal())).flatten());
    }
    overlays
}

fn bounding_box(bounds: Bounds) -> Option<Overlay> {
    let mut lines = Lines::default();
    lines.add_box(bounds.corners(), Vec3::new(0.9, 0.65, 0.15));
    lines.into_overlay("bounds", 1.2, 2.0)
}

/// Lines at round world coordinates, on the level of the model's lowest point.
fn grid(bounds: Bounds, up: Axis, has_floor: bool) -> Option<Overlay> {
    let reach = 0.75 * bounds.diagonal();
    let power = 10_f64.powf((reach / 12.0).log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0].into_iter().map(|k| k * power).find(|step| reach / step <= 12.0)?;
    let (count, middle) = ((reach / step).ceil(), (bounds.centre() / step).round() * step);
    let up = up as usize;
    let mut lines = Lines::default();
    for (along, across) in [((up + 1) % 3, (up + 2) % 3), ((up + 2) % 3, (up + 1) % 3)] {
        for index in -(count as i32)..=count as i32 {
            let mut point = middle + DVec3::AXES[across] * f64::from(index) * step;
            point[up] = bounds.min[up];
            let is_axis = point[across].abs() < step / 2.0;
            let color =
                if is_axis { AXIS_COLORS[along].lerp(Vec3::splat(0.15), 0.6) } else { Vec3::new(0.13, 0.15, 0.19) };
            lines.add([-count, count].map(|end| point + DVec3::AXES[along] * end * step), color);
        }
    }
    // The grid stays behind a model's own ground, but the unseen floor must not hide it.
    lines.into_overlay("grid", 1.0, if has_floor { 2.0 } else { -2.0 })
}

fn normals(instances: &[Instance], view: &View, length: f64) -> Option<Overlay> {
    let stride = instances.iter().map(|instance| instance.mesh.normals.len()).sum::<usize>().div_ceil(MOST_NORMALS);
    let (mut lines, mut skip) = (Lines::default(), 0);
    for instance in instances {
        let (mesh, matrix) = (&instance.mesh, instance.world_from_stored());
        let (chosen, correct) = (view.normal_matrix.of(matrix), normal_matrix(matrix));
        let shown = mesh.shown_vertices(&view.hidden, &[Primitive::Triangles]);
        while skip < mesh.normals.len() {
            let [drawn, right] =
                [chosen, correct].map(|m| (m * mesh.normal(skip as u32).as_dvec3()).normalize_or_zero());
            if drawn != DVec3::ZERO && shown.as_ref().is_none_or(|shown| shown[skip]) {
                let foot = matrix.transform_point3(mesh.position(skip as u32).as_dvec3());
                let color =
                    if drawn.dot(right) > 1_f64.to_radians().cos() { Vec3::new(0.1, 0.8, 0.9) } else { AXIS_COLORS[0] };
                lines.add([foot, foot + drawn * length], color);
            }
            skip += stride;
        }
        skip -= mesh.normals.len();
    }
    lines.into_overlay("normals", 1.2, 0.0).map(|overlay| Overlay { is_sectioned: true, ..overlay })
}

/// Three lettered arms in the bottom left corner.
pub fn add_axes(shot: &mut Shot, view: &View) -> Result<()> {
    if !view.overlays.axes {
        return Ok(());
    }
    let window = shot.camera.window;
    let pixel = view.mark_unit(window);
    let at = |pixels: DVec2| shot.on_glass(dvec2(window.left, window.bottom) + (pixels + 60.0) * pixel);
    let slant = shot.projection.film_from_camera(shot.camera.focal);
    let mut lines = Lines::default();
    for (axis, letter) in ['x', 'y', 'z'].into_iter().enumerate() {
        let arm = (slant * shot.camera.axes()?.row(axis).extend(0.0)).truncate().truncate();
        lines.add([at(DVec2::ZERO), at(arm * 36.0)], AXIS_COLORS[axis]);
        if arm.length() > 0.1 {
            lines.add_letter(letter, AXIS_COLORS[axis], |p| at(arm * 36.0 + arm.normalize() * 11.0 + p * 4.5));
        }
    }
    shot.overlays.extend(lines.into_overlay("axes", 1.8, 1e6));
    Ok(())
}

/// Dark lines along the silhouette of what is opaque.
pub fn outline(shot: &Shot, view: &View) -> Option<Overlay> {
    let mut lines = Lines::default();
    for instance in &shot.instances {
        let (mesh, world_from_stored) = (&instance.mesh, instance.world_from_stored());
        let hidden = mesh.hidden_objects(&view.hidden);
        let is_opaque: Vec<bool> =
            mesh.parts.iter().map(|part| view.restyled(&part.material).pass() == Pass::Opaque).collect();
        let viewer = viewer_before(shot.eye_from_world * world_from_stored, shot);
        for (ends, triangle) in mesh.adjacency().silhouette(mesh, viewer) {
            let (part, object) = mesh.owner(triangle);
            let is_hidden = object.is_some_and(|object| hidden.get(object as usize) == Some(&true));
            if !is_hidden && is_opaque[mesh.parts.element_offset(part).unwrap_or(0)] {
                let ends = ends.map(|vertex| world_from_stored.transform_point3(mesh.position(vertex).as_dvec3()));
                lines.add(ends, Vec3::splat(0.003));
            }
        }
    }
    let width = (view.size[1].min(view.size[0]) as f32 / 200.0).clamp(1.5, 3.2);
    lines.into_overlay("outline", width, width).map(|overlay| Overlay { is_sectioned: true, ..overlay })
}

/// The centre of projection in the coordinates that `modelview` starts from. A flattened model is seen along the
/// direction that it lost.
fn viewer_before(modelview: DMat4, shot: &Shot) -> glam::Vec4 {
    let viewer = shot.projection.viewer();
    let place = normal_matrix(modelview).transpose() * (viewer - modelview.w_axis * viewer.w).truncate();
    place.extend(if is_singular(modelview) { 0.0 } else { viewer.w }).normalize_or_zero().as_vec4()
}
