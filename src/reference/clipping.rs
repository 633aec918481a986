//! Clipping, before the divide.

use super::triangle::Corners;
use crate::clip::SutherlandHodgman;
use crate::frame::Planes;
use crate::shade::Vector4;

/// What is left of a triangle inside the planes. Most are wholly inside, or wholly outside one, and need no cutting.
pub fn clip(triangle: Corners, planes: &Planes) -> Vec<Vector4<f32>> {
    let mut is_cut = false;
    for plane in planes.narrowed() {
        match triangle.iter().filter(|corner| corner.distance(plane) >= 0.0).count() {
            0 => return Vec::new(),
            3 => {}
            _ => is_cut = true,
        }
    }
    if !is_cut {
        return triangle.to_vec();
    }
    let subject = triangle.map(|corner| corner.to_array().map(f64::from));
    let mut clipper = SutherlandHodgman::default();
    clipper.clip(&subject, planes).iter().map(|corner| corner.map(|value| value as f32).into()).collect()
}

/// A convex polygon as triangles that all share its corner number `apex`.
pub fn fan(polygon: &[Vector4<f32>], apex: usize) -> impl Iterator<Item = Corners> + '_ {
    (2..polygon.len()).map(move |last| [0, last - 1, last].map(|corner| polygon[(apex + corner) % polygon.len()]))
}
