//! An equirectangular picture of everything round a point: longitude runs across it, and latitude down it.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

/// More detail than this would not show in the filtered map.
const WIDEST: usize = 2048;
/// It is the largest number of an EXR's half floats, and far brighter than the sun in any photograph.
const BRIGHTEST: f32 = 65_504.0;

/// The top row is +y and the middle column +x. Seen from inside, the columns run to the right.
pub struct Panorama {
    size: [usize; 2],
    texels: Vec<[f32; 3]>,
}

impl Panorama {
    /// The texels are linear radiance, row by row from the top. There must be at least one.
    pub fn new(size: [usize; 2], mut texels: Vec<[f32; 3]>) -> Self {
        for value in texels.as_flattened_mut() {
            *value = if *value > 0.0 { value.min(BRIGHTEST) } else { 0.0 };
        }
        Self { size, texels }
    }

    /// Averages blocks of texels, so that sampling it misses no small, bright light.
    pub(super) fn reduced(self) -> Self {
        let ([width, height], size) = (self.size, [self.size[0].min(WIDEST), self.size[1].min(WIDEST / 2)]);
        if size == self.size {
            return self;
        }
        let mean_of_block = |x: usize, y: usize| {
            let (columns, rows) =
                (x * width / size[0]..(x + 1) * width / size[0], y * height / size[1]..(y + 1) * height / size[1]);
            let count = (columns.len() * rows.len()) as f32;
            let block = rows.flat_map(|row| &self.texels[row * width..][columns.clone()]);
            (block.map(|&texel| Vec3::from(texel)).sum::<Vec3>() / count).to_array()
        };
        let texels = (0..size[0] * size[1]).map(|index| mean_of_block(index % size[0], index / size[0])).collect();
        Self { size, texels }
    }

    /// The side of an octahedral map with about as much detail.
    pub(super) fn side_needed(&self) -> usize {
        (self.size[0] / 2).max(self.size[1]).next_power_of_two().max(256)
    }

    /// The light that comes from a unit direction.
    pub(super) fn radiance(&self, direction: Vec3) -> Vec3 {
        // The standard library's trigonometry differs between systems, and libm's does not.
        let across = 0.5 + libm::atan2f(direction.z, direction.x) / TAU;
        let down = libm::acosf(direction.y.clamp(-1.0, 1.0)) / PI;
        let [width, height] = self.size.map(|side| side as isize);
        let (x, y) = (across * width as f32 - 0.5, down * height as f32 - 0.5);
        let (left, top) = (x.floor() as isize, y.floor() as isize);
        let texel = |column: isize, row: isize| {
            Vec3::from(self.texels[(row.clamp(0, height - 1) * width + column.rem_euclid(width)) as usize])
        };
        let in_row = |row: isize| texel(left, row).lerp(texel(left + 1, row), x - x.floor());
        in_row(top).lerp(in_row(top + 1), y - y.floor())
    }
}
