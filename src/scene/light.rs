//! A light with a colour and a fall-off, as glTF's `KHR_lights_punctual` has them.

use glam::{DVec3, DVec4, Vec3};

/// A directional, point or spot light in its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PunctualLight {
    /// A position (w = 1), or a direction towards the light (w = 0).
    pub place: DVec4,
    /// What a matt white surface that faces it returns, before any fall-off. For glTF that is colour × intensity / π.
    pub color: Vec3,
    /// `None` for a light that is as bright at any distance. Otherwise it dims with the square of the distance, and ends
    /// altogether at this one, which may be infinite.
    pub range: Option<f64>,
    pub cone: Option<Cone>,
}

/// Where a spot light shines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    /// The direction in which it points.
    pub axis: DVec3,
    /// The angles from the axis, in radians, at which it starts to dim and at which it ends.
    pub angles: [f64; 2],
}
