//! What skinning and morphing need of a mesh: its vertices' joints and weights, and its morph targets.

use super::primitive::Primitive;
use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, AccessorType, VEC2, VEC3, VEC4};
use crate::import::gltf::fault::{Checked, Fault, Within, sound};
use crate::scene::pose::{Influence, Influences, Morph, Morphed};

/// The parts of a `Deformable`, gathered from one primitive after another.
#[derive(Default)]
pub struct Deformation {
    pub is_flat: Vec<bool>,
    pub influences: Influences,
    pub morphs: Vec<Morph>,
}

/// Four joints and their weights, for each vertex.
struct JointSet {
    joints: Vec<[f32; 4]>,
    weights: Vec<[f32; 4]>,
}

impl Deformation {
    /// `uv_sets` are those that the primitive's material uses.
    pub fn add(&mut self, asset: &mut Asset, primitive: &Primitive, uv_sets: &[usize], is_flat: bool) {
        for (target, attributes) in primitive.json.targets.iter().enumerate() {
            for name in attributes.keys().filter(|name: &&String| primitive.has(name)) {
                let morph = self.morph(asset, primitive, target, name, uv_sets).within(name);
                let morph = morph.within_entry("targets", target).within(primitive.place);
                self.morphs.extend(asset.recover(morph, "that part of the morph target").flatten());
            }
        }
        let sets = joint_sets(asset, primitive).within(primitive.place);
        let sets = asset.recover(sets, "the primitive's skinning").unwrap_or_default();
        self.add_influences(&sets, primitive.selection.len());
        self.is_flat.resize(self.is_flat.len() + primitive.selection.len(), is_flat);
    }

    fn add_influences(&mut self, sets: &[JointSet], vertices: usize) {
        let mut influences: Vec<Influence> = Vec::new();
        for vertex in 0..vertices {
            influences.clear();
            for set in sets {
                let pairs = set.joints[vertex].into_iter().zip(set.weights[vertex]);
                let weighted = pairs.filter(|&(_, weight): &(f32, f32)| weight > 0.0);
                influences
                    .extend(weighted.map(|(joint, weight): (f32, f32)| Influence { joint: joint as u32, weight }));
            }
            // A vertex with no weight would collapse to the origin. Other viewers tie it to its first joint.
            if let Some(first) = sets.first().filter(|_| influences.is_empty()) {
                influences.push(Influence { joint: first.joints[vertex][0] as u32, weight: 1.0 });
            }
            self.influences.push(&influences);
        }
    }

    /// Reads what one target does to one attribute. Returns `None` for an attribute that is not drawn.
    fn morph(
        &self,
        asset: &mut Asset,
        primitive: &Primitive,
        target: usize,
        name: &str,
        uv_sets: &[usize],
    ) -> Checked<Option<Morph>> {
        let is_uv_set = |slot: usize| uv_sets.get(slot).is_some_and(|set| name == format!("TEXCOORD_{set}"));
        let (attribute, types): (Morphed, &[AccessorType]) = match name {
            "POSITION" => (Morphed::Position, &[VEC3, VEC4]),
            "NORMAL" => (Morphed::Normal, &[VEC3, VEC4]),
            "TANGENT" => (Morphed::Tangent, &[VEC3, VEC4]),
            "COLOR_0" => (Morphed::Color, &[VEC3, VEC4]),
            _ if is_uv_set(0) => (Morphed::Uv, &[VEC2, VEC3, VEC4]),
            _ if is_uv_set(1) => (Morphed::SecondUv, &[VEC2, VEC3, VEC4]),
            _ => return Ok(None),
        };
        let elements = accessors::open(asset, *sound(&primitive.json.targets[target][name])?, types)?;
        let offsets = primitive.check_count(elements)?.finite(&primitive.selection, &mut asset.budget)?;
        let as_drawn = |[x, y, z, w]: [f32; 4]| match attribute {
            // glTF's v runs down the picture, and pinhole's runs up.
            Morphed::Uv | Morphed::SecondUv => [x, -y, 0.0, 0.0],
            Morphed::Color => [x, y, z, w],
            Morphed::Position | Morphed::Normal | Morphed::Tangent => [x, y, z, 0.0],
        };
        let numbered = (self.is_flat.len() as u32..).zip(offsets.into_iter().map(as_drawn));
        let offsets = numbered.filter(|(_, offset): &(u32, [f32; 4])| *offset != [0.0; 4]).collect();
        Ok(Some(Morph { target, attribute, offsets }))
    }
}

/// Later sets only add to the first, which has the greatest weights. So a fault in the first spoils them all.
fn joint_sets(asset: &mut Asset, primitive: &Primitive) -> Checked<Vec<JointSet>> {
    let mut sets = Vec::new();
    for number in 0.. {
        match joint_set(asset, primitive, number) {
            Ok(Some(set)) => sets.push(set),
            Ok(None) => break,
            Err(fault) if number == 0 => return Err(fault),
            Err(Fault(cause)) => {
                asset.report(Fault(format!("{}: {cause}", primitive.place)), "that set of joints is left out");
            }
        }
    }
    Ok(sets)
}

/// Returns `None` if the primitive has no set of this number.
fn joint_set(asset: &mut Asset, primitive: &Primitive, number: usize) -> Checked<Option<JointSet>> {
    let Some(joints) = primitive.attribute(asset, &format!("JOINTS_{number}"), &[VEC4])? else { return Ok(None) };
    let unpaired = || Fault(format!("it has JOINTS_{number}, but no WEIGHTS_{number}"));
    let weights = primitive.attribute(asset, &format!("WEIGHTS_{number}"), &[VEC4])?.ok_or_else(unpaired)?;
    let (selection, index) = (&primitive.selection, weights.index);
    let joints = joints.normalized(false).finite(selection, &mut asset.budget)?;
    let mut weights: Vec<[f32; 4]> = weights.normalized(true).floats(selection, &mut asset.budget)?;
    // An exporter that scales a vertex's weights to add up to 1 makes NaN of those that are all zero.
    let faulty = weights.as_flattened_mut().iter_mut().filter(|weight: &&mut f32| !weight.is_finite());
    if faulty.map(|weight: &mut f32| *weight = 0.0).count() > 0 {
        let fault = Fault(format!("{}: accessors[{index}]: a weight is not a number", primitive.place));
        asset.report(fault, "it is taken as 0");
    }
    Ok(Some(JointSet { joints, weights }))
}
