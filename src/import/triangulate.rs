//! Polygons to triangles, filling only what is inside the outline.

use glam::{DVec2, DVec3};

use crate::math::Bounds;

/// Up to this many corners a convex polygon is a fan. Beyond it a fan is all slivers, which are slow to draw.
const FAN_CORNERS: usize = 32;
/// Up to this many corners, ears are flipped into well-shaped triangles. That takes quadratic time at worst.
const REFINED_CORNERS: usize = 1000;
/// A corner is flat if it stands out by less than this share of the polygon's size.
const FLAT_SHARE: f64 = 3e-6;

#[derive(Default)]
pub struct Triangulator {
    flat: Vec<DVec2>,
    earcut: earcut::Earcut<f64>,
    refiner: earcut::Refiner,
    ears: Vec<u32>,
}

impl Triangulator {
    pub fn add_polygon(&mut self, corners: &[u32], positions: &[[f32; 4]], triangles: &mut Vec<[u32; 3]>) {
        let stored = |corner: u32| glam::Vec3::from_slice(&positions[corner as usize]).as_dvec3();
        let thinned = (corners.len() > REFINED_CORNERS).then(|| without_flat_corners(corners, stored, triangles));
        let corners = thinned.as_deref().unwrap_or(corners);
        let point = |i: usize| stored(corners[i]) - stored(corners[0]);
        // The sum of a fan's areas is the polygon's mean normal, planar or not.
        let normal: DVec3 = (2..corners.len()).map(|i| point(i - 1).cross(point(i))).sum();
        let (right, up) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
        self.flat.clear();
        self.flat.extend((0..corners.len()).map(|i| DVec2::new(point(i).dot(right), point(i).dot(up))));

        if normal == DVec3::ZERO || is_convex(&self.flat) {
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
fn without_flat_corners(corners: &[u32], point: impl Fn(u32) -> DVec3, triangles: &mut Vec<[u32; 3]>) -> Vec<u32> {
    let unseen = FLAT_SHARE * Bounds::of(corners.iter().map(|&corner| point(corner))).diagonal();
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
