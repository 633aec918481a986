//! Joins a mesh's primitives into one geometry for the builder.

use std::collections::HashMap;
use std::sync::Arc;

use super::deformation::Deformation;
use super::palette::collapse_plain_islands;
use super::primitive::Primitive;
use crate::import::gltf::data::accessors::{Elements, VEC2, VEC3, VEC4, is_usable, width_of};
use crate::import::gltf::data::{Asset, Budget};
use crate::import::gltf::fault::{Checked, Fault, Within};
use crate::import::gltf::material::materials::{MappedMaterial, Materials};
use crate::import::gltf::material::specular_glossiness::metalness_at;
use crate::import::gltf::schema;
use crate::scene::pose::{Deformable, Morphed};
use crate::scene::{Attribute, Built, ColorSpace, Geometry, Material, Mesh, Numbering, Positions, Smoothing, Style};

/// Builds a mesh without its joints and morph targets. Returns `None` if it has nothing to draw.
pub fn rigid(asset: &mut Asset, materials: &mut Materials, index: usize) -> Option<Mesh> {
    Some(build(asset, materials, index, None)?.mesh)
}

pub fn deformable(asset: &mut Asset, materials: &mut Materials, index: usize) -> Option<Deformable> {
    let mut deformation = Deformation::default();
    let built = build(asset, materials, index, Some(&mut deformation))?;
    let Deformation { is_flat, influences, morphs } = deformation;
    Some(Deformable::new(built, is_flat, influences, morphs))
}

fn build(
    asset: &mut Asset,
    materials: &mut Materials,
    index: usize,
    mut deformation: Option<&mut Deformation>,
) -> Option<Built> {
    let mut joined = Joined::new(Geometry::new(asset.file, Numbering::Elements("triangle")));
    for (number, json) in asset.document.meshes[index].primitives.iter().enumerate() {
        let place = format!("meshes[{index}].primitives[{number}]");
        let added = joined.add(asset, materials, json, &place, deformation.as_deref_mut());
        asset.recover_geometry(added.within(&place), "the primitive");
    }
    if joined.positions.is_empty() {
        return None;
    }
    let built = asset.load.build(joined.finish()).map_err(Fault::from);
    asset.recover_geometry(built.within_entry("meshes", index), "the mesh")
}

/// The primitives that have been added so far. An attribute's list ends with the last primitive that has it.
struct Joined {
    geometry: Geometry,
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    tangents: Vec<[f32; 4]>,
    uvs: [Vec<[f32; 2]>; 2],
    colors: Vec<[f32; 4]>,
    /// Where each material is in the geometry's list.
    material_numbers: HashMap<*const Material, u32>,
}

impl Joined {
    fn new(geometry: Geometry) -> Self {
        let (positions, normals, tangents, uvs, colors, material_numbers) = Default::default();
        Self { geometry, positions, normals, tangents, uvs, colors, material_numbers }
    }

    /// Adds nothing if it fails.
    fn add(
        &mut self,
        asset: &mut Asset,
        materials: &mut Materials,
        json: &schema::Primitive,
        place: &str,
        mut deformation: Option<&mut Deformation>,
    ) -> Checked<()> {
        let Some((mut primitive, positions)) = Primitive::open(asset, json, place)? else { return Ok(()) };
        let is_smoothed = primitive.has("NORMAL") || asset.load.options.crease_angle.is_some();
        let is_flat = primitive.mode.corners() == 3 && !is_smoothed;
        if is_flat && deformation.is_some() {
            // Triangles that share a normal at rest may need different ones in another pose.
            primitive.separate_corners();
        }
        let mut points = positions.floats(&primitive.selection, &mut asset.budget).within("POSITION")?;
        // The builder refuses a whole mesh for a vast coordinate, but for an infinite one skips only its triangles.
        for coordinate in points.as_flattened_mut().iter_mut().filter(|number: &&mut f32| !is_usable(**number)) {
            *coordinate = f32::INFINITY;
        }
        let MappedMaterial { mut material, if_alpha_is_one, uv_sets } =
            materials.get(asset, json.material_in(materials.variant), place);
        if let Some(deformation) = &mut deformation {
            deformation.add(asset, &primitive, &uv_sets, is_flat);
        }
        self.add_normals_and_tangents(asset, &primitive, &material);
        self.add_colors(asset, &primitive);
        self.add_uvs(asset, &primitive, &uv_sets, &material);

        let material_json =
            json.material_in(materials.variant).and_then(|index: usize| asset.document.materials.get(index));
        let is_glossy = material_json.is_some_and(|json: &schema::Material| json.specular_glossiness.is_some());
        if is_glossy && !material.is_unlit && primitive.mode.corners() == 3 {
            self.tint_only_diffuse(&material, deformation);
        }

        let first = self.positions.len();
        let may_move_uvs =
            json.targets.iter().flat_map(|target| target.keys()).any(|name| name.starts_with("TEXCOORD"));
        if primitive.mode.corners() == 3 && !may_move_uvs {
            for set in 0..uv_sets.len() {
                collapse_plain_islands(&material, set, &primitive.corners, &mut self.uvs[set][first..]);
            }
        }
        if !morphs_alpha(asset.document, json)
            && self.colors.iter().skip(first).all(|&[.., alpha]: &[f32; 4]| alpha >= 1.0)
        {
            material = if_alpha_is_one;
        }
        put(&mut self.positions, first, [0.0; 3], points);
        self.add_elements(primitive, first as u32, material);
        Ok(())
    }

    /// Normals and tangents that the file lacks are left zero, and the builder computes them. glTF says to ignore
    /// tangents that come without normals.
    fn add_normals_and_tangents(&mut self, asset: &mut Asset, primitive: &Primitive, material: &Material) {
        let (first, selection) = (self.positions.len(), &primitive.selection);
        let normals = primitive.optional(asset, "NORMAL", &[VEC3, VEC4], |all, budget| all.floats(selection, budget));
        let Some(normals) = normals else { return };
        put(&mut self.normals, first, [0.0; 3], normals);
        let read = |all: Elements, budget: &mut Budget| all.floats(selection, budget);
        if material.needs_tangents()
            && let Some(tangents) = primitive.optional(asset, "TANGENT", &[VEC4], read)
        {
            put(&mut self.tangents, first, [0.0; 4], tangents);
        }
    }

    fn add_colors(&mut self, asset: &mut Asset, primitive: &Primitive) {
        let read = |elements: Elements, budget: &mut Budget| {
            let has_alpha = elements.width == 4;
            let mut colors = elements.normalized(true).floats::<4>(&primitive.selection, budget)?;
            if !has_alpha {
                colors.iter_mut().for_each(|[.., alpha]: &mut [f32; 4]| *alpha = 1.0);
            }
            Ok(colors)
        };
        if let Some(colors) = primitive.optional(asset, "COLOR_0", &[VEC3, VEC4], read) {
            put(&mut self.colors, self.positions.len(), [1.0; 4], colors);
        }
    }

    fn add_uvs(&mut self, asset: &mut Asset, primitive: &Primitive, sets: &[usize], material: &Material) {
        let Primitive { place, selection, .. } = primitive;
        for (list, set) in self.uvs.iter_mut().zip(sets) {
            let name = format!("TEXCOORD_{set}");
            if !primitive.has(&name) && material.is_textured() {
                asset.warn("no uvs", || format!("{place} has no {name}, so its textures show one texel"));
            }
            // Assimp writes uvs of three numbers, of which the first two are used.
            let uvs =
                primitive.optional(asset, &name, &[VEC2, VEC3, VEC4], |all, budget| all.floats(selection, budget));
            let mut uvs = uvs.unwrap_or_else(|| vec![[0.0; 2]; selection.len()]);
            // glTF's v runs down the picture.
            uvs.iter_mut().for_each(|[_, v]: &mut [f32; 2]| *v = 1.0 - *v);
            put(list, self.positions.len(), [0.0; 2], uvs);
        }
    }

    /// In a specular-glossiness material, vertex colours multiply only the diffuse colour. Once that is converted they
    /// multiply the base colour, of which the metal's share is specular. So that share of them is made white.
    fn tint_only_diffuse(&mut self, material: &Material, deformation: Option<&mut Deformation>) {
        let (first, uvs) = (self.positions.len(), &self.uvs);
        let metalness = |vertex: usize| metalness_at(material, |set: usize| uvs[set][vertex]);
        for (vertex, color) in self.colors.iter_mut().enumerate().skip(first) {
            let metalness = metalness(vertex);
            color[..3].iter_mut().for_each(|channel: &mut f32| *channel += (1.0 - *channel) * metalness);
        }
        let morphs = deformation.into_iter().flat_map(|deformation: &mut Deformation| &mut deformation.morphs);
        for morph in morphs.filter(|morph| morph.attribute == Morphed::Color) {
            // A morph belongs to one primitive, so its first vertex tells whose it is.
            for (vertex, offset) in morph.offsets.iter_mut().take_while(|(vertex, _)| *vertex as usize >= first) {
                let metalness = metalness(*vertex as usize);
                offset[..3].iter_mut().for_each(|channel: &mut f32| *channel *= 1.0 - metalness);
            }
        }
    }

    fn add_elements(&mut self, primitive: Primitive, first: u32, material: Arc<Material>) {
        let Self { geometry, material_numbers, .. } = self;
        let material = *material_numbers.entry(Arc::as_ptr(&material)).or_insert_with(|| {
            geometry.materials.push(material);
            geometry.materials.len() as u32 - 1
        });
        geometry.set_style(Style { material, object: None, smoothing: Smoothing::Off });
        let Primitive { mode, mut corners, .. } = primitive;
        if first > 0 {
            corners.iter_mut().for_each(|corner: &mut u32| *corner += first);
        }
        if mode.corners() == 3 {
            geometry.elements.push_triangles(corners);
        } else {
            geometry.numbering = Numbering::Elements("element");
            corners.chunks(mode.corners()).for_each(|element: &[u32]| geometry.elements.push(element));
        }
    }

    fn finish(self) -> Geometry {
        fn attribute<T>(values: Vec<T>) -> Attribute<T> {
            if values.is_empty() { Attribute::Absent } else { Attribute::PerVertex(values) }
        }
        let Self { mut geometry, positions, normals, tangents, uvs, mut colors, .. } = self;
        if !colors.is_empty() {
            colors.resize(positions.len(), [1.0; 4]);
        }
        geometry.positions = Positions::Single(positions);
        geometry.normals = attribute(normals);
        geometry.tangents = attribute(tangents);
        [geometry.uvs, geometry.second_uvs] = uvs.map(attribute);
        geometry.colors = attribute(colors);
        geometry.color_space = ColorSpace::Linear;
        geometry.is_mended = false;
        geometry
    }
}

fn morphs_alpha(document: &schema::Document, primitive: &schema::Primitive) -> bool {
    let colors = primitive.targets.iter().filter_map(|target: &schema::Attributes| target.get("COLOR_0"));
    let mut accessors = colors.filter_map(|index| document.accessors.get(*index.as_ref().ok()?)?.as_ref().ok());
    accessors.any(|accessor| width_of(accessor, &[VEC4]).is_ok())
}

/// Puts the values in the list from `first` on, with the filler in any gap before them.
fn put<T: Clone>(list: &mut Vec<T>, first: usize, filler: T, values: Vec<T>) {
    if first == 0 {
        *list = values;
    } else {
        list.resize(first, filler);
        list.extend(values);
    }
}
