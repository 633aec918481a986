//! The `vertex` element: positions, and perhaps normals, texture coordinates and colours.

use std::path::Path;

use super::batch::Batch;
use super::colors::Channels;
use super::header::Element;
use super::scalar::Scalar;
use crate::error::{Error, Result};
use crate::scene::Positions;

const POSITION_NAMES: [[&str; 3]; 1] = [["x", "y", "z"]];
const NORMAL_NAMES: [[&str; 3]; 2] = [["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]];
const UV_NAMES: [[&str; 2]; 4] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

/// Each list is empty if the file does not have its properties.
pub struct Vertices {
    pub positions: Positions,
    pub normals: Vec<[f32; 3]>,
    pub uvs: Vec<[f32; 2]>,
    pub colors: Vec<[f32; 4]>,
    pub lines: Vec<u32>,
    pub channels: Option<Channels>,
    position: [usize; 3],
    normal: Option<[usize; 3]>,
    uv: Option<[usize; 2]>,
}

impl Vertices {
    /// Makes room for `expected` vertices. Text keeps all its digits, whatever type it declares.
    pub fn new(element: &Element, expected: usize, is_text: bool, file: &Path) -> Result<Self> {
        let position = element.group(&POSITION_NAMES).ok_or_else(|| {
            let is_packed = element.single(&["packed_position"]).is_some();
            let cause = if is_packed {
                "these are compressed Gaussian splats, which are not read"
            } else {
                "the vertices do not have all of x, y and z"
            };
            Error::at_line(file, element.line, cause)
        })?;
        let normal = element.group(&NORMAL_NAMES).filter(|_| !Channels::are_splats(element));
        let (uv, channels) = (element.group(&UV_NAMES), Channels::of(element));
        let is_single = position.iter().all(|&property: &usize| element.properties[property].scalar == Scalar::F32);
        let room = |is_present: bool| if is_present { expected } else { 0 };
        Ok(Self {
            positions: match is_single && !is_text {
                true => Positions::Single(Vec::with_capacity(expected)),
                false => Positions::Double(Vec::with_capacity(expected)),
            },
            normals: Vec::with_capacity(room(normal.is_some())),
            uvs: Vec::with_capacity(room(uv.is_some())),
            colors: Vec::with_capacity(room(channels.is_some())),
            lines: Vec::new(),
            channels,
            position,
            normal,
            uv,
        })
    }

    /// The properties that [`Self::add`] looks at.
    pub fn wanted(&self) -> Vec<usize> {
        let color = self.channels.map(|channels: Channels| channels.properties);
        [Some(self.position), self.normal, color]
            .into_iter()
            .flatten()
            .flatten()
            .chain(self.uv.into_iter().flatten())
            .collect()
    }

    pub fn add(&mut self, batch: &Batch) {
        match &mut self.positions {
            Positions::Single(positions) => positions.extend(batch.rows(self.position).map(narrowed)),
            Positions::Double(positions) => positions.extend(batch.rows(self.position)),
        }
        if let Some(normal) = self.normal {
            self.normals.extend(batch.rows(normal).map(narrowed));
        }
        if let Some(uv) = self.uv {
            self.uvs.extend(batch.rows(uv).map(narrowed));
        }
        if let Some(channels) = self.channels {
            self.colors.extend((0..batch.length).map(|record: usize| channels.raw(batch, record)));
        }
        self.lines.extend(&batch.lines);
    }
}

fn narrowed<const N: usize>(values: [f64; N]) -> [f32; N] {
    values.map(|value: f64| value as f32)
}
