//! From tobj's faces and the ledger to a mesh.

use std::path::Path;

use glam::{DVec2, DVec3};

use super::ledger::Ledger;
use super::libraries::Libraries;
use crate::error::Result;
use crate::import::load::Load;
use crate::scene::{Attribute, Geometry, Mesh, Numbering, Positions, Style};

/// The positions, normals, uvs and elements that tobj read.
pub fn geometry(file: &Path, models: Vec<tobj::Model>, ledger: &mut Ledger) -> Geometry {
    let mut geometry = Geometry::new(file, Numbering::Lines);
    let corner_positions = std::mem::take(&mut ledger.corner_positions);
    let mut rest = &corner_positions[..];
    let mut positions = vec![[0.0; 3]; ledger.counts[0]];
    let (mut uvs, mut normals, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    let [_, has_uvs, has_normals] = ledger.counts.map(|count| count > 0);
    // tobj numbers the vertices of each group afresh, and the ledger knows the `v` that each corner cites.
    let mut first_vertex = 0;
    for tobj::Model { mesh, .. } in models {
        let parsed_positions = mesh.positions.as_chunks::<3>().0;
        for face in faces(&mesh) {
            let sources = rest.split_off(..face.len()).unwrap_or_default();
            geometry.elements.push(sources);
            for (&source, &vertex) in sources.iter().zip(face) {
                positions[source as usize] = parsed_positions[vertex as usize];
            }
        }
        if has_uvs || has_normals {
            indices.extend(mesh.indices.iter().map(|&vertex| first_vertex as u32 + vertex));
        }
        first_vertex += parsed_positions.len();
        uvs.extend(mesh.texcoords.as_chunks().0.iter().map(|&uv| narrow_uv(uv)));
        uvs.resize(if has_uvs { first_vertex } else { 0 }, [0.0; 2]);
        normals.extend(mesh.normals.as_chunks().0.iter().map(|&normal| narrow_normal(normal)));
        normals.resize(if has_normals { first_vertex } else { 0 }, [0.0; 3]);
    }
    geometry.positions = Positions::Double(positions);
    if has_uvs {
        geometry.uvs = Attribute::Indexed { values: uvs, indices: indices.clone() };
    }
    if has_normals {
        geometry.normals = Attribute::Indexed { values: normals, indices };
    }
    geometry
}

/// The vertices of each face, in tobj's numbering.
fn faces(mesh: &tobj::Mesh) -> impl Iterator<Item = &[u32]> {
    let (mut rest, mut arities) = (&mesh.indices[..], mesh.face_arities.iter());
    std::iter::from_fn(move || rest.split_off(..arities.next().map_or(3, |&arity| arity as usize)))
}

pub fn narrow_uv(uv: [f64; 2]) -> [f32; 2] {
    DVec2::from(uv).map(|value| if value.is_nan() { 0.0 } else { value }).as_vec2().into()
}

pub fn narrow_normal(normal: [f64; 3]) -> [f32; 3] {
    DVec3::from(normal).normalize_or_zero().as_vec3().into()
}

/// Gives the geometry its lines, colours, materials and objects, and builds it.
pub fn mesh(mut geometry: Geometry, ledger: Ledger, libraries: &mut Libraries, load: &mut Load) -> Result<Mesh> {
    let file = geometry.file.clone();
    let colors = ledger.colors.finish(&file, &mut load.warnings);
    let unnamed_line = ledger.states.iter().find(|run| run.1.material.is_none()).map(|run| ledger.lines[run.0]);
    let materials = libraries.bind(&file, &ledger.material_uses, unnamed_line, !colors.is_empty(), load)?;
    for &(first, state) in &ledger.states {
        let material = materials.index_for(state.material) as u32;
        geometry.styles.push((first, Style { material, object: state.object, smoothing: state.smoothing }));
    }
    if !colors.is_empty() {
        geometry.colors = Attribute::PerVertex(colors);
    }
    (geometry.origins, geometry.materials, geometry.objects) = (ledger.lines, materials.all, ledger.objects.values);
    Ok(load.build(geometry)?.mesh)
}
