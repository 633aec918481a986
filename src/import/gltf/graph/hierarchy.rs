//! The file's nodes as a tree: their transforms, their order, and which of them are drawn.

use glam::{DAffine3, DMat4, DVec4};

use crate::import::gltf::data::Asset;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{Document, Node, Scene};
use crate::limits;
use crate::scene::pose::{Bone, Skeleton, Trs};

pub struct Hierarchy {
    /// A bone for each node.
    pub skeleton: Skeleton,
    pub roots: Vec<usize>,
    /// Each node's children, without any that do not exist or that would close a cycle.
    pub children: Vec<Vec<usize>>,
    /// Whether each node is in the scene and visible, and has a mesh or leads to one.
    pub is_drawn: Vec<bool>,
}

impl Hierarchy {
    /// `scene` is the one that the user has chosen, if any. `are_nodes_added` is what [`add_missing_nodes`] returned.
    pub fn read(asset: &mut Asset, scene: Option<usize>, are_nodes_added: bool) -> Checked<Self> {
        let nodes = &asset.document.nodes;
        let children_of = |node: usize| existing(asset, &nodes[node].children, &format!("nodes[{node}].children"));
        let mut children: Vec<Vec<usize>> = (0..nodes.len()).map(children_of).collect();
        let order = parents_first(asset, &mut children);

        // glTF allows a node only one parent, but the scene's graph can draw a node that has more.
        let mut parents: Vec<Vec<usize>> = vec![Vec::new(); nodes.len()];
        for (parent, children) in children.iter().enumerate() {
            children.iter().for_each(|&child: &usize| parents[child].push(parent));
        }
        let mut shows_mesh = vec![false; nodes.len()];
        for &node in order.iter().rev() {
            let has_mesh = nodes[node].mesh.is_some() || children[node].iter().any(|&child: &usize| shows_mesh[child]);
            shows_mesh[node] = has_mesh && nodes[node].is_visible;
        }
        let roots = match scene.or_else(|| default_scene(asset, &shows_mesh, are_nodes_added)) {
            Some(scene) => existing(asset, &asset.document.scenes[scene].nodes, &format!("scenes[{scene}]")),
            None => (0..nodes.len()).filter(|&node: &usize| parents[node].is_empty()).collect(),
        };
        let mut uses: Vec<usize> = parents.iter().map(Vec::len).collect();
        roots.iter().for_each(|&root: &usize| uses[root] += 1);
        if let Some(shared) = uses.iter().position(|&count: &usize| count > 1) {
            asset.warn("shared node", || format!("nodes[{shared}] is in more than one place, and is drawn in each"));
        }
        let is_drawn = drawn(&children, &order, &roots, &shows_mesh)?;
        let bones = (0..nodes.len()).map(|node: usize| bone(asset, node, parents[node].first().copied())).collect();
        Ok(Self { skeleton: Skeleton { bones, order }, roots, children, is_drawn })
    }
}

/// Gives a file that has no nodes one for each mesh, and returns whether it did.
pub fn add_missing_nodes(document: &mut Document) -> bool {
    if !document.nodes.is_empty() {
        return false;
    }
    let holding = |mesh: usize| Node { mesh: Some(mesh), ..Node::default() };
    document.nodes = (0..document.meshes.len()).map(holding).collect();
    // Any nodes that the scenes and animations name are not these.
    document.scenes.iter_mut().for_each(|scene: &mut Scene| scene.nodes.clear());
    document.animations.iter_mut().for_each(|animation| animation.channels.clear());
    true
}

/// Those nodes of a list that the file has. Warnings call the list `place`.
fn existing(asset: &mut Asset, list: &[Option<usize>], place: &str) -> Vec<usize> {
    let nodes = &asset.document.nodes;
    let exists = |&node: &usize| asset.recover_geometry(entry(nodes, "nodes", node).within(place), "it").is_some();
    list.iter().flatten().copied().filter(exists).collect()
}

/// Sorts the nodes topologically by depth-first search, and removes each child that would close a cycle.
fn parents_first(asset: &mut Asset, children: &mut [Vec<usize>]) -> Vec<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        NotYet,
        OnThePath,
        Finished,
    }
    let (mut visits, mut order) = (vec![Visit::NotYet; children.len()], Vec::new());
    // Starting from the scenes' roots cuts a cycle at the edge that leads back up.
    let roots = asset.document.scenes.iter().flat_map(|scene: &Scene| scene.nodes.iter().flatten().copied());
    for start in roots.chain(0..children.len()) {
        if visits.get(start) != Some(&Visit::NotYet) {
            continue;
        }
        // Each node on the path is kept with the children that are still to be visited.
        let mut path = vec![(start, std::mem::take(&mut children[start]).into_iter())];
        while let Some((node, unvisited)) = path.last_mut() {
            visits[*node] = Visit::OnThePath;
            let Some(child) = unvisited.next() else {
                visits[*node] = Visit::Finished;
                order.push(*node);
                path.pop();
                continue;
            };
            if visits[child] == Visit::OnThePath {
                asset.report(Fault(format!("nodes[{node}].children: nodes[{child}] closes a cycle")), "it is ignored");
                continue;
            }
            children[*node].push(child);
            if visits[child] == Visit::NotYet {
                path.push((child, std::mem::take(&mut children[child]).into_iter()));
            }
        }
    }
    order.reverse();
    order
}

/// The scene that the file names, or else the first that shows a mesh. Returns `None` if no scene does.
fn default_scene(asset: &mut Asset, shows_mesh: &[bool], are_nodes_added: bool) -> Option<usize> {
    if are_nodes_added {
        asset.warn("no nodes", || "it has no nodes, so each of its meshes is drawn once".into());
        return None;
    }
    let (scenes, count) = (&asset.document.scenes, asset.document.scenes.len());
    let has_mesh = |scene: &Scene| scene.nodes.iter().flatten().any(|&root| shows_mesh.get(root) == Some(&true));
    let Some(first) = scenes.iter().position(has_mesh) else {
        let lacking = if count == 0 { "scene" } else { "scene with a mesh" };
        asset.warn("no scene", || format!("it has no {lacking}, so all its nodes are drawn"));
        return None;
    };
    let instead = if first == 0 { "the first is drawn".into() } else { format!("scenes[{first}] is drawn") };
    match asset.document.scene.map(|named: usize| (named, entry(scenes, "scenes", named).within("scene"))) {
        Some((named, Ok(scene))) if has_mesh(scene) => return Some(named),
        Some((named, Ok(_))) => asset.warn("empty scene", || format!("scenes[{named}] has no mesh, so {instead}")),
        Some((_, Err(fault))) => asset.report(fault, &instead),
        None if count == 1 => {}
        None => asset.warn("no default scene", || format!("none of its {count} scenes is the default, so {instead}")),
    }
    Some(first)
}

fn drawn(children: &[Vec<usize>], order: &[usize], roots: &[usize], shows_mesh: &[bool]) -> Checked<Vec<bool>> {
    // A root has depth 1, and a node that is not reached has depth 0.
    let mut depths = vec![0; children.len()];
    roots.iter().for_each(|&root: &usize| depths[root] = 1);
    let mut is_drawn = vec![false; children.len()];
    for &node in order {
        let (depth, limit) = (depths[node], limits::SCENE_DEPTH);
        is_drawn[node] = depth > 0 && shows_mesh[node];
        if is_drawn[node] {
            ensure!(depth <= limit, "nodes[{node}]: nested deeper than the limit of {limit}");
            children[node].iter().for_each(|&child: &usize| depths[child] = depths[child].max(depth + 1));
        }
    }
    Ok(is_drawn)
}

fn bone(asset: &mut Asset, index: usize, parent: Option<usize>) -> Bone {
    let node = &asset.document.nodes[index];
    // Such a number was mostly never set: exporters start from the largest `f32`, about 3.4e38.
    let limit = limits::COORDINATE;
    if node.matrix.iter().chain(&node.translation).chain(&node.scale).any(|number: &f64| number.abs() > limit) {
        asset.report(Fault(format!("nodes[{index}]: its transform has a number past ±{limit:e}")), "it is ignored");
        return Bone { parent, parent_from_bone: DMat4::IDENTITY, parts: Trs::of(DMat4::IDENTITY) };
    }
    let matrix = DMat4::from_cols_array(&node.matrix);
    // Some writers give an identity matrix beside the parts that they mean.
    if matrix == DMat4::IDENTITY {
        let parts = Trs::new(node.translation.into(), node.rotation.into(), node.scale.into());
        return Bone { parent, parent_from_bone: parts.matrix(), parts };
    }
    if !matrix.row(3).abs_diff_eq(DVec4::W, 1e-4) {
        asset.report(Fault(format!("nodes[{index}]: its matrix is not affine")), "its last row is taken as 0, 0, 0, 1");
    }
    let affine = DMat4::from(DAffine3::from_mat4(matrix));
    Bone { parent, parent_from_bone: affine, parts: Trs::of(affine) }
}
