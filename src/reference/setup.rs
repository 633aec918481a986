//! Triangle set-up and rasterisation.
//!
//! Window coordinates have y down. The corners are snapped to a grid, and coverage is decided in whole numbers, so two
//! triangles that share an edge never both cover a sample, nor both miss it.

use std::ops::Range;

use super::target::{Depths, Pixel};
use super::triangle::{Corners, Shader, Triangle};
use crate::frame::{Rules, SectionCut, Side};
use crate::shade::{DepthPlane, Vector, Vector4, Weights, clamp, to_window};

/// Whole-number coordinates have this many steps to a pixel, which is as fine as any grid that is snapped to.
pub const STEPS: i64 = 1 << 12;

/// A small change to a triangle, for asking what a rasteriser that rounds otherwise would draw.
#[derive(Clone, Copy)]
pub struct Nudge {
    /// Every corner is moved by this many pixels before it is snapped.
    pub corners: [f32; 2],
    /// Which corner of a clipped polygon its triangles fan out from.
    pub fan_apex: usize,
}

impl Nudge {
    pub const NONE: Self = Self { corners: [0.0; 2], fan_apex: 0 };
}

/// A point is inside the edge when a·x + b·y + c ≥ 0.
#[derive(Clone, Copy)]
struct Edge {
    a: i64,
    b: i64,
    c: i64,
}

/// A triangle that is ready to be rasterised.
pub struct Setup<'a> {
    pub triangle: Triangle<'a>,
    pub side: Side,
    /// The whole triangle's corners in clip space, as attributes are interpolated from them.
    pub corners: Corners,
    pub depth: DepthPlane<f32>,
    rules: &'a Rules,
    snapped: [[i64; 2]; 3],
    edges: [Edge; 3],
}

impl<'a> Setup<'a> {
    /// `window` is the triangle, or one piece of it if it was clipped.
    pub fn new(triangle: &Triangle<'a>, window: [Vector<f32>; 3], rules: &'a Rules, nudge: Nudge) -> Option<Self> {
        let size = triangle.uniforms.frame.extent();
        let snap = |pixels: f32, axis: usize| rules.snap(pixels, axis, nudge.corners[axis]);
        let in_steps = |pixels: f32, axis: usize| (snap(clamp(pixels, size[axis]), axis) * STEPS as f32) as i64;
        let snapped @ [p, q, r] = window.map(|corner| [in_steps(corner.x, 0), in_steps(corner.y, 1)]);

        let area = (q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1]);
        let side = triangle.draw().side_seen(area > 0);
        if area == 0 || triangle.draw().culled == Some(side) {
            return None;
        }
        let edges = [(p, q), (q, r), (r, p)].map(|(from, to)| Edge::new(from, to, area.signum(), rules));

        let (mut corners, mut depth) = (triangle.corners, DepthPlane::new(window));
        if rules.interpolates_snapped && corners.iter().all(|corner| corner.w.is_normal()) {
            let exact = corners.map(|corner| to_window(corner, size));
            let moved = exact.map(|corner| Vector { x: snap(corner.x, 0), y: snap(corner.y, 1), ..corner });
            corners = [0, 1, 2].map(|i| back_to_clip(moved[i], corners[i], size));
            // Its depths go wherever the plane takes them, as far as the depth buffer can hold.
            depth = DepthPlane { limit: 1.0, ..DepthPlane::new(moved) };
        }
        Some(Self { triangle: *triangle, side, corners, depth, rules, snapped, edges })
    }

    /// The fragment stage, for the side that is seen.
    pub fn shader(&self) -> Shader<'a> {
        self.triangle.shader(self.side, self.corners, self.rules)
    }

    /// The pixels of the box round the triangle, in these rows.
    pub fn pixels_within(&self, rows: Range<u32>) -> impl Iterator<Item = Pixel> + use<> {
        let span = |axis: usize| {
            let [a, b, c] = self.snapped.map(|corner| (corner[axis] / STEPS) as u32);
            a.min(b).min(c)..(a.max(b).max(c) + 1).min(self.triangle.uniforms.frame.size[axis])
        };
        let (across, down) = (span(0), span(1));
        (down.start.max(rows.start)..down.end.min(rows.end)).flat_map(move |y| across.clone().map(move |x| [x, y]))
    }

    /// The depth at each of the pixel's samples that is covered. The samples are moved by `shift` steps; 0 when drawing.
    pub fn depths_in(&self, pixel: Pixel, shift: [i64; 2]) -> Depths {
        let count = self.triangle.uniforms.frame.samples;
        let in_steps = |sample: [u8; 2]| {
            [0, 1].map(|i| (16 * i64::from(pixel[i]) + i64::from(sample[i])) * (STEPS / 16) + shift[i])
        };
        let in_pixels = |sample: [u8; 2]| in_steps(sample).map(|steps| steps as f32 / STEPS as f32);
        let mut depths = [None; 4];
        for (index, depth) in depths[..count].iter_mut().enumerate() {
            let [for_coverage, for_depth] = self.rules.sample(index, count);
            let is_covered = self.edges.iter().all(|edge| edge.has_inside(in_steps(for_coverage)))
                && match self.rules.sections {
                    SectionCut::Clipped => true,
                    SectionCut::BySample => self.is_kept_at(in_pixels(for_coverage)),
                    SectionCut::ByPixel => self.is_kept_at(in_pixels(Rules::CENTRE)),
                };
            *depth = is_covered.then(|| self.depth.at(in_pixels(for_depth)));
        }
        depths
    }

    /// Whether the section planes keep the point of the triangle that is seen at this place.
    fn is_kept_at(&self, place: [f32; 2]) -> bool {
        let point =
            || Weights::at(&self.corners, place, self.triangle.uniforms.frame.extent()).mix4(self.triangle.corners);
        self.triangle.planes().sections().all(|plane| point().distance(plane) >= 0.0)
    }
}

impl Edge {
    /// `turn` is 1 if the triangle goes round clockwise, and otherwise −1, so that its inside is positive either way.
    fn new(from: [i64; 2], to: [i64; 2], turn: i64, rules: &Rules) -> Self {
        let (a, b) = ((from[1] - to[1]) * turn, (to[0] - from[0]) * turn);
        // The fill rule. The inside lies right of a left edge, so a > 0 there, and below a top edge, so b > 0 there.
        let covers_its_samples =
            if a == 0 { (b > 0) == rules.covers_top_edges } else { (a > 0) == rules.covers_left_edges };
        Self { a, b, c: -a * from[0] - b * from[1] - i64::from(!covers_its_samples) }
    }

    fn has_inside(&self, [x, y]: [i64; 2]) -> bool {
        self.a * x + self.b * y + self.c >= 0
    }
}

/// A corner in clip space, moved so that it lands at this place in the window.
fn back_to_clip(place: Vector<f32>, corner: Vector4<f32>, [width, height]: [f32; 2]) -> Vector4<f32> {
    Vector4 { x: (2.0 * place.x / width - 1.0) * corner.w, y: (1.0 - 2.0 * place.y / height) * corner.w, ..corner }
}
