//! Leaves out stretches of a dense draw that cannot be seen. The rest keep their order, which decides ties in depth.

use std::ops::Range;

use glam::{DVec4, Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::interior::Interior;
use super::solid::hits_if_solid;
use crate::frame::{Draw, Frame, Side};
use crate::math::{Bounds, is_singular};
use crate::scene::{Mesh, Pass};

const RUN_TRIANGLES: usize = 4;
/// Asking whether something is hidden takes longer, so it is asked of this many runs at once.
const BUNDLE_RUNS: usize = 4;
/// Fewer triangles than this are drawn sooner than another draw call is made.
const LEAST_SKIPPED: u32 = 64;
/// In radians: how much further than edge-on a face must be turned to count as facing away.
const MARGIN: f32 = 0.03;
/// The share of the interior's clearance that a bundle may fill. The rest is for rounding.
const ROOM: f32 = 0.9;

#[derive(Clone, Copy)]
struct Ball {
    centre: Vec3,
    radius: f32,
}

impl Ball {
    fn round(mesh: &Mesh, triangles: &[[u32; 3]]) -> Self {
        let bounds = bounds_of(mesh, triangles);
        Self { centre: bounds.centre().as_vec3(), radius: bounds.diagonal() as f32 / 2.0 }
    }
}

fn bounds_of(mesh: &Mesh, triangles: &[[u32; 3]]) -> Bounds {
    Bounds::of(triangles.as_flattened().iter().map(|&vertex| mesh.position(vertex).as_dvec3()))
}

/// Triangles that follow each other in the mesh, in its stored coordinates.
struct Run {
    ball: Ball,
    /// Their normals, and those of every triangle that touches them, are within an angle of this. The neighbours
    /// count because where a back meets a front, rounding may let it show.
    axis: Vec3,
    sine_of_angle: f32,
}

pub struct Runs {
    all: Vec<Run>,
    bounds: Bounds,
    is_solid: bool,
    bundles: Vec<Ball>,
    interior: Option<Interior>,
}

impl Runs {
    pub fn new(Draw { mesh, range, .. }: &Draw) -> Self {
        let (triangles, welded) = (&mesh.triangles[range.start as usize..range.end as usize], mesh.welded());
        let normal_of = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| mesh.position(vertex).as_dvec3());
            (b - a).cross(c - a).normalize_or_zero().as_vec3()
        };
        let normals: Vec<Vec3> = triangles.par_iter().map(normal_of).collect();
        let corners = || {
            triangles
                .iter()
                .zip(&normals)
                .flat_map(|(triangle, &normal)| triangle.map(|vertex| (welded[vertex as usize] as usize, normal)))
        };

        // At each vertex: the mean of its faces' normals, and the cosine of the farthest of them from that.
        let mut cones: Vec<(Vec3, f32)> = vec![(Vec3::ZERO, 1.0); welded.len()];
        corners().for_each(|(vertex, normal)| cones[vertex].0 += normal);
        cones.iter_mut().for_each(|cone| cone.0 = cone.0.normalize_or_zero());
        for (vertex, normal) in corners().filter(|corner| corner.1 != Vec3::ZERO) {
            cones[vertex].1 = cones[vertex].1.min(cones[vertex].0.dot(normal));
        }

        let run = |(triangles, normals): (&[[u32; 3]], &[Vec3])| {
            let (vertices, axis) = (triangles.as_flattened(), normals.iter().sum::<Vec3>().normalize_or_zero());
            let widest = |&vertex: &u32| {
                let (mean, cosine) = cones[welded[vertex as usize] as usize];
                axis.dot(mean).clamp(-1.0, 1.0).acos() + cosine.clamp(-1.0, 1.0).acos()
            };
            let angle = vertices.iter().map(widest).fold(0.0, f32::max) + MARGIN;
            let sine_of_angle = if angle < std::f32::consts::FRAC_PI_2 { angle.sin() } else { 2.0 };
            Run { ball: Ball::round(mesh, triangles), axis, sine_of_angle }
        };
        let all = triangles.par_chunks(RUN_TRIANGLES).zip(normals.par_chunks(RUN_TRIANGLES)).map(run).collect();

        let (bounds, hits) = (bounds_of(mesh, triangles), hits_if_solid(mesh, triangles, &welded));
        let bundles: Vec<Ball> =
            triangles.par_chunks(BUNDLE_RUNS * RUN_TRIANGLES).map(|triangles| Ball::round(mesh, triangles)).collect();
        // Nine bundles in ten are small enough for it.
        let mut radii: Vec<f32> = bundles.iter().map(|ball| ball.radius).collect();
        let clearance = *radii.select_nth_unstable_by(bundles.len() * 9 / 10, f32::total_cmp).1 / ROOM;
        let interior = hits.as_ref().and_then(|hits| Interior::new(mesh, triangles, bounds, hits, clearance));
        Self { all, bounds, is_solid: hits.is_some(), bundles, interior }
    }

    /// The stretches that may be seen. Those that face away are left out only if the adapter `snaps_finely`.
    pub fn visible(&self, frame: &Frame, draw: &Draw, snaps_finely: bool) -> Vec<Range<u32>> {
        let modelview = draw.modelview.as_dmat4();
        let planes_to_stored = (frame.clip_from_eye.as_dmat4() * modelview).transpose();
        // Far more than rounding moves a vertex by.
        let slack = 1e-5 * (self.bounds.diagonal() + self.bounds.centre().length());
        let stored = |plane: DVec4| planes_to_stored * plane / (planes_to_stored * plane).xyz().length();
        let is_uncut_by = |plane: &DVec4| {
            self.bounds.corners().iter().all(|corner| plane.dot(corner.extend(1.0)) > slack + 1e-5 * plane.w.abs())
        };
        let planes: Vec<DVec4> = frame.triangle_planes(draw).iter().map(|plane| stored(plane.normal.into())).collect();

        // The near plane is the first, and the section planes follow the frustum's six.
        let is_whole = planes[..1].iter().chain(&planes[6..]).all(is_uncut_by);
        let shows_only_fronts = self.is_solid && is_whole && draw.pass == Pass::Opaque;
        let hides_backs = draw.culled.map_or(shows_only_fronts, |side| side == Side::Back);
        let interior = self.interior.as_ref().filter(|_| shows_only_fronts);
        let viewer =
            (hides_backs && !is_singular(modelview)).then(|| (modelview.inverse() * frame.viewer.as_dvec4()).as_vec4());
        let widened = |plane: &DVec4| plane.with_w(plane.w + slack + 1e-5 * plane.w.abs()).as_vec4();
        let cutting: Vec<Vec4> = planes.iter().filter(|plane| !is_uncut_by(plane)).map(widened).collect();

        let is_turned_or_outside = |&Run { ball, axis, sine_of_angle }: &Run| {
            let faces_away = |viewer: Vec4| {
                let from_viewer = ball.centre * viewer.w - viewer.xyz();
                from_viewer.dot(axis) > sine_of_angle * from_viewer.length() + ball.radius * viewer.w
            };
            snaps_finely && viewer.is_some_and(faces_away)
                || cutting.iter().any(|plane| plane.dot(ball.centre.extend(1.0)) < -ball.radius)
        };
        let is_hidden = |ball: &Ball| match (interior, viewer) {
            (Some(interior), Some(viewer)) => {
                ball.radius <= ROOM * interior.clearance && interior.hides(ball.centre, viewer)
            }
            _ => false,
        };
        let mut are_drawn = vec![false; self.all.len()];
        let bundles = self.all.par_chunks(BUNDLE_RUNS).zip(&self.bundles);
        are_drawn.par_chunks_mut(BUNDLE_RUNS).zip(bundles).with_min_len(1 << 10).for_each(
            |(are_drawn, (runs, ball))| {
                are_drawn.iter_mut().zip(runs).for_each(|(is_drawn, run)| *is_drawn = !is_turned_or_outside(run));
                if are_drawn.contains(&true) && is_hidden(ball) {
                    are_drawn.fill(false);
                }
            },
        );

        let mut ranges: Vec<Range<u32>> = Vec::new();
        for (_, start) in are_drawn.into_iter().zip(draw.range.clone().step_by(RUN_TRIANGLES)).filter(|run| run.0) {
            let end = draw.range.end.min(start + RUN_TRIANGLES as u32);
            match ranges.last_mut() {
                Some(last) if start - last.end < LEAST_SKIPPED => last.end = end,
                _ => ranges.push(start..end),
            }
        }
        ranges
    }
}
