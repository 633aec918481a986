//! What each node draws: a rigid mesh that it shares with others, or its own skinned or morphed instance of one.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{DAffine3, DMat4, Mat4};

use crate::import::gltf::data::Asset;
use crate::import::gltf::data::accessors::{self, Elements, MAT4, Selection};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry, sound_entry};
use crate::import::gltf::material::materials::Materials;
use crate::import::gltf::mesh::join;
use crate::import::gltf::schema::Primitive;
use crate::scene::Mesh;
use crate::scene::pose::{Animation, Deformable, DeformedInstance, Joint, Property, Track};

/// About how many numbers a posed copy of a mesh holds for each vertex or triangle, and a joint's matrix.
const NUMBERS_EACH: usize = 16;

/// In the pose that a skin was bound in, all its joints have the same matrix. So any one keeps the mesh whole there.
const STAND_IN: &str = "the skin's first sound joint stands in for it";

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
    skins: HashMap<usize, Checked<Arc<[Joint]>>>,
}

impl Instances {
    pub fn new(animations: &[Animation]) -> Self {
        let tracks = animations.iter().flat_map(|animation: &Animation| &animation.tracks);
        let of_weights = tracks.filter(|track: &&Track| track.property == Property::MorphWeights);
        Self { morphing: of_weights.map(|track: &Track| track.bone).collect(), ..Self::default() }
    }

    /// Finds what the node at `index` draws, if anything.
    pub fn of(&mut self, asset: &mut Asset, index: usize) -> Option<Instance> {
        let node = &asset.document.nodes[index];
        let mesh = node.mesh?;
        let json = entry(&asset.document.meshes, "meshes", mesh).within_entry("nodes", index);
        let json = asset.recover_geometry(json, "it")?;
        let has_joints =
            json.primitives.iter().any(|primitive: &Primitive| primitive.attributes.contains_key("JOINTS_0"));
        if node.skin.is_some() && !has_joints {
            let message = || format!("nodes[{index}] has a skin and its mesh no joints, so it is left rigid");
            asset.warn("no joints", message);
        }
        let skin = node.skin.filter(|_| has_joints).and_then(|skin: usize| {
            let joints = self.skin(asset, skin, mesh).within_entry("nodes", index);
            asset.recover(joints, "the skin").flatten()
        });
        let given = node.weights.as_ref().unwrap_or(&json.weights);
        let mut weights = given[..given.len().min(json.morph_targets())].to_vec();
        for weight in weights.iter_mut().filter(|weight| !accessors::is_usable(**weight as f32)) {
            asset.report(Fault(format!("nodes[{index}]: it has a morph weight of {weight:e}")), "it is taken as 0");
            *weight = 0.0;
        }
        let is_shared = skin.is_none() && !self.morphing.contains(&index);
        if is_shared && weights.iter().all(|&weight: &f64| weight == 0.0) {
            let build = || join::rigid(asset, &mut self.materials, mesh).map(Arc::new);
            return self.rigid.entry(mesh).or_insert_with(build).clone().map(Instance::Rigid);
        }
        let deformable = self.deformable(asset, mesh)?;
        let has_default_weights = is_shared && node.weights.is_none();
        if let Some(&known) = self.at_default_weights.get(&mesh).filter(|_| has_default_weights) {
            return Some(Instance::Deformed(known));
        }
        let Mesh { positions, triangles, segments, .. } = &deformable.unposed;
        let size = positions.len() + triangles.len() + segments.len() + skin.as_deref().map_or(0, <[Joint]>::len);
        let room = asset.budget.spend(size + weights.len(), NUMBERS_EACH).within_entry("nodes", index);
        asset.recover_geometry(room, "its mesh")?;
        if has_default_weights {
            self.at_default_weights.insert(mesh, self.deformed.len());
        }
        self.deformed.push(DeformedInstance { mesh: deformable, bone: index, skin, weights });
        Some(Instance::Deformed(self.deformed.len() - 1))
    }

    fn deformable(&mut self, asset: &mut Asset, mesh: usize) -> Option<Arc<Deformable>> {
        let build = || join::deformable(asset, &mut self.materials, mesh).map(Arc::new);
        self.deformable.entry(mesh).or_insert_with(build).clone()
    }

    /// A skin's joints, checked against a mesh that uses them. Returns `None` if the mesh turns out to use no joints.
    fn skin(&mut self, asset: &mut Asset, index: usize, mesh: usize) -> Checked<Option<Arc<[Joint]>>> {
        let joints = self.skins.entry(index).or_insert_with(|| joints(asset, index)).clone()?;
        let Some(deformable) = self.deformable(asset, mesh) else { return Ok(None) };
        asset.budget.spend(deformable.is_flat.len(), 1)?;
        let needed = deformable.influences.joints_needed();
        if needed > joints.len() {
            let cause = format!("it has {} joints, and meshes[{mesh}] uses joint {}", joints.len(), needed - 1);
            asset.report(Fault(format!("skins[{index}]: {cause}")), STAND_IN);
        }
        Ok((needed > 0).then_some(joints))
    }
}

fn joints(asset: &mut Asset, index: usize) -> Checked<Arc<[Joint]>> {
    let skin = sound_entry(&asset.document.skins, "skins", index)?;
    let matrices = inverse_bind_matrices(asset, skin.inverse_bind_matrices, skin.joints.len());
    let nodes = &asset.document.nodes;
    let joint = |(number, matrix): (usize, &[f32; 16])| {
        let bone = *sound_entry(&skin.joints, "joints", number)?;
        entry(nodes, "nodes", bone).within_entry("joints", number)?;
        let is_usable = matrix.iter().copied().all(accessors::is_usable);
        ensure!(is_usable, "joints[{number}]: its inverse bind matrix is missing, or has NaN or a vast number");
        Ok(Joint { bone, bone_from_mesh: DMat4::from(DAffine3::from_mat4(Mat4::from_cols_array(matrix).as_dmat4())) })
    };
    let matrices = matrices.within_entry("skins", index)?;
    let joints: Vec<Checked<Joint>> = matrices.iter().enumerate().map(joint).collect();
    let Some(&stand_in) = joints.iter().flatten().next() else {
        return Err(Fault(format!("skins[{index}]: none of its joints is sound")));
    };
    let or_stand_in = |joint: Checked<Joint>| {
        joint.within_entry("skins", index).unwrap_or_else(|fault: Fault| {
            asset.report(fault, STAND_IN);
            stand_in
        })
    };
    Ok(joints.into_iter().map(or_stand_in).collect())
}

/// A matrix that the accessor is too short for is NaN, so that it costs only its own joint.
fn inverse_bind_matrices(asset: &mut Asset, accessor: Option<usize>, joints: usize) -> Checked<Vec<[f32; 16]>> {
    let elements = accessor.map(|index: usize| accessors::open(asset, index, &[MAT4])).transpose()?;
    // Matrices with no data would be all zeros, and shrink the mesh to a point.
    let Some(elements) = elements.filter(Elements::has_data) else {
        return Ok(vec![Mat4::IDENTITY.to_cols_array(); joints]);
    };
    let mut matrices = elements.floats(&Selection::First(joints.min(elements.count)), &mut asset.budget)?;
    matrices.resize(joints, [f32::NAN; 16]);
    Ok(matrices)
}
