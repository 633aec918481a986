//! One primitive: its corners, and the attributes of the vertices that they use.

use super::topology::Mode;
use crate::import::gltf::data::accessors::{self, SCALAR, Shape, VEC3};
use crate::import::gltf::data::asset::Asset;
use crate::import::gltf::data::draco::Decoded;
use crate::import::gltf::data::elements::{Elements, Selection};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure};
use crate::import::gltf::schema::document;

pub struct Primitive<'a> {
    pub json: &'a document::Primitive,
    pub mode: Mode,
    /// Those of each point, segment or triangle in turn, as places in the selection.
    pub corners: Vec<u32>,
    /// Which of the file's vertices are read.
    pub selection: Selection,
    /// How many the file has.
    vertices: usize,
    draco: Option<Decoded<'a>>,
}

impl<'a> Primitive<'a> {
    /// The primitive and its positions; `None` if it has nothing to draw. `place` is for warnings.
    pub fn open(asset: &mut Asset, json: &'a document::Primitive, place: &str) -> Checked<Option<(Self, Elements)>> {
        let draco = json.extensions.draco.as_ref().map(|extension: &document::Draco| Decoded::new(asset, extension));
        let (mode, draco) = (Mode::from_code(json.mode)?, draco.transpose().within("Draco")?);
        let mut primitive =
            Self { json, mode, corners: Vec::new(), selection: Selection::First(0), vertices: 0, draco };
        let Some(positions) = primitive.attribute(asset, "POSITION", &[VEC3])? else {
            asset.warn("no positions", || format!("{place} has no POSITION, so it is left out"));
            return Ok(None);
        };
        primitive.vertices = positions.count;
        primitive.corners = primitive.read_corners(asset, place)?;
        primitive.select_used();
        asset.allowance.spend_on_geometry(primitive.corners.len() / mode.corners(), primitive.selection.len())?;
        Ok((!primitive.corners.is_empty()).then_some((primitive, positions)))
    }

    fn read_corners(&self, asset: &mut Asset, place: &str) -> Checked<Vec<u32>> {
        let (mode, indices) = match (&self.draco, self.json.indices) {
            // Draco gives a list, whatever it was made from.
            (Some(draco), _) if self.mode.corners() == 3 => (Mode::Triangles, draco.indices()),
            (None, Some(index)) => {
                let elements = accessors::open(asset, index, &[SCALAR]).within("indices")?;
                (self.mode, elements.indices(&mut asset.allowance).within("indices")?)
            }
            _ => {
                asset.allowance.spend(self.vertices, 1)?;
                (self.mode, (0..self.vertices as u32).collect())
            }
        };
        if let Some(highest) = indices.iter().copied().max().filter(|&index: &u32| index as usize >= self.vertices) {
            let holder = self.json.indices.map_or(String::new(), |index| format!(": accessors[{}]", index.0));
            return Err(Fault(format!("indices{holder}: it names vertex {highest}, and there are {}", self.vertices)));
        }
        let (count, extra) = (indices.len(), mode.left_over(indices.len()));
        if extra > 0 {
            asset.warn("left over", || {
                format!("{place}: {extra} of its {count} corners make nothing, and are left out")
            });
        }
        Ok(mode.listed(indices))
    }

    /// Many primitives may share one long list of vertices, and each must not read it all.
    fn select_used(&mut self) {
        self.selection = Selection::First(self.vertices);
        if self.corners.len() < self.vertices {
            let mut used = self.corners.clone();
            used.sort_unstable();
            used.dedup();
            for corner in &mut self.corners {
                *corner = used.partition_point(|&vertex: &u32| vertex < *corner) as u32;
            }
            self.selection = Selection::These(used);
        }
    }

    /// Gives every corner a vertex of its own.
    pub fn separate_corners(&mut self) {
        let own = (0..self.corners.len() as u32).collect();
        let shared = std::mem::replace(&mut self.corners, own);
        self.selection = Selection::These(match &self.selection {
            Selection::First(_) => shared,
            Selection::These(used) => shared.into_iter().map(|corner: u32| used[corner as usize]).collect(),
        });
    }

    pub fn has(&self, name: &str) -> bool {
        self.json.attributes.contains_key(name)
    }

    pub fn attribute(&self, asset: &mut Asset, name: &str, shapes: &[Shape]) -> Checked<Option<Elements>> {
        let Some(&index) = self.json.attributes.get(name) else { return Ok(None) };
        let compressed = self.draco.as_ref().and_then(|draco: &Decoded| draco.attribute(asset, name, index, shapes));
        let elements = compressed.unwrap_or_else(|| accessors::open(asset, index, shapes));
        elements.and_then(|elements: Elements| self.covering(elements)).map(Some).within(name)
    }

    /// Checks that there is an element for each vertex.
    pub fn covering(&self, elements: Elements) -> Checked<Elements> {
        let (Elements { index, count, .. }, vertices) = (&elements, self.vertices);
        ensure!(*count >= vertices, "accessors[{index}]: it has {count} elements, and POSITION has {vertices}");
        Ok(elements)
    }
}
