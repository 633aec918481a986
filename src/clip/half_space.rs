use super::point::Point;

/// The points p with normal · p + offset ≥ 0. A convex region is a list of these, in 2D, 3D or clip space alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HalfSpace<const N: usize> {
    /// Points inwards; it need not be unit.
    pub normal: [f64; N],
    /// The distance of the origin.
    pub offset: f64,
}

impl<const N: usize> HalfSpace<N> {
    /// How far inside the point is, in lengths of the normal; negative outside.
    pub fn distance(&self, point: [f64; N]) -> f64 {
        (0..N).map(|i| self.normal[i] * point[i]).sum::<f64>() + self.offset
    }

    /// The sides of the box between two corners.
    pub fn sides_of_box(min: [f64; N], max: [f64; N]) -> Vec<Self> {
        let along = |axis: usize, sign: f64| std::array::from_fn(|i| if i == axis { sign } else { 0.0 });
        let pair = |axis: usize| {
            [
                Self { normal: along(axis, 1.0), offset: -min[axis] },
                Self { normal: along(axis, -1.0), offset: max[axis] },
            ]
        };
        (0..N).flat_map(pair).collect()
    }
}

impl HalfSpace<2> {
    /// What lies to the left of the line from `a` to `b`: the inside of a counter-clockwise polygon's edge.
    pub fn left_of(a: Point, b: Point) -> Self {
        let normal = [a[1] - b[1], b[0] - a[0]];
        Self { normal, offset: -(normal[0] * a[0] + normal[1] * a[1]) }
    }
}

impl From<glam::DVec4> for HalfSpace<4> {
    /// A plane in homogeneous coordinates, where every plane passes through the origin.
    fn from(plane: glam::DVec4) -> Self {
        Self { normal: plane.to_array(), offset: 0.0 }
    }
}
