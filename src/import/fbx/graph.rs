//! Puts the file's nodes in the scene's graph. Every node is a bone of the rig, with the number that ufbx gives it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::convert::{matrix, quaternion, vector};
use super::materials::{MappedMaterial, Materials};
use super::parse::Parsed;
use super::{deformers, mesh};
use crate::error::{Error, Result};
use crate::import::load::Load;
use crate::limits;
use crate::scene::pose::{Animation, Bone, Deformable, DeformedInstance, Placement, Rig, Skeleton, Trs};
use crate::scene::{Edge, Mesh, Node};

/// About what a built mesh takes, with its share of the vertices.
const BYTES_PER_TRIANGLE: usize = 64;

#[derive(Clone)]
enum Shape {
    Rigid(Arc<Mesh>),
    Deformable(Arc<Deformable>),
}

pub struct Graph<'a> {
    file: &'a Path,
    scene: &'a ufbx::Scene,
    materials: Materials<'a>,
    /// What was built of each mesh with each list of materials, since every instance may have its own.
    shapes: HashMap<(u32, Vec<u32>), Shape>,
    deformed: Vec<DeformedInstance>,
    /// The triangles of all the meshes, and of their posed copies.
    size: usize,
    size_limit: usize,
}

/// The mesh that a node draws, if it has one with faces.
pub fn mesh_of(node: &ufbx::Node) -> Option<&ufbx::Mesh> {
    node.mesh.as_deref().filter(|mesh: &&ufbx::Mesh| !mesh.faces.is_empty() && !mesh.vertices.is_empty())
}

/// The file's own node: this one, or the one that ufbx added it to.
pub fn owner(mut node: &ufbx::Node) -> &ufbx::Node {
    while let Some(parent) = node.parent.as_deref().filter(|_| is_helper(node)) {
        node = parent;
    }
    node
}

fn is_helper(node: &ufbx::Node) -> bool {
    node.is_geometry_transform_helper || node.is_scale_helper
}

fn number(node: &ufbx::Node) -> usize {
    node.element.typed_id as usize
}

impl<'a> Graph<'a> {
    pub fn new(file: &'a Path, Parsed { scene, memory_limit }: &'a Parsed, load: &mut Load) -> Self {
        let size_limit = limits::FILE_PRIMITIVES.min(memory_limit / BYTES_PER_TRIANGLE);
        let materials = Materials::new(file, scene, load);
        Self { file, scene, materials, shapes: HashMap::new(), deformed: Vec::new(), size: 0, size_limit }
    }

    /// Adds the nodes to the load, and returns their root. Those that lead to no mesh are left to the rig.
    pub fn add(mut self, animations: Vec<Animation>, load: &mut Load) -> Result<usize> {
        // ufbx lists each node after its parent, and the root first.
        let sources: Vec<&ufbx::Node> = self.scene.nodes.into_iter().collect();
        let mut is_drawn: Vec<bool> = sources.iter().map(|source| mesh_of(source).is_some()).collect();
        for &source in sources.iter().rev() {
            if let Some(parent) = &source.parent {
                is_drawn[number(parent)] |= is_drawn[number(source)];
            }
        }
        let root = load.nodes.len();
        load.nodes.push(Node::default());
        let mut places = vec![root; sources.len()];
        for &source in sources.iter().filter(|source| is_drawn[number(source)]) {
            let parent = source.parent.as_deref().map_or(root, |parent: &ufbx::Node| places[number(parent)]);
            let child = self.add_node(source, load)?;
            load.nodes[parent].edges.push(Edge { child, parent_from_child: Placement::Bone(number(source)) });
            places[number(source)] = child;
        }
        let skeleton =
            Skeleton { bones: sources.iter().copied().map(bone).collect(), order: (0..sources.len()).collect() };
        let rig = Rig::new(skeleton, self.deformed, animations, Vec::new(), Default::default())?;
        for node in &mut load.nodes[root..] {
            node.mesh = node.deformed.map(|number: usize| rig.rest.meshes[number].clone()).or(node.mesh.take());
        }
        load.nodes[root].rig = Some(Arc::new(rig));
        Ok(root)
    }

    fn add_node(&mut self, source: &'a ufbx::Node, load: &mut Load) -> Result<usize> {
        let name = match &*owner(source).element.name {
            "" if mesh_of(source).is_some() => format!("node-{}", number(owner(source))),
            name => name.into(),
        };
        let mut node = Node { label: format!("node `{name}`"), name, ..Node::default() };
        if let Some(mesh) = mesh_of(source) {
            match self.shape(source, mesh, load)? {
                Shape::Rigid(built) => node.mesh = Some(built),
                Shape::Deformable(deformable) => {
                    let (skin, weights) =
                        (deformers::skin(mesh).map(deformers::joints), deformers::weights_at_rest(mesh));
                    self.grow(size_of_mesh(mesh) + weights.len() + skin.as_deref().map_or(0, <[_]>::len))?;
                    node.deformed = Some(self.deformed.len());
                    // Its joints alone place a skinned mesh, but not the node's children. So it gets a node of its own.
                    if skin.is_some() {
                        let edges = vec![Edge { child: load.nodes.len(), parent_from_child: Placement::AtRig }];
                        let holder = Node { name: node.name.clone(), edges, ..Node::default() };
                        load.nodes.push(std::mem::replace(&mut node, holder));
                    }
                    self.deformed.push(DeformedInstance { mesh: deformable, bone: number(source), skin, weights });
                }
            }
        }
        load.nodes.push(node);
        Ok(load.nodes.len() - 1)
    }

    fn shape(&mut self, node: &'a ufbx::Node, source: &'a ufbx::Mesh, load: &mut Load) -> Result<Shape> {
        let lists = [&owner(node).materials, &node.materials];
        let materials = lists.into_iter().find(|list| !list.is_empty()).unwrap_or(&source.materials);
        let key = (source.element.typed_id, materials.iter().map(|material| material.element.typed_id).collect());
        if let Some(known) = self.shapes.get(&key) {
            return Ok(known.clone());
        }
        // Any number of channels may share one blend shape, and each gets a copy of its offsets.
        let offsets: usize = deformers::shapes(source).map(|shape| shape.offset_vertices.len()).sum();
        self.grow(size_of_mesh(source) + offsets)?;
        let materials: Vec<MappedMaterial> = materials.into_iter().map(|each| self.materials.get(each, load)).collect();
        let built = mesh::build(self.file, source, &materials, load)?;
        let shape = if deformers::skin(source).is_some() || deformers::shapes(source).next().is_some() {
            Shape::Deformable(Arc::new(deformers::deformable(source, built)))
        } else {
            Shape::Rigid(Arc::new(built.mesh))
        };
        self.shapes.insert(key, shape.clone());
        Ok(shape)
    }

    fn grow(&mut self, size: usize) -> Result<()> {
        self.size += size;
        let limit = self.size_limit;
        let cause = || {
            format!(
                "over the limit of {limit} triangles for this file, counting each copy of a mesh that has its own pose or materials, and its blend shapes"
            )
        };
        if self.size > limit { Err(Error::in_file(self.file, cause())) } else { Ok(()) }
    }
}

fn size_of_mesh(mesh: &ufbx::Mesh) -> usize {
    mesh.num_triangles.max(mesh.faces.len()).max(mesh.vertices.len())
}

fn bone(node: &ufbx::Node) -> Bone {
    let ufbx::Transform { translation, rotation, scale } = &node.local_transform;
    Bone {
        parent: node.parent.as_deref().map(number),
        parent_from_bone: matrix(&node.node_to_parent),
        parts: Trs::new(vector(translation), quaternion(rotation), vector(scale)),
    }
}
