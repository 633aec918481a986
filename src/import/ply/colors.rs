//! Colours on vertices or faces. PLY does not say what value is full brightness, so one is chosen for the whole file.

use super::batch::Batch;
use super::header::Element;
use super::scalar::Scalar;

const NAMES: [[&str; 3]; 4] = [
    ["red", "green", "blue"],
    ["r", "g", "b"],
    ["diffuse_red", "diffuse_green", "diffuse_blue"],
    ["ambient_red", "ambient_green", "ambient_blue"],
];
const SPLAT_NAMES: [[&str; 3]; 1] = [["f_dc_0", "f_dc_1", "f_dc_2"]];

/// The constant spherical harmonic, 1 / (2√π), by which a Gaussian splat's `f_dc` is its colour's offset from grey.
const SPLAT_SCALE: f32 = 0.282_094_8;

/// The three properties that hold an element's colours.
#[derive(Clone, Copy)]
pub struct Channels {
    pub properties: [usize; 3],
    scalar: Scalar,
    is_splat: bool,
}

impl Channels {
    pub fn of(element: &Element) -> Option<Self> {
        let plain = element.group(&NAMES);
        let properties = plain.or_else(|| element.group(&SPLAT_NAMES))?;
        Some(Self { properties, scalar: element.properties[properties[0]].scalar, is_splat: plain.is_none() })
    }

    pub fn are_splats(element: &Element) -> bool {
        element.group(&SPLAT_NAMES).is_some()
    }

    /// A record's colour as the file has it, but opaque: scanners leave alpha at 0 as often as at full.
    pub fn raw(self, batch: &Batch, record: usize) -> [f32; 4] {
        let [red, green, blue] = self.properties.map(|property: usize| batch.columns[property].values[record] as f32);
        [red, green, blue, 1.0]
    }

    /// Brings raw colours to the range from 0 to 1. Returns a warning if the type alone did not say how.
    pub fn normalise(self, colors: &mut [[f32; 4]]) -> Option<String> {
        if self.is_splat {
            for_each_channel(colors, |value: f32| 0.5 + SPLAT_SCALE * value);
            return None;
        }
        let values = || colors.iter().flat_map(|color: &[f32; 4]| &color[..3]).filter(|value: &&f32| value.is_finite());
        if self.scalar == Scalar::I8 && values().any(|&value: &f32| value < 0.0) {
            for_each_channel(colors, |value: f32| value.rem_euclid(256.0) / 255.0);
            return Some("colours of type char are negative, so they are read as uchar".into());
        }
        let greatest = values().copied().fold(0.0, f32::max);
        let usual = usual_full(self.scalar);
        let full = match greatest {
            // A baked highlight may be a little over 1.
            ..=16.0 if values().any(|value: &f32| value.fract() != 0.0) => 1.0,
            ..=1.0 => usual,
            ..=127.0 if self.scalar == Scalar::I8 => usual,
            ..=255.0 => 255.0,
            _ if self.scalar == Scalar::I16 || self.scalar.size() == 1 => usual,
            ..=65_535.0 => 65_535.0,
            _ if self.scalar == Scalar::I32 => i32::MAX as f32,
            _ => u32::MAX as f32,
        };
        for_each_channel(colors, |value: f32| value / full);
        (full != usual).then(|| format!("colours reach {greatest}, so they are read as 0 to {full}"))
    }
}

/// Wide integers nearly always hold bytes.
fn usual_full(scalar: Scalar) -> f32 {
    match scalar {
        Scalar::F32 | Scalar::F64 => 1.0,
        Scalar::I8 => 127.0,
        Scalar::I16 => 32_767.0,
        Scalar::U16 => 65_535.0,
        _ => 255.0,
    }
}

/// What is not a number becomes full.
fn for_each_channel(colors: &mut [[f32; 4]], convert: impl Fn(f32) -> f32) {
    for value in colors.iter_mut().flat_map(|color: &mut [f32; 4]| &mut color[..3]) {
        *value = if value.is_nan() { 1.0 } else { convert(*value).clamp(0.0, 1.0) };
    }
}
