//! One primitive: its corners, and the attributes of the vertices that they use.

use crate::import::gltf::data::accessors::{self, AccessorType, Elements, SCALAR, Selection, VEC3, VEC4};
use crate::import::gltf::data::draco::Decoded;
use crate::import::gltf::data::{Asset, Budget};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, sound};
use crate::import::gltf::schema::{self};

pub struct Primitive<'a> {
    pub json: &'a schema::Primitive,
    /// What warnings call it, such as `meshes[0].primitives[1]`.
    pub place: &'a str,
    pub mode: Mode,
    /// The vertices of each point, segment or triangle in turn, as indices into the selection.
    pub corners: Vec<u32>,
    /// Which of the file's vertices are read.
    pub selection: Selection,
    /// How many vertices the primitive's accessors have, used or not.
    vertices: usize,
    draco: Option<Decoded<'a>>,
}

impl<'a> Primitive<'a> {
    /// Returns the primitive and its positions, or `None` if it has nothing to draw.
    pub fn open(asset: &mut Asset, json: &'a schema::Primitive, place: &'a str) -> Checked<Option<(Self, Elements)>> {
        let draco = json.draco.as_ref().map(|extension| Decoded::new(asset, sound(extension)?));
        let draco = match draco.transpose().within("Draco") {
            Err(fault) if has_plain_positions(asset, json) => {
                asset.report(Fault(format!("{place}: {}", fault.0)), "its uncompressed fallback is drawn");
                None
            }
            outcome => outcome?,
        };
        let mode = Mode::from_code(&json.mode)?;
        let mut primitive =
            Self { json, place, mode, corners: Vec::new(), selection: Selection::First(0), vertices: 0, draco };
        let Some(positions) = primitive.attribute(asset, "POSITION", &[VEC3, VEC4])? else {
            asset.warn("no positions", || format!("{place} has no POSITION, so it is left out"));
            return Ok(None);
        };
        // Positions that are all zero make sense only as points or under a morph. Otherwise an extension holds them.
        let may_be_zero = asset.unmet.is_empty() && (mode == Mode::Points || !json.targets.is_empty());
        ensure!(positions.has_data() || may_be_zero, "POSITION: accessors[{}]: it has no bufferView", positions.index);
        primitive.vertices = positions.count;
        primitive.corners = primitive.read_corners(asset)?;
        primitive.select_used();
        asset.budget.spend_on_geometry(primitive.corners.len() / mode.corners(), primitive.selection.len())?;
        Ok((!primitive.corners.is_empty()).then_some((primitive, positions)))
    }

    fn read_corners(&self, asset: &mut Asset) -> Checked<Vec<u32>> {
        let Self { place, vertices, .. } = *self;
        let accessor = self.json.indices.clone().transpose().within("indices")?;
        let (mode, indices) = match (&self.draco, accessor) {
            // Draco decodes to a list of triangles, even if it encoded a strip.
            (Some(draco), _) if self.mode.corners() == 3 => (Mode::Triangles, draco.indices()),
            (None, Some(index)) => {
                let elements = accessors::open(asset, index, &[SCALAR]).within("indices")?;
                ensure!(elements.has_data(), "indices: accessors[{index}]: it has no bufferView");
                (self.mode, elements.indices(asset).within("indices")?)
            }
            _ => {
                asset.budget.spend(vertices, 1)?;
                (self.mode, (0..vertices as u32).collect())
            }
        };
        let (count, extra) = (indices.len(), mode.left_over(indices.len()));
        if extra > 0 {
            asset.warn("left over", || {
                format!("{place}: {extra} of its {count} corners make nothing, and are left out")
            });
        }
        let corners = mode.listed(indices);
        let exists = |vertex: &u32| (*vertex as usize) < vertices;
        let Some(highest) = corners.iter().copied().max().filter(|vertex| !exists(vertex)) else { return Ok(corners) };

        let holder = accessor.map_or(String::new(), |index: usize| format!(": accessors[{index}]"));
        let fault = Fault(format!("{place}: indices{holder}: it names vertex {highest}, and there are {vertices}"));
        asset.recover_geometry::<()>(Err(fault), "whatever uses a missing vertex");
        let elements = corners.chunks(mode.corners()).filter(|element: &&[u32]| element.iter().all(exists));
        Ok(elements.flatten().copied().collect())
    }

    /// Selects only the vertices that the corners use, since many primitives may share one long list of them.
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

    /// Reads an attribute that the primitive can be drawn without. One that is faulty is reported, and taken as absent.
    pub fn optional<T>(
        &self,
        asset: &mut Asset,
        name: &str,
        types: &[AccessorType],
        read: impl FnOnce(Elements, &mut Budget) -> Checked<T>,
    ) -> Option<T> {
        let elements = self.attribute(asset, name, types).transpose()?;
        let values = elements.and_then(|elements: Elements| read(elements, &mut asset.budget).within(name));
        asset.recover(values.within(self.place), "the attribute")
    }

    pub fn attribute(&self, asset: &mut Asset, name: &str, types: &[AccessorType]) -> Checked<Option<Elements>> {
        let Some(index) = self.json.attributes.get(name) else { return Ok(None) };
        let elements = index.clone().and_then(|index: usize| match &self.draco {
            Some(draco) if draco.has(name) => draco.attribute(asset, name, index, types),
            _ => accessors::open(asset, index, types),
        });
        elements.and_then(|elements: Elements| self.check_count(elements)).map(Some).within(name)
    }

    /// Checks that there is an element for each vertex.
    pub fn check_count(&self, elements: Elements) -> Checked<Elements> {
        let (Elements { index, count, .. }, vertices) = (&elements, self.vertices);
        ensure!(*count >= vertices, "accessors[{index}]: it has {count} elements, and POSITION has {vertices}");
        Ok(elements)
    }
}

fn has_plain_positions(asset: &Asset, json: &schema::Primitive) -> bool {
    let Some(&Ok(index)) = json.attributes.get("POSITION") else { return false };
    matches!(asset.document.accessors.get(index), Some(Ok(accessor)) if accessor.buffer_view.is_some())
}

/// How a list of vertices makes points, segments or triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
}

impl Mode {
    fn from_code(code: &Option<Checked<usize>>) -> Checked<Self> {
        use Mode::{LineLoop, LineStrip, Lines, Points, TriangleFan, TriangleStrip, Triangles};
        let Some(code) = code.clone().transpose().within("mode")? else { return Ok(Triangles) };
        let modes = [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan];
        modes.get(code).copied().ok_or_else(|| Fault(format!("{code} is not a mode")))
    }

    /// How many corners each point, segment or triangle has.
    pub fn corners(self) -> usize {
        match self {
            Self::Points => 1,
            Self::Lines | Self::LineLoop | Self::LineStrip => 2,
            Self::Triangles | Self::TriangleStrip | Self::TriangleFan => 3,
        }
    }

    /// How many indices at the end of a list of this length are too few to make anything.
    fn left_over(self, indices: usize) -> usize {
        let is_list = matches!(self, Self::Points | Self::Lines | Self::Triangles);
        if is_list || indices < self.corners() { indices % self.corners() } else { 0 }
    }

    /// Unrolls strips, loops and fans into the corners of each point, segment or triangle in turn.
    fn listed(self, mut indices: Vec<u32>) -> Vec<u32> {
        indices.truncate(indices.len() - self.left_over(indices.len()));
        let Some(&first) = indices.first() else { return indices };
        match self {
            Self::Points | Self::Lines | Self::Triangles => indices,
            Self::LineStrip => indices.windows(2).flatten().copied().collect(),
            Self::LineLoop => {
                indices.push(first);
                Self::LineStrip.listed(indices)
            }
            Self::TriangleStrip => {
                // Every other triangle of a strip would otherwise face the other way.
                let facing = |(i, v): (usize, &[u32])| if i % 2 == 0 { [v[0], v[1], v[2]] } else { [v[0], v[2], v[1]] };
                indices.windows(3).enumerate().flat_map(facing).collect()
            }
            Self::TriangleFan => indices[1..].windows(2).flat_map(|rim: &[u32]| [rim[0], rim[1], first]).collect(),
        }
    }
}
