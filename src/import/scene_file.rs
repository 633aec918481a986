//! The TOML scene file: named nodes that hold models, and edges that hold transforms.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::load::Load;
use super::locate::{expected, folder_of, has_extension};
use super::models::Models;
use super::sniff;
use super::text::{Text, decode, quoted};
use crate::error::{Error, Result, place};
use crate::limits;
use crate::math::Transform;
use crate::scene::{Edge, Node};

const VERSION: i64 = 1;

/// Read first and alone, because a newer version may have keys that this one would refuse.
#[derive(Deserialize)]
struct Header {
    version: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SceneTable {
    #[serde(rename = "version")]
    _version: i64,
    root: Spanned<String>,
    nodes: BTreeMap<String, NodeTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NodeTable {
    model: Option<Spanned<String>>,
    #[serde(default)]
    children: Vec<ChildTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ChildTable {
    node: Spanned<String>,
    transform: Option<Spanned<String>>,
}

struct SceneText<'a> {
    file: &'a Path,
    text: String,
}

impl<'a> SceneText<'a> {
    fn new(file: &'a Path, bytes: &[u8]) -> Result<Self> {
        let bytes = Text::new(bytes).and_then(Text::read_all).map_err(|cause| Error::in_file(file, cause))?;
        if sniff::is_lfs_pointer(&bytes) {
            return Err(Error::in_file(file, sniff::LFS_POINTER));
        }
        Ok(Self { file, text: decode(&bytes).replace("\r\n", "\n").replace('\r', "\n") })
    }

    fn line(&self, span: Range<usize>) -> u32 {
        1 + self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() as u32
    }

    fn error(&self, span: Range<usize>, cause: impl std::fmt::Display) -> Error {
        Error::at_line(self.file, self.line(span), cause)
    }

    fn parse<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text)
            .map_err(|cause| self.error(cause.span().unwrap_or(0..0), cause.message().replace('\n', "; ")))
    }
}

/// Whether a TOML file is meant as a scene, even a faulty one.
#[cfg(feature = "cli")]
pub fn is_scene(file: &Path) -> bool {
    let source = crate::input::read_small(file).and_then(|bytes| SceneText::new(file, &bytes));
    source.is_ok_and(|source| source.text.contains("root") && source.text.contains("nodes"))
}

/// Adds the scene's nodes to the load, and returns its root.
pub fn read(file: &Path, bytes: &[u8], models: &mut Models, load: &mut Load) -> Result<usize> {
    let source = SceneText::new(file, bytes)?;
    match source.parse::<Header>()?.version {
        None => return Err(Error::at_line(file, 1, format!("a scene file starts with `version = {VERSION}`"))),
        Some(version) if *version.get_ref() != VERSION => {
            let advice = if *version.get_ref() > VERSION { "needs a newer pinhole" } else { "does not exist" };
            return Err(
                source.error(version.span(), format!("version {version} {advice}; this one reads version {VERSION}"))
            );
        }
        Some(_) => {}
    }
    let table: SceneTable = source.parse()?;
    let names: Vec<&str> = table.nodes.keys().map(String::as_str).collect();
    let mut graph = Graph {
        source: &source,
        tables: table.nodes.values().collect(),
        marks: vec![Mark::Unseen; names.len()],
        names,
    };
    let root = graph.index(&table.root)?;
    let reached = graph.check(root, &table.root, &mut Vec::new())?;
    if reached.paths - 1 > limits::INSTANCES {
        let cause = format!("expands to more than the limit of {} instances", limits::INSTANCES);
        return Err(
            source.error(table.root.span(), format!("the root {} {cause}", quoted(table.root.get_ref().as_bytes())))
        );
    }
    let is_used: Vec<bool> = graph.marks.iter().map(|mark| matches!(mark, Mark::Checked(_))).collect();
    for index in 0..graph.names.len() {
        graph.check(index, &table.root, &mut Vec::new())?;
    }

    let first = load.nodes.len();
    let edges: Vec<Vec<Edge>> = graph.tables.iter().map(|node| graph.edges(node, first)).collect::<Result<_>>()?;
    let named = graph.names.iter().zip(edges);
    load.nodes.extend(named.map(|(&name, edges)| Node { name: name.into(), edges, ..Node::default() }));
    let mut has_model = false;
    for (index, table) in graph.tables.iter().enumerate().filter(|&(index, _)| is_used[index]) {
        if let Some(model) = &table.model {
            let root = models.add_file(&locate_model(&source, model, load)?, load)?;
            hold(&mut load.nodes, first + index, root);
            has_model = true;
        }
    }
    if !has_model {
        return Err(source.error(table.root.span(), "nothing to draw: no node under the root has a model"));
    }
    Ok(first + root)
}

/// A model that is only a mesh goes in the node itself, and one with nodes of its own goes under it.
fn hold(nodes: &mut [Node], holder: usize, model: usize) {
    if nodes[model].edges.is_empty() && nodes[model].label.is_empty() {
        nodes[holder].mesh = nodes[model].mesh.clone();
    } else {
        nodes[holder].edges.insert(0, Edge { child: model, parent_from_child: Default::default() });
    }
}

fn locate_model(source: &SceneText, model: &Spanned<String>, load: &mut Load) -> Result<std::path::PathBuf> {
    let (name, folder) = (model.get_ref().as_bytes(), folder_of(source.file));
    let missing =
        || source.error(model.span(), format!("the model {} is missing", place(&expected(name, folder), None)));
    let found = load.locator.find(name, &[folder]).ok_or_else(missing)?;
    if has_extension(&found.path, "toml") {
        return Err(source.error(model.span(), "a model must be a mesh file; one scene cannot include another"));
    }
    found.warn_if_guess(name, source.file, || source.line(model.span()), &mut load.warnings);
    Ok(found.path)
}

#[derive(Clone, Copy)]
struct Subtree {
    /// Nodes on the longest path down from here.
    depth: usize,
    /// Paths from here, the empty one too.
    paths: u64,
}

#[derive(Clone, Copy)]
enum Mark {
    Unseen,
    OnPath,
    Checked(Subtree),
}

struct Graph<'a> {
    source: &'a SceneText<'a>,
    /// Sorted.
    names: Vec<&'a str>,
    tables: Vec<&'a NodeTable>,
    marks: Vec<Mark>,
}

impl Graph<'_> {
    fn index(&self, name: &Spanned<String>) -> Result<usize> {
        let unknown =
            |_| self.source.error(name.span(), format!("there is no node {}", quoted(name.get_ref().as_bytes())));
        self.names.binary_search(&name.get_ref().as_str()).map_err(unknown)
    }

    /// Refuses cycles and too great a depth, visiting each node once. `mention` is where the node was named.
    fn check(&mut self, index: usize, mention: &Spanned<String>, path: &mut Vec<usize>) -> Result<Subtree> {
        let depth = if let Mark::Checked(subtree) = self.marks[index] { subtree.depth } else { 1 };
        if path.len() + depth > limits::SCENE_DEPTH {
            return Err(self
                .source
                .error(mention.span(), format!("nested deeper than the limit of {}", limits::SCENE_DEPTH)));
        }
        match self.marks[index] {
            Mark::Checked(subtree) => return Ok(subtree),
            Mark::OnPath => {
                let cycle = path.iter().skip_while(|&&node| node != index).chain([&index]);
                let names: Vec<&str> = cycle.map(|&node| self.names[node]).collect();
                return Err(self
                    .source
                    .error(mention.span(), format!("the nodes form a cycle: {}", names.join(" → "))));
            }
            Mark::Unseen => self.marks[index] = Mark::OnPath,
        }
        path.push(index);
        let mut subtree = Subtree { depth: 1, paths: 1 };
        for child in &self.tables[index].children {
            let below = self.check(self.index(&child.node)?, &child.node, path)?;
            subtree =
                Subtree { depth: subtree.depth.max(below.depth + 1), paths: subtree.paths.saturating_add(below.paths) };
        }
        path.pop();
        self.marks[index] = Mark::Checked(subtree);
        Ok(subtree)
    }

    fn edges(&self, node: &NodeTable, first: usize) -> Result<Vec<Edge>> {
        let edge = |child: &ChildTable| {
            let parse =
                |text: &Spanned<String>| text.get_ref().parse().map_err(|cause| self.source.error(text.span(), cause));
            let transform: Transform = child.transform.as_ref().map(parse).transpose()?.unwrap_or_default();
            Ok(Edge { child: first + self.index(&child.node)?, parent_from_child: transform.into() })
        };
        node.children.iter().map(edge).collect()
    }
}
