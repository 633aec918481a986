//! What graphics APIs leave to each rasteriser.

use serde::Serialize;

/// A place in a pixel, in sixteenths of it from its top left corner.
pub type SamplePosition = [u8; 2];

/// The choices in which correct rasterisers differ. The default is that of the two CPU pipelines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rules {
    /// A triangle's corners are snapped to a grid of 2 to this power steps to a pixel.
    pub subpixel_bits: u32,
    /// Which point of that grid a corner goes to: across, and down.
    pub snapping: [Snapping; 2],
    /// The fill rule: whether a sample exactly on a triangle's left edge is covered, and not one on its right edge.
    pub covers_left_edges: bool,
    /// The same for a level edge at the top, against one at the bottom.
    pub covers_top_edges: bool,
    /// Whether depth and attributes are interpolated from the snapped corners, and not from the exact ones.
    pub interpolates_snapped: bool,
    /// Where four samples are tested for coverage, in sixteenths of a pixel from its top left corner.
    pub coverage_samples: [[u8; 2]; 4],
    /// Where the depth of each of them is taken.
    pub depth_samples: [[u8; 2]; 4],
    /// How section planes cut.
    pub sections: SectionCut,
    /// Where in a block of 2×2 pixels the derivatives that choose a mip level are taken: across, and down.
    pub derivatives: [Derivative; 2],
    /// How blending rounds.
    pub blending: Blending,
    /// Coordinates of one frame's corners that are all but on the boundary between two steps of the grid, and that the
    /// adapter snapped the other way. They cannot be measured beforehand, so `compare` finds them in the picture.
    #[serde(skip)]
    pub(crate) flipped: [Option<Coordinate>; Self::MOST_FLIPPED],
}

/// A corner's x or y in the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Coordinate {
    axis: usize,
    /// The float's bits, which can be compared exactly.
    bits: u32,
}

impl Coordinate {
    pub fn new(pixels: f32, axis: usize) -> Self {
        Self { axis, bits: pixels.to_bits() }
    }
}

/// How one coordinate of a corner is rounded to the grid. Coordinates run right and down from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Snapping {
    /// To the nearest step.
    Nearest,
    /// To the step before. This is truncation.
    Floor,
    /// To the step after, as a rasteriser that counts from the other side truncates.
    Ceiling,
}

impl Snapping {
    /// Snaps a coordinate, in pixels, to a grid of 2 to the power `bits` steps to a pixel.
    pub(crate) fn snap(self, pixels: f32, bits: u32) -> f32 {
        let steps_per_pixel = (1 << bits) as f32;
        let steps = pixels * steps_per_pixel;
        let whole_steps = match self {
            Self::Nearest => steps.round_ties_even(),
            Self::Floor => steps.floor(),
            Self::Ceiling => steps.ceil(),
        };
        whole_steps / steps_per_pixel
    }
}

/// A derivative across is the difference along one of a block's two rows; one down is that along one of its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Derivative {
    /// Each pixel uses its own row or column.
    Fine,
    /// All four pixels use the top row, or the left column.
    CoarseFirst,
    /// All four pixels use the bottom row, or the right column.
    CoarseSecond,
}

/// What a fragment's colour and alpha are when they are blended into the picture's bytes. The ways differ by about a
/// level for each transparent layer, and that adds up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Blending {
    /// They are rounded to bytes first, and a half rounds up: an opacity of 0.3, which is 76.5 levels, becomes 77.
    Bytes,
    /// They are rounded to bytes first, and a half rounds to the even byte: 76.5 becomes 76.
    BytesTiesToEven,
    /// They stay floats, and only the result is rounded.
    Floats,
}

/// How a rasteriser applies section planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SectionCut {
    /// Triangles are clipped, as they are by the frustum.
    Clipped,
    /// Each sample is kept or dropped.
    BySample,
    /// Each pixel is kept or dropped, by its centre.
    ByPixel,
}

impl Default for Rules {
    fn default() -> Self {
        Self::STANDARD
    }
}

impl Rules {
    const FOUR_SAMPLES: [SamplePosition; 4] = [[6, 2], [14, 6], [2, 10], [10, 14]];
    pub(crate) const CENTRE: SamplePosition = [8, 8];
    pub(crate) const STANDARD: Self = Self {
        subpixel_bits: 8,
        snapping: [Snapping::Nearest; 2],
        covers_left_edges: true,
        covers_top_edges: true,
        interpolates_snapped: false,
        coverage_samples: Self::FOUR_SAMPLES,
        depth_samples: Self::FOUR_SAMPLES,
        sections: SectionCut::Clipped,
        derivatives: [Derivative::Fine; 2],
        blending: Blending::Bytes,
        flipped: [None; Self::MOST_FLIPPED],
    };
    /// Few corners are snapped the other way by chance, and each one more doubles the search for them.
    pub(crate) const MOST_FLIPPED: usize = 5;
    /// The most that the rounding of a correct vertex stage moves a corner, in pixels.
    pub(crate) const CORNER_ROUNDING: f32 = 1.0 / 1024.0;

    /// A sample just beside a sliver can be covered once the corners are snapped, and the sliver's steep plane puts it
    /// at any depth at all. So no sample is nearer than the nearest corner by more than this many times the
    /// triangle's own range of depths. That is what lets hidden triangles be skipped.
    pub(crate) const DEPTH_OVERSHOOT: f32 = 8.0;

    /// Snaps a corner's coordinate after moving it by `nudge` pixels, which is 0 when drawing.
    pub(crate) fn snap(&self, pixels: f32, axis: usize, nudge: f32) -> f32 {
        if self.flipped.contains(&Some(Coordinate::new(pixels, axis)))
            && let Some(other_step) = self.other_step(pixels, axis)
        {
            return other_step;
        }
        self.snapping[axis].snap(pixels + nudge, self.subpixel_bits)
    }

    /// The second step of the grid that rounding could take a coordinate to, if there is one.
    pub(crate) fn other_step(&self, pixels: f32, axis: usize) -> Option<f32> {
        let snap = |moved: f32| self.snapping[axis].snap(pixels + moved, self.subpixel_bits);
        let steps = [snap(-Self::CORNER_ROUNDING), snap(Self::CORNER_ROUNDING)];
        steps.into_iter().find(|&step: &f32| step != snap(0.0))
    }

    /// Where one of a pixel's `count` samples is tested for coverage, and where its depth is taken.
    pub(crate) const fn sample(&self, index: usize, count: usize) -> [SamplePosition; 2] {
        if count == 1 { [Self::CENTRE; 2] } else { [self.coverage_samples[index], self.depth_samples[index]] }
    }
}
