//! What skinning and morphing need of a mesh: its vertices' joints and weights, and its morph targets.

use super::primitive::Primitive;
use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, AccessorType, Elements, VEC2, VEC3, VEC4};
use crate::import::gltf::fault::{Checked, Fault, Within};
use crate::import::gltf::schema::Attributes;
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
    pub fn add(&mut self, asset: &mut Asset, primitive: &Primitive, uv_sets: &[usize], is_flat: bool) -> Checked<()> {
        for (target, attributes) in primitive.json.targets.iter().enumerate() {
            self.add_target(asset, primitive, target, attributes, uv_sets).within_entry("targets", target)?;
        }
        self.add_influences(&joint_sets(asset, primitive)?, primitive.selection.len());
        self.is_flat.resize(self.is_flat.len() + primitive.selection.len(), is_flat);
        Ok(())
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

    fn add_target(
        &mut self,
        asset: &mut Asset,
        primitive: &Primitive,
        target: usize,
        attributes: &Attributes,
        uv_sets: &[usize],
    ) -> Checked<()> {
        let is_uv_set =
            |name: &str, slot: usize| uv_sets.get(slot).is_some_and(|set| name == format!("TEXCOORD_{set}"));
        for (name, &index) in attributes.iter().filter(|(name, _)| primitive.has(name)) {
            let (attribute, types): (Morphed, &[AccessorType]) = match name.as_str() {
                "POSITION" => (Morphed::Position, &[VEC3]),
                "NORMAL" => (Morphed::Normal, &[VEC3]),
                "TANGENT" => (Morphed::Tangent, &[VEC3]),
                "COLOR_0" => (Morphed::Color, &[VEC3, VEC4]),
                _ if is_uv_set(name, 0) => (Morphed::Uv, &[VEC2]),
                _ if is_uv_set(name, 1) => (Morphed::SecondUv, &[VEC2]),
                _ => continue,
            };
            let elements =
                accessors::open(asset, index, types).and_then(|found: Elements| primitive.check_count(found));
            let mut offsets = elements.within(name)?.finite::<4>(&primitive.selection, &mut asset.budget)?;
            if matches!(attribute, Morphed::Uv | Morphed::SecondUv) {
                // glTF's v runs down the picture, and pinhole's runs up.
                offsets.iter_mut().for_each(|offset: &mut [f32; 4]| offset[1] = -offset[1]);
            }
            let numbered = (self.is_flat.len() as u32..).zip(offsets);
            let offsets = numbered.filter(|(_, offset): &(u32, [f32; 4])| *offset != [0.0; 4]).collect();
            self.morphs.push(Morph { target, attribute, offsets });
        }
        Ok(())
    }
}

fn joint_sets(asset: &mut Asset, primitive: &Primitive) -> Checked<Vec<JointSet>> {
    let mut sets = Vec::new();
    while let Some(joints) = primitive.attribute(asset, &format!("JOINTS_{}", sets.len()), &[VEC4])? {
        let unpaired = || Fault(format!("it has JOINTS_{0}, but no WEIGHTS_{0}", sets.len()));
        let weights = primitive.attribute(asset, &format!("WEIGHTS_{}", sets.len()), &[VEC4])?.ok_or_else(unpaired)?;
        let (selection, budget) = (&primitive.selection, &mut asset.budget);
        sets.push(JointSet {
            joints: joints.normalized(false).finite(selection, budget)?,
            weights: weights.normalized(true).finite(selection, budget)?,
        });
    }
    Ok(sets)
}
