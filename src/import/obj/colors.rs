//! Vertex colours: after the position, or in ZBrush's `#MRGB` comments.
//!
//! tobj wants them on all vertices or none, and their scale is known only at the end, so they are not passed to it.

use std::path::Path;

use crate::import::warnings::Warnings;

#[derive(Default)]
pub struct Colors {
    /// For each `v` up to the last that has any: the first four numbers after z, NaN where there are fewer.
    extras: Vec<[f32; 4]>,
    first_line: u32,
    polypaint: Vec<[u8; 3]>,
}

impl Colors {
    pub fn add(&mut self, vertex: usize, line: u32, extras: impl Iterator<Item = f64>) {
        if self.extras.is_empty() {
            self.first_line = line;
        }
        self.extras.resize(vertex + 1, [f32::NAN; 4]);
        self.extras[vertex].iter_mut().zip(extras).for_each(|(slot, value)| *slot = value as f32);
    }

    /// Takes the rest of an `#MRGB` line: mask, red, green and blue in hex, for one vertex after another.
    pub fn add_polypaint(&mut self, hex: &[u8]) {
        if hex.iter().all(u8::is_ascii_hexdigit) {
            let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
            let color = |code: &[u8; 8]| [2, 4, 6].map(|at| digit(code[at]) << 4 | digit(code[at + 1]));
            self.polypaint.extend(hex.as_chunks().0.iter().map(color));
        }
    }

    /// A colour for each `v` up to the last that has one; white where it has none.
    pub fn finish(mut self, file: &Path, warnings: &mut Warnings) -> Vec<[f32; 4]> {
        let sevens = || self.extras.iter().filter(|extras| !extras[3].is_nan());
        let starts_with_w = sevens().all(|e| e[0] == 1.0) && sevens().any(|e| e[3] != 1.0);
        if starts_with_w {
            warnings.say(
                file,
                self.first_line,
                "seven numbers are read as x y z w r g b, since the fourth is always 1",
            );
            self.extras.iter_mut().filter(|extras| !extras[3].is_nan()).for_each(|extras| extras.rotate_left(1));
        }
        let channels = || self.extras.iter().flat_map(|extras| &extras[..3]).copied().filter(|value| value.is_finite());
        let has_negative = channels().any(|value| value < -0.05);
        if has_negative {
            warnings.say(
                file,
                self.first_line,
                "the numbers after x y z are not colours, as some are negative; ignored",
            );
        }
        // A baked highlight may be a little over 1.
        let are_bytes =
            channels().any(|value| value > 16.0) || channels().any(|v| v > 1.0) && channels().all(|v| v.fract() == 0.0);
        let full = if are_bytes { 255.0 } else { 1.0 };
        if are_bytes && !has_negative {
            warnings.say(file, self.first_line, "vertex colours go above 1, so they are read as 0 to 255");
        }
        let mut colors = if has_negative { Vec::new() } else { self.extras };
        for color in &mut colors {
            let [r, g, b, _] = color.map(|value| if value.is_finite() { (value / full).clamp(0.0, 1.0) } else { 1.0 });
            *color = [r, g, b, 1.0];
        }
        colors.resize(colors.len().max(self.polypaint.len()), [1.0; 4]);
        for (color, [r, g, b]) in colors.iter_mut().zip(self.polypaint) {
            *color = [r, g, b, 255].map(|byte| f32::from(byte) / 255.0);
        }
        colors
    }
}
