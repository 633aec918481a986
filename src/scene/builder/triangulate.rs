//! Polygons to triangles, filling only what is inside the outline.

use glam::{DVec2, DVec3};

use crate::clip::cross;
use crate::math::Bounds;

/// Up to this many corners a convex polygon is a fan. Beyond it a fan is all slivers, which are slow to draw.
const FAN_CORNERS: usize = 32;
/// Up to this many corners, ears are flipped into well-shaped triangles. That takes quadratic time at worst.
const REFINED_CORNERS: usize = 1000;
/// A corner is flat if it stands out by less than this share of the polygon's size.
const FLAT_SHARE: f64 = 3e-6;
/// This larger share is used for an outline that crosses itself, as a noisy one does.
const ROUGH_SHARE: f64 = 2e-3;
/// Up to this many corners, ears are clipped quickly enough whatever the outline does.
const TANGLED_CORNERS: usize = 5000;

#[derive(Default)]
pub struct Triangulator {
    flat: Vec<DVec2>,
    earcut: earcut::Earcut<f64>,
    refiner: earcut::Refiner,
    ears: Vec<u32>,
}

impl Triangulator {
    /// Returns false for a huge outline that crosses itself. Clipping its ears could take hours, so it is filled roughly.
    pub fn add_polygon(&mut self, corners: &[u32], positions: &[[f32; 4]], triangles: &mut Vec<[u32; 3]>) -> bool {
        let point = |corner: u32| glam::Vec3::from_slice(&positions[corner as usize]).as_dvec3();
        if corners.len() <= REFINED_CORNERS {
            self.fill(corners, point, triangles);
            return true;
        }
        let mut ring = without_flat_corners(corners, point, FLAT_SHARE, triangles);
        let is_simple = !self.is_tangled(&ring, point);
        if !is_simple {
            ring = without_flat_corners(&ring, point, ROUGH_SHARE, triangles);
        }
        if is_simple || !self.is_tangled(&ring, point) {
            self.fill(&ring, point, triangles);
        } else {
            add_convex(&ring, triangles);
        }
        is_simple
    }

    /// Lays the ring in the plane of its mean normal, counter-clockwise, and returns whether it has such a normal.
    fn flatten(&mut self, corners: &[u32], point: impl Fn(u32) -> DVec3) -> bool {
        let offset = |i: usize| point(corners[i]) - point(corners[0]);
        // The sum of a fan's areas is the polygon's mean normal, planar or not.
        let normal: DVec3 = (2..corners.len()).map(|i| offset(i - 1).cross(offset(i))).sum();
        let (right, up) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
        self.flat.clear();
        self.flat.extend((0..corners.len()).map(|i| DVec2::new(offset(i).dot(right), offset(i).dot(up))));
        normal != DVec3::ZERO
    }

    /// Whether the ring is large, and a sample of its edges finds one that crosses another.
    fn is_tangled(&mut self, corners: &[u32], point: impl Fn(u32) -> DVec3) -> bool {
        self.flatten(corners, point);
        let edges = || self.flat.windows(2).map(|pair| [pair[0].to_array(), pair[1].to_array()]);
        corners.len() > TANGLED_CORNERS
            && edges().step_by(corners.len() / 100).any(|edge| edges().any(|other| cross(edge, other)))
    }

    fn fill(&mut self, corners: &[u32], point: impl Fn(u32) -> DVec3, triangles: &mut Vec<[u32; 3]>) {
        if !self.flatten(corners, point) || is_convex(&self.flat) {
            return add_convex(corners, triangles);
        }
        self.earcut.earcut(self.flat.iter().map(|point| point.to_array()), &[], &mut self.ears);
        if self.ears.is_empty() {
            return add_convex(corners, triangles);
        }
        for ear in self.ears.as_chunks_mut::<3>().0 {
            let [a, b, c] = ear.map(|i| self.flat[i as usize]);
            if (b - a).perp_dot(c - a) < 0.0 {
                ear.swap(1, 2);
            }
        }
        if corners.len() <= REFINED_CORNERS {
            self.refiner.refine(&mut self.ears, bytemuck::cast_slice::<DVec2, [f64; 2]>(&self.flat));
        }
        triangles.extend(self.ears.as_chunks().0.iter().map(|ear: &[u32; 3]| ear.map(|i| corners[i as usize])));
    }
}

/// Cuts off corners that are too flat to see, whichever way they turn. On a finely sampled curve rounding turns many
/// the wrong way, and clipping ears among those takes quadratic time.
fn without_flat_corners(
    corners: &[u32],
    point: impl Fn(u32) -> DVec3,
    share: f64,
    triangles: &mut Vec<[u32; 3]>,
) -> Vec<u32> {
    let unseen = share * Bounds::of(corners.iter().map(|&corner| point(corner))).diagonal();
    let is_flat = |ear: [u32; 3]| {
        let [a, b, c] = ear.map(&point);
        b.distance(a + (c - a) * ((b - a).dot(c - a) / a.distance_squared(c).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0))
            <= unseen
    };
    let mut ring = corners.to_vec();
    loop {
        let mut kept = Vec::new();
        for (index, pair) in ring.chunks(2).enumerate() {
            let ear = [pair[0], pair[pair.len() - 1], *ring.get(2 * index + 2).unwrap_or(&ring[0])];
            let is_cut = pair.len() == 2 && is_flat(ear);
            triangles.extend(is_cut.then_some(ear));
            kept.extend(if is_cut { &pair[..1] } else { pair });
        }
        if kept.len() <= REFINED_CORNERS || 10 * kept.len() > 9 * ring.len() {
            return kept;
        }
        ring = kept;
    }
}

/// Whether a counter-clockwise ring only turns left, and goes round once.
fn is_convex(ring: &[DVec2]) -> bool {
    let mut before = ring[0] - ring[ring.len() - 1];
    let (mut turns_upward, least_sine) = (0, if ring.len() <= REFINED_CORNERS { 1e-4 } else { 0.0 });
    for (i, &point) in ring.iter().enumerate() {
        let after = ring.get(i + 1).unwrap_or(&ring[0]) - point;
        let turn = before.perp_dot(after);
        // A fan through a straight corner would have a triangle of no area.
        if turn <= least_sine * (before.length_squared() * after.length_squared()).sqrt() {
            return false;
        }
        turns_upward += usize::from(before.y < 0.0 && after.y >= 0.0);
        before = after;
    }
    turns_upward == 1
}

fn add_convex(corners: &[u32], triangles: &mut Vec<[u32; 3]>) {
    if corners.len() <= FAN_CORNERS {
        return triangles.extend((2..corners.len()).map(|i| [corners[0], corners[i - 1], corners[i]]));
    }
    // Cut off every other corner, and go on with the polygon that is left.
    triangles
        .extend((2..=corners.len()).step_by(2).map(|i| [corners[i - 2], corners[i - 1], corners[i % corners.len()]]));
    add_convex(&corners.iter().copied().step_by(2).collect::<Vec<u32>>(), triangles);
}
