//! The axes' vanishing points, the bounding box's edges running on to them, and the ground's horizon.

use glam::{DVec2, DVec3, Vec3, dvec2};

use super::lines::{AXIS_COLORS, Lines};
use crate::clip::cohen_sutherland;
use crate::error::Result;
use crate::math::Bounds;
use crate::scene::{bounds_of, without_hidden};
use crate::view::{Shot, View};

pub fn add_vanishing_points(shot: &mut Shot, view: &View) -> Result<()> {
    if !view.overlays.vanishing_points {
        return Ok(());
    }
    let shown = without_hidden(shot.instances.clone(), &view.hidden);
    if shown.is_empty() {
        return Ok(());
    }
    let (camera, window) = (shot.camera, shot.camera.window);
    let pixel = view.mark_unit(window);
    let beyond_picture = 4.0 * (window.size().length() + window.centre().length());
    let draw = |lines: &mut Lines, ends: [DVec2; 2], color: Vec3| {
        let visible = cohen_sutherland(ends.map(Into::into), [window.left, window.bottom], [window.right, window.top]);
        visible.into_iter().for_each(|ends| lines.add(ends.map(|end| shot.on_glass(end.into())), color));
    };
    let film_from_camera = shot.projection.film_from_camera(camera.focal);
    let in_camera = |point: DVec3| shot.eye_from_world.transform_point3(point) + DVec3::Z * camera.focal;
    let corners = bounds_of(&shown).corners().map(|corner| film_from_camera * in_camera(corner).extend(1.0));

    let (mut rays, mut marks) = (Lines::default(), Lines::default());
    for (axis, letter) in ['x', 'y', 'z'].into_iter().enumerate() {
        let (color, meeting) = (AXIS_COLORS[axis], shot.projection.vanishing_point(&camera, DVec3::AXES[axis])?);
        for edge in &Bounds::EDGES[4 * axis..][..4] {
            let in_front = edge.iter().map(|&corner| corners[corner]).filter(|image| image.w > 1e-6);
            let images: Vec<DVec2> = in_front.map(|image| dvec2(image.x, image.y) / image.w).collect();
            match (meeting, &images[..]) {
                (Some(meeting), _) => images.iter().for_each(|&image| draw(&mut rays, [image, meeting], color * 0.7)),
                // Their vanishing point is at infinity: they stay parallel.
                (None, &[a, b]) => {
                    let along = (b - a).normalize_or_zero() * beyond_picture;
                    draw(&mut rays, [a - along, a + along], color * 0.7);
                }
                (None, _) => {}
            }
        }
        if let Some(meeting) = meeting.filter(|point| point.length() < beyond_picture) {
            let on_ring =
                |step: u8| meeting + DVec2::from_angle(f64::from(step) * std::f64::consts::FRAC_PI_8) * 6.0 * pixel;
            (0..16).for_each(|step| draw(&mut marks, [on_ring(step), on_ring(step + 1)], color));
            marks.add_letter(letter, color, |p| shot.on_glass(meeting + (dvec2(0.0, 20.0) + p * 5.0) * pixel));
        }
    }
    if let Some(line) = shot.projection.horizon(&camera, view.viewpoint.up.unit())? {
        let (nearest, along) = (-line.z * line.truncate(), line.truncate().perp() * beyond_picture);
        draw(&mut rays, [nearest - along, nearest + along], Vec3::new(0.9, 0.8, 0.45));
    }
    shot.overlays.extend(rays.into_overlay("vanishing lines", 1.1, 0.0));
    shot.overlays.extend(marks.into_overlay("vanishing points", 2.0, 1e6));
    Ok(())
}
