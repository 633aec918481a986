use super::real::Real;
use super::vector::Vector;
use crate::frame::Rules;

/// A triangle's depth anywhere in the window. After the divide by w it is linear there.
///
/// Depth is reversed: 1 at the near plane and 0 at the far one, so greater is nearer.
#[derive(Clone, Copy)]
pub struct DepthPlane<R> {
    pub through: Vector<R>,
    /// For a pixel across, and a pixel down.
    pub slope: [R; 2],
    /// See [`Rules::DEPTH_OVERSHOOT`].
    pub limit: R,
}

impl<R: Real> DepthPlane<R> {
    /// From the corners in window coordinates.
    #[cfg_attr(optimized, inline(always))]
    pub fn new([a, b, c]: [Vector<R>; 3]) -> Self {
        let (ab, ac) = (b - a, c - a);
        let area = ab.x * ac.y - ac.x * ab.y;
        // Snapping can give an area to a triangle that has none.
        let per_area = R::select(area.abs().is_above(1e-20), area.constant(1.0) / area, area.constant(0.0));
        let slope = [(ab.z * ac.y - ac.z * ab.y) * per_area, (ac.z * ab.x - ab.z * ac.x) * per_area];
        let (nearest, farthest) = (a.z.at_least(b.z).at_least(c.z), a.z.at_most(b.z).at_most(c.z));
        Self { through: a, slope, limit: nearest + (nearest - farthest) * Rules::DEPTH_OVERSHOOT }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn at(&self, [x, y]: [R; 2]) -> R {
        let Self { through, slope, limit } = *self;
        (through.z + slope[0] * (x - through.x) + slope[1] * (y - through.y)).at_most(limit)
    }
}
