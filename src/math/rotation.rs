use glam::{DMat4, DVec3};

use super::angle::sin_cos_degrees;
use super::axis::Axis;
use crate::error::{Result, require};

/// Rx, Ry or Rz: a rotation by the right-hand rule.
pub fn rotation(axis: Axis, degrees: f64) -> DMat4 {
    let (sin, cos) = sin_cos_degrees(degrees);
    turn(axis, sin, cos)
}

/// A rotation about any line, built as the course builds it: Rx(−a)·Ry(−b)·Rz(θ)·Ry(b)·Rx(a) between two translations.
pub fn rotation_about(axis: DVec3, through: DVec3, degrees: f64) -> Result<DMat4> {
    let DVec3 { x, y, z } = axis.normalize_or_zero();
    let d = y.hypot(z);
    require!(d > 0.0 || x != 0.0, "the axis of a rotation cannot be zero");
    // An axis along x is in the xz plane already, and y/d would be 0/0.
    let into_xz_plane = if d == 0.0 { DMat4::IDENTITY } else { turn(Axis::X, y / d, z / d) };
    let onto_z = turn(Axis::Y, -x, d) * into_xz_plane;
    let about_origin = onto_z.transpose() * rotation(Axis::Z, degrees) * onto_z;
    Ok(DMat4::from_translation(through) * about_origin * DMat4::from_translation(-through))
}

/// The rotation that carries the axis after `axis` towards the one after that: y to z, z to x, or x to y.
fn turn(axis: Axis, sin: f64, cos: f64) -> DMat4 {
    let (from, to) = ((axis as usize + 1) % 3, (axis as usize + 2) % 3);
    let mut columns = DMat4::IDENTITY.to_cols_array_2d();
    (columns[from][from], columns[from][to]) = (cos, sin);
    (columns[to][from], columns[to][to]) = (-sin, cos);
    DMat4::from_cols_array_2d(&columns)
}
