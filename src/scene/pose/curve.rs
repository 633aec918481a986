//! Values at key times, and what lies between them.

use std::sync::Arc;

use glam::{DQuat, DVec3, DVec4};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    /// A key's value holds until the next key.
    Step,
    Linear,
    /// A Hermite spline. Each key has three values: the slope into it, its own, and the slope out of it.
    Cubic,
}

impl Interpolation {
    pub fn values_per_key(self) -> usize {
        if self == Self::Cubic { 3 } else { 1 }
    }
}

#[derive(Clone, Debug)]
pub struct Curve {
    /// In seconds. There is at least one, and they never decrease.
    pub times: Arc<[f32]>,
    /// The keys' values one after another, each of `width` numbers.
    pub numbers: Arc<[f32]>,
    pub width: usize,
    pub interpolation: Interpolation,
}

/// A time between two keys.
struct Span {
    before: usize,
    after: usize,
    seconds: f64,
    /// 0 at the key before, and 1 at the key after.
    fraction: f64,
}

impl Curve {
    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1].into()
    }

    pub fn numbers_at(&self, seconds: f64) -> Vec<f64> {
        let span = self.span(seconds);
        (0..self.width).map(|component: usize| self.interpolate(&span, component)).collect()
    }

    pub fn vector_at(&self, seconds: f64) -> DVec3 {
        DVec3::from_slice(&self.numbers_at(seconds))
    }

    pub fn rotation_at(&self, seconds: f64) -> DQuat {
        if self.interpolation != Interpolation::Linear {
            return unit_rotation(DVec4::from_slice(&self.numbers_at(seconds)));
        }
        // Along the sphere, so that the turn has a steady speed.
        let Span { before, after, fraction, .. } = self.span(seconds);
        let at_key = |key: usize| unit_rotation(std::array::from_fn(|i: usize| self.number(key, i)).into());
        at_key(before).slerp(at_key(after), fraction).normalize()
    }

    /// Before the first key and after the last, that key's value holds.
    fn span(&self, seconds: f64) -> Span {
        let passed = self.times.partition_point(|&time: &f32| f64::from(time) <= seconds);
        let (before, after) = (passed.saturating_sub(1), passed.min(self.times.len() - 1));
        let (start, end) = (f64::from(self.times[before]), f64::from(self.times[after]));
        let fraction = if end > start { (seconds - start) / (end - start) } else { 0.0 };
        Span { before, after, seconds: end - start, fraction }
    }

    fn number(&self, value: usize, component: usize) -> f64 {
        self.numbers[value * self.width + component].into()
    }

    fn interpolate(&self, span: &Span, component: usize) -> f64 {
        let (number, t) = (|value: usize| self.number(value, component), span.fraction);
        match self.interpolation {
            Interpolation::Step => number(span.before),
            Interpolation::Linear => (1.0 - t) * number(span.before) + t * number(span.after),
            Interpolation::Cubic => {
                let (start, slope_out) = (number(3 * span.before + 1), number(3 * span.before + 2));
                let (slope_in, end) = (number(3 * span.after), number(3 * span.after + 1));
                let eased = t * t * (3.0 - 2.0 * t);
                let bend = t * (1.0 - t) * ((1.0 - t) * slope_out - t * slope_in);
                (1.0 - eased) * start + eased * end + span.seconds * bend
            }
        }
    }
}

/// Files round their quaternions, and a few leave them zero.
pub fn unit_rotation(xyzw: DVec4) -> DQuat {
    DQuat::from_vec4(xyzw.normalize_or(DVec4::W))
}
