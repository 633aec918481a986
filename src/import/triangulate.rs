//! Polygons to triangles, filling only what is inside the outline.

use glam::{DVec2, DVec3};

/// Up to this many corners a convex polygon is a fan. Beyond it a fan is all slivers, which are slow to draw.
const FAN_CORNERS: usize = 32;

#[derive(Default)]
pub struct Triangulator {
    flat: Vec<DVec2>,
    earcut: earcut::Earcut<f64>,
    ears: Vec<u32>,
}

impl Triangulator {
    pub fn add_polygon(&mut self, corners: &[u32], positions: &[[f32; 4]], triangles: &mut Vec<[u32; 3]>) {
        let stored = |corner: u32| glam::Vec3::from_slice(&positions[corner as usize]).as_dvec3();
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
        triangles.extend(self.ears.as_chunks().0.iter().map(|&ear: &[u32; 3]| {
            let [a, b, c] = ear.map(|i| self.flat[i as usize]);
            let wound = if (b - a).perp_dot(c - a) < 0.0 { [ear[0], ear[2], ear[1]] } else { ear };
            wound.map(|i| corners[i as usize])
        }));
    }
}

/// Whether a counter-clockwise ring only turns left, and goes round once.
fn is_convex(ring: &[DVec2]) -> bool {
    let mut before = ring[0] - ring[ring.len() - 1];
    let mut turns_upward = 0;
    for (i, &point) in ring.iter().enumerate() {
        let after = ring.get(i + 1).unwrap_or(&ring[0]) - point;
        let turn = before.perp_dot(after);
        if turn < 0.0 || turn == 0.0 && before.dot(after) <= 0.0 {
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
