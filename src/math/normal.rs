use glam::{DMat3, DMat4};

/// The matrix for normals: (M⁻¹)ᵀ of the modelview's upper 3×3. Renormalise after using it.
///
/// A singular M has no inverse, and gets its cofactor matrix, which is otherwise (M⁻¹)ᵀ times det M.
pub fn normal_matrix(modelview: DMat4) -> DMat3 {
    let [x, y, z] = [modelview.x_axis, modelview.y_axis, modelview.z_axis].map(|column| column.truncate());
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    if is_singular(modelview) { cofactors } else { cofactors / DMat3::from_mat4(modelview).determinant() }
}

/// Whether the matrix is a reflection, which turns counter-clockwise faces clockwise.
pub(crate) fn is_mirror(matrix: DMat4) -> bool {
    !is_singular(matrix) && DMat3::from_mat4(matrix).determinant() < 0.0
}

/// Rounding leaves a flattening matrix with a tiny determinant of either sign, so compare it with the columns' sizes.
pub(crate) fn is_singular(matrix: DMat4) -> bool {
    let linear = DMat3::from_mat4(matrix);
    linear.determinant().abs() <= 1e-14 * linear.x_axis.length() * linear.y_axis.length() * linear.z_axis.length()
}
