//! What each node draws: a mesh that it shares with others, or a figure that bends.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{DAffine3, DMat4, Mat4};

use crate::import::gltf::data::accessors::{self, MAT4};
use crate::import::gltf::data::asset::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::material::materials::Materials;
use crate::import::gltf::mesh::join;
use crate::import::gltf::schema::document::{Primitive, Skin};
use crate::import::gltf::schema::integer::Whole;
use crate::scene::Mesh;
use crate::scene::pose::{Animation, Deformable, Figure, Joint, Property, Track};

/// About how many numbers a posed copy of a mesh holds for each vertex or triangle, and a joint's matrix.
const NUMBERS_EACH: usize = 16;

pub enum Content {
    Rigid(Arc<Mesh>),
    /// An index into the figures.
    Figure(usize),
}

#[derive(Default)]
pub struct Contents {
    pub materials: Materials,
    pub figures: Vec<Figure>,
    /// The nodes whose morph weights some animation changes.
    morphing: HashSet<usize>,
    rigid: HashMap<usize, Option<Arc<Mesh>>>,
    deformable: HashMap<usize, Option<Arc<Deformable>>>,
    /// For each mesh, the figure of all the nodes that only hold it at its own weights.
    at_own_weights: HashMap<usize, usize>,
    skins: HashMap<usize, Arc<[Joint]>>,
}

impl Contents {
    pub fn new(animations: &[Animation]) -> Self {
        let tracks = animations.iter().flat_map(|animation: &Animation| &animation.tracks);
        let of_weights = tracks.filter(|track: &&Track| track.property == Property::MorphWeights);
        Self { morphing: of_weights.map(|track: &Track| track.bone).collect(), ..Self::default() }
    }

    /// `None` if the node draws nothing.
    pub fn of(&mut self, asset: &mut Asset, index: usize) -> Checked<Option<Content>> {
        let node = &asset.document.nodes[index];
        let Some(Whole(mesh)) = node.mesh else { return Ok(None) };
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
            return Ok(self.rigid(asset, mesh)?.map(Content::Rigid));
        }
        let Some(shape) = self.deformable(asset, mesh)? else { return Ok(None) };
        if is_shared && node.weights.is_none() {
            let figure = *self.at_own_weights.entry(mesh).or_insert(self.figures.len());
            if figure < self.figures.len() {
                return Ok(Some(Content::Figure(figure)));
            }
        }
        let figure = self.figure(asset, Figure { shape, bone: index, skin: None, weights }, skin);
        self.figures.push(figure.within_entry("nodes", index)?);
        Ok(Some(Content::Figure(self.figures.len() - 1)))
    }

    fn rigid(&mut self, asset: &mut Asset, mesh: usize) -> Checked<Option<Arc<Mesh>>> {
        if !self.rigid.contains_key(&mesh) {
            self.rigid.insert(mesh, join::rigid(asset, &mut self.materials, mesh)?.map(Arc::new));
        }
        Ok(self.rigid[&mesh].clone())
    }

    fn deformable(&mut self, asset: &mut Asset, mesh: usize) -> Checked<Option<Arc<Deformable>>> {
        if !self.deformable.contains_key(&mesh) {
            self.deformable.insert(mesh, join::deformable(asset, &mut self.materials, mesh)?.map(Arc::new));
        }
        Ok(self.deformable[&mesh].clone())
    }

    /// Gives the figure its skin, and counts the copy of the mesh that it will need.
    fn figure(&mut self, asset: &mut Asset, figure: Figure, skin: Option<Whole>) -> Checked<Figure> {
        let mesh = &figure.shape.unposed;
        asset.allowance.spend(mesh.positions.len() + mesh.triangles.len() + mesh.segments.len(), NUMBERS_EACH)?;
        let Some(Whole(index)) = skin else { return Ok(figure) };
        if let Entry::Vacant(unread) = self.skins.entry(index) {
            let json = entry(&asset.document.skins, "skins", index)?;
            unread.insert(joints(asset, json).within_entry("skins", index)?.into());
        }
        let (joints, needed) = (self.skins[&index].clone(), figure.shape.influences.joints_needed());
        ensure!(needed <= joints.len(), "its mesh uses joint {}, and skins[{index}] has {}", needed - 1, joints.len());
        asset.allowance.spend(joints.len(), NUMBERS_EACH)?;
        Ok(Figure { skin: Some(joints), ..figure })
    }
}

fn joints(asset: &mut Asset, skin: &Skin) -> Checked<Vec<Joint>> {
    let needed = skin.joints.len();
    let matrices: Vec<[f32; 16]> = match skin.inverse_bind_matrices {
        None => vec![Mat4::IDENTITY.to_cols_array(); needed],
        Some(index) => {
            let elements = accessors::open(asset, index, &[MAT4])?;
            let held = elements.count;
            ensure!(held >= needed, "accessors[{}]: it has {held} matrices for {needed} joints", index.0);
            elements.finite(&elements.all(), &mut asset.allowance)?
        }
    };
    let joint = |(&Whole(bone), matrix): (&Whole, &[f32; 16])| {
        entry(&asset.document.nodes, "nodes", bone)?;
        Ok(Joint { bone, bone_from_mesh: DMat4::from(DAffine3::from_mat4(Mat4::from_cols_array(matrix).as_dmat4())) })
    };
    skin.joints.iter().zip(&matrices).map(joint).collect()
}
