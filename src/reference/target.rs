//! The depth buffer and the colour buffer: the depth test, blending, and the average of a pixel's samples.

use std::ops::Range;

use crate::frame::{Blending, Frame, Rules};
use crate::picture::Rgba;
use crate::scene::Pass;
use crate::shade::{average, blend, to_bytes};

/// x and y, from the top left.
pub type Pixel = [u32; 2];
/// A triangle's depth at each sample of a pixel that it covers.
pub type Depths = [Option<f32>; 4];

#[derive(Clone, Copy)]
pub struct Sample {
    /// Greater is nearer.
    depth: f32,
    pub color: Rgba,
    is_drawn: bool,
}

impl Sample {
    pub fn cleared(frame: &Frame) -> Self {
        Self { depth: 0.0, color: frame.background, is_drawn: false }
    }

    /// The depth test. Of two at the same depth, the one drawn first stays, but a blended decal shows over its surface.
    fn is_behind(&self, depth: Option<f32>, pass: Pass) -> bool {
        let wins_ties = pass == Pass::Blended && self.depth > 0.0;
        depth.is_some_and(|depth| depth > self.depth || (wins_ties && depth == self.depth))
    }

    /// Lays a fragment on the sample, and returns whether it shows. A cut-out that is cut away has no alpha.
    pub fn merge(&mut self, depth: Option<f32>, color: [f32; 4], pass: Pass, blending: Blending) -> bool {
        let bytes = to_bytes(color);
        // The floor is opaque to the depth test, though it is clear where it has no shadow on a transparent background.
        let shows = self.is_behind(depth, pass) && (bytes[3] > 0 || pass == Pass::Opaque);
        match (pass, depth) {
            (Pass::Opaque | Pass::CutOut, Some(depth)) if shows => (self.depth, self.color) = (depth, bytes),
            (Pass::Blended, _) if shows => self.color = blend(color, self.color, blending),
            _ => {}
        }
        self.is_drawn |= shows;
        shows
    }
}

/// The samples of some rows of a picture.
pub struct Target {
    rows: Range<u32>,
    width: usize,
    per_pixel: usize,
    samples: Vec<Sample>,
    blending: Blending,
    is_depth_only: bool,
}

impl Target {
    pub fn new(frame: &Frame, rules: &Rules, rows: Range<u32>) -> Self {
        let (width, per_pixel) = (frame.size[0] as usize, frame.samples);
        let samples = vec![Sample::cleared(frame); rows.len() * width * per_pixel];
        Self { rows, width, per_pixel, samples, blending: rules.blending, is_depth_only: frame.purpose.is_depth_only() }
    }

    pub fn rows(&self) -> Range<u32> {
        self.rows.clone()
    }

    fn samples_of(&mut self, [x, y]: Pixel) -> &mut [Sample] {
        let pixel = (y - self.rows.start) as usize * self.width + x as usize;
        &mut self.samples[pixel * self.per_pixel..][..self.per_pixel]
    }

    pub fn is_any_nearer(&mut self, pixel: Pixel, depths: Depths, pass: Pass) -> bool {
        self.samples_of(pixel).iter().zip(depths).any(|(sample, depth)| sample.is_behind(depth, pass))
    }

    pub fn merge(&mut self, pixel: Pixel, depths: Depths, color: [f32; 4], pass: Pass) {
        let blending = self.blending;
        for (sample, depth) in self.samples_of(pixel).iter_mut().zip(depths) {
            sample.merge(depth, color, pass, blending);
        }
    }

    /// Writes each pixel as the mean of its samples, or as its depth, and returns how many had something drawn in them.
    pub fn resolve(&self, pixels: &mut [Rgba]) -> usize {
        let mut drawn = 0;
        for (pixel, samples) in pixels.iter_mut().zip(self.samples.chunks(self.per_pixel)) {
            *pixel = match self.is_depth_only {
                true => samples[0].depth.to_le_bytes(),
                false => average(samples.iter().map(|sample| sample.color)),
            };
            drawn += usize::from(samples.iter().any(|sample| sample.is_drawn));
        }
        drawn
    }
}
