//! Joins a mesh's primitives into one geometry for the builder.

use std::collections::HashMap;
use std::sync::Arc;

use super::deformation::Deformation;
use super::primitive::Primitive;
use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{VEC2, VEC3, VEC4};
use crate::import::gltf::fault::{Checked, Fault, Within};
use crate::import::gltf::material::materials::{MappedMaterial, Materials};
use crate::import::gltf::schema;
use crate::scene::pose::Deformable;
use crate::scene::{
    Attribute, Built, ColorSpace, Geometry, Material, Mesh, Numbering, Positions, Slot, Smoothing, Style,
};

/// Builds a mesh without its joints and morph targets. Returns `None` if it has nothing to draw.
pub fn rigid(asset: &mut Asset, materials: &mut Materials, index: usize) -> Checked<Option<Mesh>> {
    Ok(build(asset, materials, index, None)?.map(|built: Built| built.mesh))
}

pub fn deformable(asset: &mut Asset, materials: &mut Materials, index: usize) -> Checked<Option<Deformable>> {
    let mut deformation = Deformation::default();
    let Some(Built { mesh, sources, .. }) = build(asset, materials, index, Some(&mut deformation))? else {
        return Ok(None);
    };
    let Deformation { is_flat, influences, morphs } = deformation;
    Ok(Some(Deformable { unposed: mesh, sources, is_flat, influences, morphs }))
}

fn build(
    asset: &mut Asset,
    materials: &mut Materials,
    index: usize,
    mut deformation: Option<&mut Deformation>,
) -> Checked<Option<Built>> {
    let mut joined = Joined::new(Geometry::new(asset.file, Numbering::Elements("triangle")));
    for (number, json) in asset.document.meshes[index].primitives.iter().enumerate() {
        let place = format!("meshes[{index}].primitives[{number}]");
        joined.add(asset, materials, json, &place, deformation.as_deref_mut()).within(&place)?;
    }
    if joined.positions.is_empty() {
        return Ok(None);
    }
    asset.load.build(joined.finish()).map(Some).map_err(Fault::from).within_entry("meshes", index)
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

    fn add(
        &mut self,
        asset: &mut Asset,
        materials: &mut Materials,
        json: &schema::Primitive,
        place: &str,
        deformation: Option<&mut Deformation>,
    ) -> Checked<()> {
        let Some((mut primitive, positions)) = Primitive::open(asset, json, place)? else { return Ok(()) };
        let MappedMaterial { material, uv_sets } = materials.get(asset, json.material)?;
        if let Some(deformation) = deformation {
            let is_flat =
                primitive.mode.corners() == 3 && !primitive.has("NORMAL") && asset.load.options.crease_angle.is_none();
            if is_flat {
                // Triangles that share a normal at rest may need different ones in another pose.
                primitive.separate_corners();
            }
            deformation.add(asset, &primitive, &uv_sets, is_flat)?;
        }
        self.add_normals_and_tangents(asset, &primitive, &material)?;
        self.add_colors(asset, &primitive)?;
        self.add_uvs(asset, &primitive, &uv_sets, place)?;
        let first = self.positions.len();
        let points = positions.floats(&primitive.selection, &mut asset.budget).within("POSITION")?;
        put(&mut self.positions, first, [0.0; 3], points);
        self.add_elements(primitive, first as u32, material);
        Ok(())
    }

    /// Normals and tangents that the file lacks are left zero, and the builder computes them. glTF says to ignore
    /// tangents that come without normals.
    fn add_normals_and_tangents(
        &mut self,
        asset: &mut Asset,
        primitive: &Primitive,
        material: &Material,
    ) -> Checked<()> {
        let (first, selection) = (self.positions.len(), &primitive.selection);
        let Some(normals) = primitive.attribute(asset, "NORMAL", &[VEC3])? else { return Ok(()) };
        put(&mut self.normals, first, [0.0; 3], normals.floats(selection, &mut asset.budget)?);
        if material.maps[Slot::Normal].is_some()
            && let Some(tangents) = primitive.attribute(asset, "TANGENT", &[VEC4])?
        {
            put(&mut self.tangents, first, [0.0; 4], tangents.floats(selection, &mut asset.budget)?);
        }
        Ok(())
    }

    fn add_colors(&mut self, asset: &mut Asset, primitive: &Primitive) -> Checked<()> {
        let Some(elements) = primitive.attribute(asset, "COLOR_0", &[VEC3, VEC4])? else { return Ok(()) };
        let elements = elements.normalized(true);
        let mut colors = elements.floats::<4>(&primitive.selection, &mut asset.budget).within("COLOR_0")?;
        if elements.width == 3 {
            colors.iter_mut().for_each(|[.., alpha]: &mut [f32; 4]| *alpha = 1.0);
        }
        put(&mut self.colors, self.positions.len(), [1.0; 4], colors);
        Ok(())
    }

    fn add_uvs(&mut self, asset: &mut Asset, primitive: &Primitive, sets: &[usize], place: &str) -> Checked<()> {
        for (list, set) in self.uvs.iter_mut().zip(sets) {
            let name = format!("TEXCOORD_{set}");
            let mut uvs = match primitive.attribute(asset, &name, &[VEC2])? {
                Some(elements) => elements.floats(&primitive.selection, &mut asset.budget)?,
                None => {
                    asset.warn("no uvs", || format!("{place} has no {name}, so its textures show one texel"));
                    vec![[0.0; 2]; primitive.selection.len()]
                }
            };
            // glTF's v runs down the picture.
            uvs.iter_mut().for_each(|[_, v]: &mut [f32; 2]| *v = 1.0 - *v);
            put(list, self.positions.len(), [0.0; 2], uvs);
        }
        Ok(())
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

/// Puts the values in the list from `first` on, with the filler in any gap before them.
fn put<T: Clone>(list: &mut Vec<T>, first: usize, filler: T, values: Vec<T>) {
    if first == 0 {
        *list = values;
    } else {
        list.resize(first, filler);
        list.extend(values);
    }
}
