use glam::{DAffine2, DMat2, DVec2, dvec2};

use super::angle::sin_cos_degrees;
use super::camera::Window;
use crate::error::{Result, require};

/// The 2D viewing transformation, by composition: move the window's centre to the origin, rotate, flip, scale, and
/// move to the viewport's centre.
///
/// The window is turned `degrees` counter-clockwise about its centre; `mirrored` swaps its left and right.
pub fn window_to_viewport(window: Window, degrees: f64, mirrored: bool, viewport: Window) -> Result<DAffine2> {
    let scale = viewport.size() / window.size();
    require!(scale.is_finite() && scale.x != 0.0 && scale.y != 0.0, "the window and viewport each need an area");
    let (sin, cos) = sin_cos_degrees(-degrees);
    Ok(DAffine2::from_translation(viewport.centre())
        * DAffine2::from_scale(scale)
        * DAffine2::from_scale(dvec2(if mirrored { -1.0 } else { 1.0 }, 1.0))
        * DAffine2::from_mat2(DMat2::from_cols(dvec2(cos, sin), dvec2(-sin, cos)))
        * DAffine2::from_translation(-window.centre()))
}

/// The affine map that takes each point of `from` to the same point of `to`.
pub fn affine_from_pairs(from: [DVec2; 3], to: [DVec2; 3]) -> Result<DAffine2> {
    let from_unit_triangle = |[a, b, c]: [DVec2; 3]| DAffine2::from_cols(b - a, c - a, a);
    let sides = from_unit_triangle(from).matrix2;
    require!(
        sides.determinant().abs() > 1e-12 * sides.x_axis.length() * sides.y_axis.length(),
        "the three points are collinear, so they do not fix an affine map"
    );
    Ok(from_unit_triangle(to) * from_unit_triangle(from).inverse())
}
