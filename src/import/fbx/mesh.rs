//! Hands a mesh's polygons and attributes to the builder.

use std::path::Path;
use std::sync::Arc;

use super::convert::{corners, vector};
use super::materials::MappedMaterial;
use super::{deformers, normals};
use crate::error::Result;
use crate::import::load::Load;
use crate::scene::{Attribute, Built, Geometry, Material, Numbering, Slot, Style};

pub fn build(file: &Path, mesh: &ufbx::Mesh, materials: &[MappedMaterial], load: &mut Load) -> Result<Built> {
    let mut geometry = Geometry::new(file, Numbering::Elements("face"));
    geometry.positions = mesh.vertices.iter().map(|point| vector(point).to_array()).collect::<Vec<[f64; 3]>>().into();
    let mut needs_fallback = false;
    for (number, face) in mesh.faces.iter().enumerate() {
        // The fallback comes after the file's materials.
        let material = mesh.face_material.get(number).map_or(0, |&index: &u32| index).min(materials.len() as u32);
        needs_fallback |= material as usize == materials.len();
        geometry.set_style(Style { material, ..Style::default() });
        geometry.elements.push(&mesh.vertex_indices.as_ref()[corners(face)]);
    }
    let given = &mesh.vertex_normal;
    geometry.normals = attribute(mesh, &given.values, &given.indices, |normal| vector(normal).as_vec3().into());
    if deformers::skin(mesh).is_some()
        && !load.options.keep_winding
        && let Some(normals) = normals::made_again(mesh)
    {
        let message = "a skin's normals do not suit its vertices, so they are made again; --keep-winding leaves them";
        load.warnings.say(file, None, message);
        geometry.normals = normals;
    }

    let mut uv_sets = Vec::new();
    geometry.materials = materials.iter().map(|mapped| with_uv_sets(mapped, mesh, &mut uv_sets)).collect();
    if uv_sets.len() > 2 {
        load.warnings.say(file, None, "a mesh's textures use more than two uv sets, so the rest take the first");
    }
    let uvs = |set: Option<&ufbx::UvSet>| match set.map(|set: &ufbx::UvSet| &set.vertex_uv) {
        Some(uvs) => attribute(mesh, &uvs.values, &uvs.indices, |uv: &ufbx::Vec2| [uv.x as f32, uv.y as f32]),
        None => Attribute::Absent,
    };
    geometry.uvs = uvs(mesh.uv_sets.get(uv_sets.first().copied().unwrap_or(0)));
    geometry.second_uvs = uvs(uv_sets.get(1).and_then(|&set: &usize| mesh.uv_sets.get(set)));

    // Beside a texture, or when all are black, vertex colours are masks for a game's shaders.
    let colors = &mesh.vertex_color;
    let is_textured = geometry.materials.iter().any(|material| material.maps[Slot::Color].is_some());
    let has_colors = !is_textured && colors.values.iter().any(|color| color.x.max(color.y).max(color.z) > 0.0);
    if has_colors {
        let opaque = |color: &ufbx::Vec4| [color.x as f32, color.y as f32, color.z as f32, 1.0];
        geometry.colors = attribute(mesh, &colors.values, &colors.indices, opaque);
    }
    if needs_fallback {
        geometry.materials.push(Arc::new(load.fallback_material(has_colors)?));
    }
    let mut built = load.build(geometry)?;
    // Its node has the name, so the mesh needs no object named after the file.
    built.mesh.objects.iter_mut().for_each(String::clear);
    Ok(built)
}

fn attribute<T, U>(mesh: &ufbx::Mesh, values: &[T], indices: &[u32], convert: impl Fn(&T) -> U) -> Attribute<U> {
    if values.is_empty() {
        return Attribute::Absent;
    }
    let indices = mesh.faces.iter().flat_map(|face| indices.get(corners(face)).unwrap_or_default()).copied().collect();
    Attribute::Indexed { values: values.iter().map(convert).collect(), indices }
}

/// The material as it lies on this mesh. `used` gathers the mesh's uv sets, in the order that maps ask for them.
fn with_uv_sets(mapped: &MappedMaterial, mesh: &ufbx::Mesh, used: &mut Vec<usize>) -> Arc<Material> {
    let mut material = mapped.material.clone();
    for &(slot, name) in &mapped.uv_sets {
        let set = mesh.uv_sets.iter().position(|set: &ufbx::UvSet| set.name == name).unwrap_or(0);
        if !used.contains(&set) {
            used.push(set);
        }
        if used.get(1) == Some(&set) {
            Arc::make_mut(&mut material).maps[slot].iter_mut().for_each(|map| map.uses_second_uvs = true);
        }
    }
    material
}
