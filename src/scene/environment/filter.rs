//! Blurs an environment as a rough surface does.
//!
//! Each blurred texel is a weighted mean of all directions. Far from its own the weights change slowly, so large patches
//! are taken whole there, as Barnes and Hut take distant stars. Unlike random samples, that has no noise and misses no sun.

use glam::{Vec3, Vec4};

use super::octahedron::{point_at, solid_angle_at};

/// The coarsest patches are the cells of a grid with this side.
const COARSEST: usize = 8;
/// A patch is split if it is wider than about this share of its distance, or of the lobe's own width.
const OPENING: f32 = 0.45;

pub fn luminance(color: Vec3) -> f32 {
    color.dot(Vec3::new(0.2126, 0.7152, 0.0722))
}

/// Some directions that lie close together.
#[derive(Clone, Copy, Default)]
struct Patch {
    /// Their radiance times their solid angle: red, green and blue, and the luminance that is the key light's.
    light: Vec4,
    /// The unit direction where most of that light is.
    centre: Vec3,
    solid_angle: f32,
}

impl Patch {
    fn joined(parts: impl Iterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.light += part.light;
            whole.centre += part.centre * (luminance(part.light.truncate()) + 1e-6 * part.solid_angle);
            whole.solid_angle += part.solid_angle;
        }
        Self { centre: whole.centre.normalize_or(Vec3::Y), ..whole }
    }
}

/// The patches of an octahedral map. Each grid has twice the side of the one before it.
pub struct Quadtree {
    grids: Vec<Vec<Patch>>,
}

/// The indices, in the next grid, of the four parts of a patch.
fn children(index: usize, side: usize) -> [usize; 4] {
    let first = index / side * 4 * side + index % side * 2;
    [first, first + 1, first + 2 * side, first + 2 * side + 1]
}

impl Quadtree {
    pub fn new(map: &[[f32; 4]], side: usize) -> Self {
        let finest = (side / 4).min(256);
        let texel = |column: usize, row: usize| {
            let point = point_at(column, row, side);
            let solid_angle = solid_angle_at(point, side);
            Patch {
                light: Vec4::from(map[row * (side + 1) + column]) * solid_angle,
                centre: point.normalize(),
                solid_angle,
            }
        };
        let leaf = |index: usize| {
            let lines = |cell: usize| cell * side / finest..(cell + 1) * side / finest;
            Patch::joined(
                lines(index / finest).flat_map(|row| lines(index % finest).map(move |column| texel(column, row))),
            )
        };
        let mut tree = Self { grids: vec![Vec::new(); (finest / COARSEST).ilog2() as usize] };
        tree.grids.push((0..finest * finest).map(leaf).collect());
        tree.join_upwards();
        tree
    }

    fn join_upwards(&mut self) {
        for depth in (0..self.grids.len() - 1).rev() {
            let (side, finer) = (COARSEST << depth, &self.grids[depth + 1]);
            let parent = |index: usize| Patch::joined(children(index, side).into_iter().map(|child| finer[child]));
            self.grids[depth] = (0..side * side).map(parent).collect();
        }
    }

    pub fn mean_luminance(&self) -> f32 {
        let whole = Patch::joined(self.grids[0].iter().copied());
        luminance(whole.light.truncate()) / whole.solid_angle
    }

    /// The middle of the light in the brightest cone that has this cosine. Light from above is preferred.
    pub fn brightest_direction(&self, cosine: f32) -> Vec3 {
        let patches = &self.grids[1];
        let light_round = |axis: Vec3| -> Vec3 {
            let weight = |patch: &Patch| (patch.centre.dot(axis) - cosine).max(0.0) * luminance(patch.light.truncate());
            patches.iter().map(|patch| patch.centre * weight(patch)).sum()
        };
        let merit = |light: Vec3| 2.0 * light.length() + light.y;
        let brightest =
            patches.iter().map(|patch| light_round(patch.centre)).max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
        light_round(brightest.unwrap_or_default().normalize_or(Vec3::Y)).normalize_or(Vec3::Y)
    }

    /// `share` says how much of a radiance from a direction is the key light's.
    pub fn mark_key(&mut self, share: impl Fn(Vec3, Vec3) -> f32) {
        for leaf in self.grids.last_mut().into_iter().flatten() {
            let light = leaf.light.truncate();
            leaf.light.w = luminance(light) * share(leaf.centre, light / leaf.solid_angle);
        }
        self.join_upwards();
    }

    /// What a surface mirrors from round a unit direction, when it is seen head-on; and the key light's share of that.
    pub fn blurred(&self, direction: Vec3, roughness: f32) -> Vec4 {
        let alpha = roughness * roughness;
        let mut lobe = Lobe { direction, alpha_squared: alpha * alpha, light: Vec4::ZERO, weight: 0.0 };
        (0..COARSEST * COARSEST).for_each(|index| self.add(&mut lobe, 0, index));
        let light = lobe.light.truncate();
        (light / lobe.weight).extend((lobe.light.w / luminance(light).max(1e-30)).min(1.0))
    }

    #[inline(always)]
    fn add(&self, lobe: &mut Lobe, depth: usize, index: usize) {
        let patch = &self.grids[depth][index];
        let cosine = patch.centre.dot(lobe.direction);
        // This is the bracket in GGX's denominator, for the half-way vector between the two directions.
        let spread = 0.5 * ((1.0 - cosine) + lobe.alpha_squared * (1.0 + cosine));
        if patch.solid_angle > 4.0 * OPENING * OPENING * spread && depth + 1 < self.grids.len() {
            return self.add_children(lobe, depth, index);
        }
        let weight = cosine.max(0.0) / (spread * spread);
        lobe.light += patch.light * weight;
        lobe.weight += patch.solid_angle * weight;
    }

    fn add_children(&self, lobe: &mut Lobe, depth: usize, index: usize) {
        children(index, COARSEST << depth).into_iter().for_each(|child| self.add(lobe, depth + 1, child));
    }
}

/// A weighted mean in the making.
struct Lobe {
    direction: Vec3,
    alpha_squared: f32,
    light: Vec4,
    weight: f32,
}
