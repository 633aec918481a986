//! What each node draws: a rigid mesh that it shares with others, or its own skinned or morphed instance of one.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{DAffine3, DMat4, Mat4};

use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, MAT4};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::material::materials::Materials;
use crate::import::gltf::mesh::join;
use crate::import::gltf::schema::{Integer, Primitive, Skin};
use crate::scene::Mesh;
use crate::scene::pose::{Animation, Deformable, DeformedInstance, Joint, Property, Track};

/// About how many numbers a posed copy of a mesh holds for each vertex or triangle, and a joint's matrix.
const NUMBERS_EACH: usize = 16;

/// What each of the file's meshes was built into, or `None` for one that has nothing to draw.
type Cache<T> = HashMap<usize, Option<Arc<T>>>;

pub enum Instance {
    Rigid(Arc<Mesh>),
    /// An index into [`Instances::deformed`].
    Deformed(usize),
}

#[derive(Default)]
pub struct Instances {
    pub materials: Materials,
    pub deformed: Vec<DeformedInstance>,
    /// The nodes whose morph weights some animation changes.
    morphing: HashSet<usize>,
    rigid: Cache<Mesh>,
    deformable: Cache<Deformable>,
    /// For each mesh, the instance that is shared by the nodes which show it at its default morph weights.
    at_default_weights: HashMap<usize, usize>,
    skins: HashMap<usize, Arc<[Joint]>>,
}

impl Instances {
    pub fn new(animations: &[Animation]) -> Self {
        let tracks = animations.iter().flat_map(|animation: &Animation| &animation.tracks);
        let of_weights = tracks.filter(|track: &&Track| track.property == Property::MorphWeights);
        Self { morphing: of_weights.map(|track: &Track| track.bone).collect(), ..Self::default() }
    }

    /// Finds what the node at `index` draws, if anything.
    pub fn of(&mut self, asset: &mut Asset, index: usize) -> Checked<Option<Instance>> {
        let node = &asset.document.nodes[index];
        let Some(Integer(mesh)) = node.mesh else { return Ok(None) };
        let json = entry(&asset.document.meshes, "meshes", mesh).within_entry("nodes", index)?;
        let has_joints =
            json.primitives.iter().any(|primitive: &Primitive| primitive.attributes.contains_key("JOINTS_0"));
        if node.skin.is_some() && !has_joints {
            asset
                .warn("no joints", || format!("nodes[{index}] has a skin and its mesh no joints, so it is left rigid"));
        }
        let skin = node.skin.filter(|_| has_joints);
        let mut weights = node.weights.as_ref().unwrap_or(&json.weights).clone();
        weights.truncate(json.morph_targets());
        let is_shared = skin.is_none() && !self.morphing.contains(&index);
        if is_shared && weights.iter().all(|&weight: &f64| weight == 0.0) {
            let rigid = built_once(&mut self.rigid, mesh, || join::rigid(asset, &mut self.materials, mesh))?;
            return Ok(rigid.map(Instance::Rigid));
        }
        let Some(deformable) =
            built_once(&mut self.deformable, mesh, || join::deformable(asset, &mut self.materials, mesh))?
        else {
            return Ok(None);
        };
        if is_shared && node.weights.is_none() {
            let instance = *self.at_default_weights.entry(mesh).or_insert(self.deformed.len());
            if instance < self.deformed.len() {
                return Ok(Some(Instance::Deformed(instance)));
            }
        }
        let instance =
            self.with_skin(asset, DeformedInstance { mesh: deformable, bone: index, skin: None, weights }, skin);
        self.deformed.push(instance.within_entry("nodes", index)?);
        Ok(Some(Instance::Deformed(self.deformed.len() - 1)))
    }

    /// Gives the instance its skin, and counts the copy of the mesh that it will need.
    fn with_skin(
        &mut self,
        asset: &mut Asset,
        instance: DeformedInstance,
        skin: Option<Integer>,
    ) -> Checked<DeformedInstance> {
        let mesh = &instance.mesh.unposed;
        asset.budget.spend(mesh.positions.len() + mesh.triangles.len() + mesh.segments.len(), NUMBERS_EACH)?;
        let Some(Integer(index)) = skin else { return Ok(instance) };
        if let Entry::Vacant(unread) = self.skins.entry(index) {
            let json = entry(&asset.document.skins, "skins", index)?;
            unread.insert(joints(asset, json).within_entry("skins", index)?.into());
        }
        let (joints, needed) = (self.skins[&index].clone(), instance.mesh.influences.joints_needed());
        ensure!(needed <= joints.len(), "its mesh uses joint {}, and skins[{index}] has {}", needed - 1, joints.len());
        asset.budget.spend(joints.len(), NUMBERS_EACH)?;
        Ok(DeformedInstance { skin: Some(joints), ..instance })
    }
}

fn built_once<T>(
    cache: &mut Cache<T>,
    mesh: usize,
    build: impl FnOnce() -> Checked<Option<T>>,
) -> Checked<Option<Arc<T>>> {
    Ok(match cache.entry(mesh) {
        Entry::Occupied(known) => known.get().clone(),
        Entry::Vacant(unbuilt) => unbuilt.insert(build()?.map(Arc::new)).clone(),
    })
}

fn joints(asset: &mut Asset, skin: &Skin) -> Checked<Vec<Joint>> {
    let needed = skin.joints.len();
    let matrices: Vec<[f32; 16]> = match skin.inverse_bind_matrices {
        None => vec![Mat4::IDENTITY.to_cols_array(); needed],
        Some(index) => {
            let elements = accessors::open(asset, index, &[MAT4])?;
            let held = elements.count;
            ensure!(held >= needed, "accessors[{}]: it has {held} matrices for {needed} joints", index.0);
            elements.finite(&elements.all(), &mut asset.budget)?
        }
    };
    let joint = |(&Integer(bone), matrix): (&Integer, &[f32; 16])| {
        entry(&asset.document.nodes, "nodes", bone)?;
        Ok(Joint { bone, bone_from_mesh: DMat4::from(DAffine3::from_mat4(Mat4::from_cols_array(matrix).as_dmat4())) })
    };
    skin.joints.iter().zip(&matrices).map(joint).collect()
}
