//! Showing one node or object alone.

use std::collections::BTreeSet;

use super::graph::{Edge, Node, Scene};
use super::mesh::Mesh;

impl Scene {
    /// The names to hide so that only this node or object shows.
    pub(crate) fn all_but(&self, name: &str) -> BTreeSet<String> {
        let nodes_where = |test: &dyn Fn(&Node) -> bool| {
            (0..self.nodes.len()).filter(|&index| test(&self.nodes[index])).collect::<Vec<usize>>()
        };
        let named = nodes_where(&|node| node.name == name);
        let holders = nodes_where(&|node| {
            named.is_empty() && node.mesh.iter().any(|mesh| mesh.objects.iter().any(|object| object == name))
        });
        let under = reachable(named.clone(), |index| self.nodes[index].edges.iter().map(|edge| edge.child).collect());
        let mut parents = vec![Vec::new(); self.nodes.len()];
        for (parent, node) in self.nodes.iter().enumerate() {
            node.edges.iter().for_each(|edge: &Edge| parents[edge.child].push(parent));
        }
        let above = reachable([named, holders].concat(), |index: usize| parents[index].clone());

        let objects = under.iter().filter_map(|&index| self.nodes[index].mesh.as_ref()).flat_map(|mesh| &mesh.objects);
        let nodes = under.union(&above).map(|&index| &self.nodes[index].name);
        let kept: BTreeSet<&str> =
            objects.chain(nodes).map(String::as_str).chain([name]).flat_map(Mesh::names_of).collect();
        self.objects().into_iter().filter(|other| !kept.contains(other)).map(String::from).collect()
    }
}

fn reachable(mut next: Vec<usize>, neighbours: impl Fn(usize) -> Vec<usize>) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    while let Some(index) = next.pop() {
        if found.insert(index) {
            next.extend(neighbours(index));
        }
    }
    found
}
