//! An environment, blurred once for each of several roughnesses. Every pipeline reads these very texels.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::filter::{Quadtree, luminance};
use super::octahedron::point_at;

/// The key light is what is brighter than the mean within about 35° of its direction. This is the cosine of that.
const KEY_CONE: f32 = 0.82;

/// Octahedral maps, from a mirror's to that of roughness 1. The last is also what a matt white surface returns, since
/// at that roughness the highlight's lobe is the cosine itself.
pub struct RadianceMap {
    /// The maps follow each other, each row by row. A texel is red, green and blue, and the key light's share of them.
    ///
    /// Texels lie on the crossings of a map's grid, its border included, so that filtering needs none from beyond.
    pub texels: Vec<[f32; 4]>,
    /// For each map, the index of its first texel and the number of cells along its side; and two zeros.
    pub levels: [[f32; 4]; Self::LEVELS],
    /// The unit direction towards the brightest part, which is what casts shadows.
    pub key: Vec3,
    /// The luminance that a matt white surface returns when it faces that.
    pub facing_key: f32,
    /// The mean luminance of all directions.
    pub mean: f32,
}

impl RadianceMap {
    pub const LEVELS: usize = 7;

    /// `side` is that of the mirror's map: a power of two from 256 to 1024.
    pub fn new(side: usize, radiance: impl Fn(Vec3) -> Vec3 + Sync) -> Self {
        // A blurrier map needs fewer texels.
        let sides = [side, (side / 4).min(128), (side / 8).min(64), 32, 24, 16, 16];
        let (mut levels, mut count) = ([[0.0; 4]; Self::LEVELS], 0);
        for (level, side) in levels.iter_mut().zip(sides) {
            *level = [count as f32, side as f32, 0.0, 0.0];
            count += (side + 1) * (side + 1);
        }
        let mut texels = vec![[0.0; 4]; count];
        let (sharp, mut blurred) = texels.split_at_mut(levels[1][0] as usize);
        fill(sharp, side, |direction, _| radiance(direction).extend(0.0));

        let mut tree = Quadtree::new(sharp, side);
        let (key, mean) = (tree.brightest_direction(KEY_CONE), tree.mean_luminance());
        let key_share = |direction: Vec3, color: Vec3| {
            let in_cone = ((direction.dot(key) - KEY_CONE) / (1.0 - KEY_CONE) * 4.0).clamp(0.0, 1.0);
            in_cone * (1.0 - mean / luminance(color).max(1e-20)).max(0.0)
        };
        fill(sharp, side, |direction, texel| texel.with_w(key_share(direction, texel.truncate())));
        tree.mark_key(key_share);

        for (level, &side) in sides.iter().enumerate().skip(1) {
            let (map, rest) = blurred.split_at_mut((side + 1) * (side + 1));
            fill(map, side, |direction, _| tree.blurred(direction, level as f32 / (Self::LEVELS - 1) as f32));
            blurred = rest;
        }
        Self { texels, levels, key, facing_key: luminance(tree.blurred(key, 1.0).truncate()), mean }
    }
}

/// Sets each texel of one map from its unit direction, and from what it holds so far.
fn fill(map: &mut [[f32; 4]], side: usize, texel_for: impl Fn(Vec3, Vec4) -> Vec4 + Sync) {
    map.par_chunks_mut(side + 1).enumerate().for_each(|(row, texels)| {
        for (column, texel) in texels.iter_mut().enumerate() {
            *texel = texel_for(point_at(column, row, side).normalize(), Vec4::from(*texel)).into();
        }
    });
}
