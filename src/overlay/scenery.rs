//! The floor and the sky: two squares that show the background.

use std::sync::Arc;

use glam::{DMat4, DVec3, Vec3, dvec2, dvec3};

use crate::math::{Axis, Bounds};
use crate::scene::{Instance, Material, Mesh, Primitive};
use crate::view::Shot;

/// A square under a model with these bounds, wide enough to hold its shadow. It is seen only from above.
pub fn floor(model: Bounds, up: Axis) -> Instance {
    let upright = up.upright();
    let Bounds { min, max } = model.transformed(DMat4::from_mat3(upright.transpose()));
    let (size, middle) = (max - min, (min + max) / 2.0);
    // There is a rim round the footprint, and a taller model needs a wider one.
    let half_side = 0.62 * size.x.max(size.z) + 0.65 * size.y;
    // A model may have a ground of its own, which must not tie with the floor in depth.
    let level = min.y - 0.001 * model.diagonal();
    let corner = |(right, away): (f64, f64)| dvec3(middle.x + right * half_side, level, middle.z - away * half_side);
    square("floor", CORNERS.map(|signs| upright * corner(signs)))
}

/// A square that fills the picture, just before the far plane.
pub fn sky(shot: &Shot) -> Instance {
    let (window, distance) = (shot.camera.window, shot.far - 0.005 * (shot.far - shot.near));
    let on_film = |(right, up): (f64, f64)| window.centre() + 0.55 * window.size() * dvec2(right, up);
    square("sky", CORNERS.map(|signs| shot.behind_film(on_film(signs), distance)))
}

/// Anticlockwise from the bottom left.
const CORNERS: [(f64, f64); 4] = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];

/// `name` is what `trace` calls it.
fn square(name: &str, corners: [DVec3; 4]) -> Instance {
    let mut mesh = Mesh::empty(format!("<{name}>").into(), Bounds::of(corners));
    let vertices = corners.map(|corner| mesh.push_position(corner));
    mesh.triangles = vec![[vertices[0], vertices[1], vertices[2]], [vertices[0], vertices[2], vertices[3]]];
    mesh.normals = vec![mesh.area_normal(&mesh.triangles[0]).normalize_or_zero().as_vec3().extend(0.0).into(); 4];
    mesh.uvs = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    mesh.push_part(Primitive::Triangles, Arc::new(Material::plain(name, Vec3::ONE)), 0..2);
    Instance { mesh: Arc::new(mesh), world_from_model: DMat4::IDENTITY, node: None }
}
