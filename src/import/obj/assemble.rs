//! From tobj's faces and their annotations to a mesh.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::annotations::{Annotations, State};
use super::libraries::Libraries;
use super::maps;
use super::udim::Tile;
use crate::error::Result;
use crate::import::load::Load;
use crate::scene::{Attribute, Geometry, Material, Mesh, Numbering, Positions, Style};

/// The positions, normals, uvs and elements that tobj read.
pub fn geometry(file: &Path, models: Vec<tobj::Model>, annotations: &mut Annotations) -> Geometry {
    let mut geometry = Geometry::new(file, Numbering::Lines);
    let corner_positions = std::mem::take(&mut annotations.corner_positions);
    let mut rest = &corner_positions[..];
    let mut positions = vec![[0.0; 3]; annotations.counts[0]];
    let (mut uvs, mut normals, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    let [_, has_uvs, has_normals] = annotations.counts.map(|count| count > 0);
    // tobj numbers the vertices of each group afresh, and the annotations know the `v` that each corner cites.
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
pub fn mesh(
    mut geometry: Geometry,
    annotations: Annotations,
    libraries: &mut Libraries,
    load: &mut Load,
) -> Result<Mesh> {
    let file = geometry.file.clone();
    let colors = annotations.colors.finish(&file, &mut load.warnings);
    let unnamed_line =
        annotations.states.iter().find(|run| run.1.material.is_none()).map(|run| annotations.lines[run.0]);
    let bound = libraries.bind(&file, &annotations.material_uses, unnamed_line, load);
    let definition_of = |state: State| state.material.map_or(bound.unnamed, |used| bound.of_use[used as usize]);

    let has_no_material = annotations.states.iter().all(|&(_, state)| definition_of(state).is_none());
    let wants_picture = has_no_material && annotations.counts[1] > 0 && colors.is_empty();
    let fallback = match wants_picture.then(|| load.namesake_material(&file)).flatten() {
        Some(material) => material,
        None => load.fallback_material(!colors.is_empty())?,
    };
    let mut cache = MaterialCache::new(fallback, libraries, &file);
    // Parts are drawn in the order of their materials, which is that of the `usemtl` statements.
    for &definition in bound.of_use.iter().flatten().filter(|&&index| !libraries.definition(index).needs_tile()) {
        cache.index(definition, None, load);
    }
    let mut tiles = Vec::new();
    for (run, &(first, state)) in annotations.states.iter().enumerate() {
        let style = |material: u32| Style { material, object: state.object, smoothing: state.smoothing };
        match definition_of(state) {
            None => geometry.styles.push((first, style(0))),
            Some(index) if !libraries.definition(index).may_have_tiles() => {
                geometry.styles.push((first, style(cache.index(index, None, load))));
            }
            Some(index) => {
                if tiles.is_empty() {
                    tiles = Tile::of_elements(&geometry);
                }
                let (mut start, end) = (first, annotations.states.get(run + 1).map_or(tiles.len(), |next| next.0));
                for same in tiles[first..end].chunk_by(|a, b| a == b) {
                    geometry.styles.push((start, style(cache.index(index, Some(same[0]), load))));
                    start += same.len();
                }
            }
        }
    }
    if !colors.is_empty() {
        geometry.colors = Attribute::PerVertex(colors);
    }
    (geometry.origins, geometry.materials, geometry.objects) =
        (annotations.lines, cache.materials, annotations.objects.values);
    geometry.skipped_faces = annotations.skipped_faces;
    Ok(load.build(geometry)?.mesh)
}

/// The materials that are drawn with, each made once. The first is the default.
struct MaterialCache<'a> {
    libraries: &'a Libraries,
    model: &'a Path,
    materials: Vec<Arc<Material>>,
    indices: FxHashMap<(usize, Option<Tile>), u32>,
}

impl<'a> MaterialCache<'a> {
    fn new(fallback: Material, libraries: &'a Libraries, model: &'a Path) -> Self {
        Self { libraries, model, materials: vec![Arc::new(fallback)], indices: FxHashMap::default() }
    }

    fn index(&mut self, definition: usize, tile: Option<Tile>, load: &mut Load) -> u32 {
        if let Some(&known) = self.indices.get(&(definition, tile)) {
            return known;
        }
        let whole = self.libraries.definition(definition);
        let tiled = tile.and_then(|tile| maps::on_tile(whole, tile, self.model, load));
        let index = if tile.is_some() && tiled.is_none() {
            self.index(definition, None, load)
        } else {
            self.materials.push(Arc::new(maps::material(tiled.as_ref().unwrap_or(whole), self.model, load)));
            self.materials.len() as u32 - 1
        };
        self.indices.insert((definition, tile), index);
        index
    }
}
