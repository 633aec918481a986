//! The CPU pipeline: the reference that the GPU is compared with, and the back end where there is none.
//!
//! ```text
//!  a run of triangles on each core           a row of tiles on each core
//! vertex ─ clipping ─ setup ─ bin ─▶ ids ─▶ vertex ─ clipping ─ setup ─ raster ─ surface ─ merge ─▶ pixels
//! ```
//!
//! Every stage works on 16 triangles or 16 pixels at once. Only ids pass between the two halves: transforming a
//! triangle again costs less than storing it. No result depends on the number of threads or on the instruction set.

mod batch;
mod bin;
mod clipping;
mod explain;
mod lanes;
mod lighting;
mod merge;
mod probe;
mod raster;
mod setup;
mod stroke;
mod surface;
mod texture;
mod tile;
mod trace;
mod vertex;

use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};
use glam::{DVec2, Mat4, Vec4};
use rayon::prelude::*;

pub use explain::Explanation;
pub(crate) use probe::Probe;
pub use trace::{ClipStage, Lighting, TracedFragment, TracedVertex};

use crate::clip::HalfSpace;
use crate::frame::Frame;
use crate::limits::SECTION_PLANES;
use crate::picture::Picture;
use bin::Bins;
use tile::{TILE_HEIGHT, TILE_WIDTH, Tile};

/// Where a pixel's samples are, in 256ths of it from its top left.
const ONE_SAMPLE: [[i32; 2]; 1] = [[128, 128]];
const FOUR_SAMPLES: [[i32; 2]; 4] = [[96, 32], [224, 96], [32, 160], [160, 224]];

/// Draws frames. It keeps its bins and tiles, so once they have grown a frame allocates nothing.
pub(crate) struct CpuRenderer {
    level: Level,
    bins: Bins,
    tiles: Vec<Box<Tile>>,
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self { level: Level::new(), bins: Bins::default(), tiles: Vec::new() }
    }
}

impl CpuRenderer {
    pub fn name(&self) -> String {
        let instructions: String = format!("{:?}", self.level).chars().take_while(|&c| c != '(').collect();
        format!("CPU pipeline ({}, {} threads)", instructions.to_uppercase(), rayon::current_num_threads())
    }

    /// Draws premultiplied colours into `picture`, and returns how many pixels something was drawn in.
    pub fn draw(&mut self, frame: &Frame, picture: &mut Picture) -> usize {
        picture.resize(frame.size);
        let pipeline = Pipeline::new(frame, self.level);
        self.bins.fill(&pipeline, 0);

        self.tiles.resize_with(rayon::current_num_threads().min(pipeline.tiles[1]), Tile::new);
        let rows = Mutex::new(picture.pixels_mut().chunks_mut(frame.size[0] as usize * TILE_HEIGHT).enumerate());
        let next_row = || rows.lock().unwrap_or_else(PoisonError::into_inner).next();
        let draw_rows = |tile: &mut Box<Tile>| {
            let mut covered = 0;
            while let Some((row, pixels)) = next_row() {
                for column in 0..pipeline.tiles[0] {
                    covered +=
                        dispatch!(self.level, simd => tile.draw(simd, &pipeline, &self.bins, [column, row], pixels));
                }
            }
            covered
        };
        self.tiles.par_iter_mut().map(draw_rows).sum()
    }
}

/// A frame, with what every stage needs of it worked out once.
struct Pipeline<'a> {
    frame: &'a Frame,
    level: Level,
    clip_from_eye: Mat4,
    size: [f32; 2],
    /// How many tiles across and down.
    tiles: [usize; 2],
    samples: &'static [[i32; 2]],
    /// The frustum's six, then the section planes.
    planes: Planes,
}

/// Planes in clip space, without a heap.
#[derive(Clone, Copy)]
struct Planes {
    all: [HalfSpace<4>; 6 + SECTION_PLANES],
    count: usize,
}

impl<'a> Pipeline<'a> {
    fn new(frame: &'a Frame, level: Level) -> Self {
        let [width, height] = frame.size;
        let mut planes = Planes { all: [glam::DVec4::ZERO.into(); 6 + SECTION_PLANES], count: 0 };
        for plane in frame.clip_planes() {
            planes.all[planes.count] = plane.into();
            planes.count += 1;
        }
        Self {
            frame,
            level,
            clip_from_eye: frame.clip_from_eye(),
            size: [width as f32, height as f32],
            tiles: [(width as usize).div_ceil(TILE_WIDTH), (height as usize).div_ceil(TILE_HEIGHT)],
            samples: if frame.samples == 1 { &ONE_SAMPLE } else { &FOUR_SAMPLES },
            planes,
        }
    }
}

impl Planes {
    fn as_slice(&self) -> &[HalfSpace<4>] {
        &self.all[..self.count]
    }

    /// The same with the four sides moved out by a share of the picture, and perhaps without the section planes.
    fn widened(&self, margin: DVec2, is_sectioned: bool) -> Self {
        let mut planes = Self { count: if is_sectioned { self.count } else { 6 }, ..*self };
        planes.all[..6].copy_from_slice(&crate::math::frustum_planes(margin).map(HalfSpace::from));
        planes
    }
}

fn narrowed(plane: &HalfSpace<4>) -> Vec4 {
    glam::DVec4::from(plane.normal).as_vec4()
}

#[cfg(test)]
mod tests;
