//! Colours as 3MF and the slicers write them.

use glam::Vec4;

use crate::picture::Rgba;

pub const WHITE: Rgba = [255; 4];

/// Reads `#RRGGBB` or `#RRGGBBAA`, which is in sRGB.
pub fn parse(text: &str) -> Option<Rgba> {
    let digits = text.trim().trim_start_matches('#');
    let number = u32::from_str_radix(digits, 16).ok()?;
    match digits.len() {
        6 => Some((number << 8 | 0xff).to_be_bytes()),
        8 => Some(number.to_be_bytes()),
        _ => None,
    }
}

/// Each channel from 0 to 1.
pub fn to_vector(color: Rgba) -> Vec4 {
    Vec4::from(color.map(f32::from)) / 255.0
}

pub fn from_vector(color: Vec4) -> Rgba {
    (255.0 * color).round().to_array().map(|channel: f32| channel as u8)
}

pub fn opaque([red, green, blue, _]: Rgba) -> Rgba {
    [red, green, blue, 255]
}

/// What shows where `top` is laid over an opaque colour.
pub fn over(top: Rgba, under: Rgba) -> Rgba {
    let top = to_vector(top);
    opaque(from_vector(to_vector(under).lerp(top, top.w)))
}

pub fn product(a: Rgba, b: Rgba) -> Rgba {
    from_vector(to_vector(a) * to_vector(b))
}
