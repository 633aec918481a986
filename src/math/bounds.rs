use glam::{DMat4, DVec3};

/// A box with its edges along the axes.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Bounds {
    /// The corner with the least coordinates.
    #[serde(serialize_with = "as_array")]
    pub min: DVec3,
    /// The corner with the greatest coordinates.
    #[serde(serialize_with = "as_array")]
    pub max: DVec3,
}

fn as_array<S: serde::Serializer>(point: &DVec3, serializer: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&point.to_array(), serializer)
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The twelve edges, as pairs of indices into [`Self::corners`]: four along x, four along y, four along z.
    pub(crate) const EDGES: [[usize; 2]; 12] =
        [[0, 1], [2, 3], [4, 5], [6, 7], [0, 2], [1, 3], [4, 6], [5, 7], [0, 4], [1, 5], [2, 6], [3, 7]];

    pub(crate) fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.min.x > self.max.x
    }

    /// The middle of the box.
    pub fn centre(self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    /// The length of the box's diagonal.
    pub fn diagonal(self) -> f64 {
        self.min.distance(self.max)
    }

    pub(crate) fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select(glam::bvec3(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    /// The box round this one after an affine transformation.
    pub(crate) fn transformed(self, matrix: DMat4) -> Self {
        let centre = matrix.transform_point3(self.centre());
        let reach = matrix.abs().transform_vector3((self.max - self.min) / 2.0);
        Self { min: centre - reach, max: centre + reach }
    }
}
