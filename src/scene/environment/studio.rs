//! The built-in environment: a photographer's grey room with soft boxes, set up for the default camera.

use glam::{Vec2, Vec3};

/// Its lights have soft edges, so a small map is enough.
pub const SIDE: usize = 256;

const FLOOR: f32 = 0.22;
const HORIZON: f32 = 0.29;
const CEILING: f32 = 0.44;

/// Each soft box's direction, half its width and height at a distance of 1, and its radiance.
const SOFT_BOXES: [(Vec3, Vec2, Vec3); 5] = [
    // The key light is high, and to the camera's left.
    (Vec3::new(-0.28, 0.76, 0.58), Vec2::new(0.38, 0.3), Vec3::new(7.3, 7.15, 6.85)),
    // The fill light is low, and to its right.
    (Vec3::new(0.95, 0.2, 0.22), Vec2::new(0.26, 0.42), Vec3::new(1.6, 1.7, 1.85)),
    // Two tall strips behind the model draw its outline.
    (Vec3::new(-0.9, 0.25, -0.36), Vec2::new(0.11, 0.55), Vec3::splat(4.0)),
    (Vec3::new(0.25, 0.4, -0.88), Vec2::new(0.16, 0.45), Vec3::splat(4.5)),
    // A card in front brightens what faces the camera.
    (Vec3::new(-0.25, -0.05, 0.97), Vec2::new(0.34, 0.2), Vec3::splat(0.8)),
];

/// A function from a unit direction, with y up, to the light that comes from there.
pub fn radiance() -> impl Fn(Vec3) -> Vec3 + Sync {
    let boxes = SOFT_BOXES.map(|(towards, half_size, radiance)| {
        let (axis, across) = (towards.normalize(), Vec3::Y.cross(towards).normalize());
        (axis, [across / half_size.x, axis.cross(across) / half_size.y], radiance)
    });
    move |direction: Vec3| {
        let walls = HORIZON + (CEILING - HORIZON) * direction.y.max(0.0);
        let mut light = Vec3::splat(FLOOR + (walls - FLOOR) * smoothstep(0.5 + 5.0 * direction.y));
        for (axis, sides, radiance) in boxes {
            let distance = direction.dot(axis);
            if distance > 0.7 {
                // These run from 0 in the middle of the box to 1 at its edges.
                let [x, y] = sides.map(|side| direction.dot(side).abs() / distance);
                // An edge is several texels wide even on a narrow box, or it would show them as steps.
                let edge = |place: f32, side: Vec3| smoothstep(0.5 + (1.0 - place) * (16.0 / side.length()).min(6.0));
                let is_inside = edge(x, sides[0]) * edge(y, sides[1]);
                light += radiance * is_inside * (1.15 - 0.22 * (x * x + y * y)).max(0.0);
            }
        }
        light
    }
}

fn smoothstep(value: f32) -> f32 {
    let t = value.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
