//! The distance between two points of the surface.

use glam::DVec3;

use crate::scene::Unit;

/// Its ends are in world coordinates, so they stay on the model while the camera moves.
#[derive(Default)]
pub struct Ruler {
    pub ends: Vec<DVec3>,
    unit: Option<Unit>,
}

impl Ruler {
    /// A third point starts again. Returns what to tell the user.
    pub fn add(&mut self, point: DVec3, unit: Option<Unit>) -> String {
        self.unit = unit;
        if self.ends.len() == 2 {
            self.ends.clear();
        }
        self.ends.push(point);
        let [from, to] = self.ends[..] else { return "Click the second point".into() };
        let [x, y, z] = (to - from).abs().to_array().map(length_text);
        format!("Distance {}: {x} along x, {y} along y, {z} along z", self.text(from.distance(to)))
    }

    pub fn text(&self, length: f64) -> String {
        with_unit(length_text(length), self.unit)
    }
}

pub fn with_unit(lengths: String, unit: Option<Unit>) -> String {
    match unit {
        Some(unit) => format!("{lengths} {}", unit.symbol()),
        None => lengths,
    }
}

/// A length in the file's own unit, to four significant digits.
pub fn length_text(length: f64) -> String {
    let scientific = format!("{length:.3e}");
    match length {
        0.0 | 1e-4..1e3 => scientific.parse::<f64>().map_or(scientific, |rounded| rounded.to_string()),
        1e3..1e9 => format!("{length:.0}"),
        _ => scientific,
    }
}
