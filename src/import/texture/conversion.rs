//! How the texels of a picture become those of a map.

use glam::Vec3;

use crate::picture::Rgba;
use crate::scene::ColorSpace;

pub const NOT_NORMALS: &str = "it holds heights or colours, and only tangent-space normal maps are drawn";

/// What part of a picture is the one number that a map needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    /// Alpha if it varies, and otherwise luminance.
    Matte,
    Luminance,
    Red,
    Green,
    Blue,
}

/// What a map takes a picture for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Color,
    /// The number is put in alpha.
    Opacity(Channel),
    /// The number is put in red, green and blue.
    Number(Channel),
    Normal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Conversion {
    meaning: Meaning,
    /// The two floats are kept as bits, so that a conversion can be a key in the cache.
    base_and_gain_bits: [u32; 2],
}

impl Conversion {
    /// Values become base + gain · value.
    pub fn new(meaning: Meaning, base_and_gain: [f32; 2]) -> Self {
        Self { meaning, base_and_gain_bits: base_and_gain.map(f32::to_bits) }
    }

    pub fn color() -> Self {
        Self::new(Meaning::Color, [0.0, 1.0])
    }

    pub fn color_space(self) -> ColorSpace {
        if self.meaning == Meaning::Color { ColorSpace::Srgb } else { ColorSpace::Linear }
    }

    pub fn apply(self, texels: &mut [Rgba]) -> Result<(), &'static str> {
        let [base, gain] = self.base_and_gain_bits.map(f32::from_bits);
        let adjust = |value: u8| (255.0 * base + gain * f32::from(value)).round() as u8;
        // A 32-bit BMP or TGA often has a fourth byte that is merely zero.
        if texels.iter().all(|texel| texel[3] == 0) {
            texels.iter_mut().for_each(|texel| texel[3] = 255);
        }
        match self.meaning {
            Meaning::Color if [base, gain] == [0.0, 1.0] => {}
            Meaning::Color => {
                texels.iter_mut().flat_map(|texel| &mut texel[..3]).for_each(|value| *value = adjust(*value));
            }
            Meaning::Opacity(channel) => channel.extract(texels, |value| [255, 255, 255, adjust(value)]),
            Meaning::Number(channel) => channel.extract(texels, |value| grey(adjust(value))),
            Meaning::Normal => return read_normals(texels),
        }
        Ok(())
    }
}

fn grey(value: u8) -> Rgba {
    [value, value, value, 255]
}

impl Channel {
    fn extract(self, texels: &mut [Rgba], to_texel: impl Fn(u8) -> Rgba) {
        let has_alpha = texels.iter().any(|texel| texel[3] < 255);
        for texel in texels {
            let [r, g, b, a] = *texel;
            *texel = to_texel(match self {
                Self::Matte if has_alpha => a,
                Self::Matte | Self::Luminance => {
                    ((54 * u16::from(r) + 183 * u16::from(g) + 19 * u16::from(b)) >> 8) as u8
                }
                Self::Red => r,
                Self::Green => g,
                Self::Blue => b,
            });
        }
    }
}

fn direction([r, g, b, _]: Rgba) -> Vec3 {
    Vec3::from([r, g, b].map(f32::from)) / 127.5 - 1.0
}

/// A normal map holds unit vectors that point out of the surface, and lean every way about equally. A height map is
/// grey, which is seldom a unit vector and always leans along the diagonal.
fn read_normals(texels: &mut [Rgba]) -> Result<(), &'static str> {
    // Compressed normal maps keep only x and y.
    let lacks_z = texels.iter().all(|texel| texel[2] == 0);
    let with_z = |texel: Rgba| {
        let across = direction(texel).truncate();
        if lacks_z { across.extend((1.0 - across.length_squared()).max(0.0).sqrt()) } else { direction(texel) }
    };
    // Where nothing was baked, a map is black or clear. A prime step does not fall in with the picture's columns.
    let sample = texels.iter().step_by(if texels.len() > 1 << 16 { 61 } else { 1 });
    let baked = sample.filter(|&&[r, g, b, alpha]| alpha > 0 && r.max(g).max(b) > 8);
    let directions: Vec<Vec3> = baked.map(|&texel| with_z(texel)).collect();
    let is_normal = |direction: &&Vec3| direction.z > -0.05 && (0.7..1.45).contains(&direction.length());
    let is_grey = |direction: &&Vec3| direction.max_element() - direction.min_element() < 0.1;
    let [normals, greys] = [directions.iter().filter(is_normal).count(), directions.iter().filter(is_grey).count()];
    let mean = directions.iter().sum::<Vec3>().normalize_or_zero();
    if 4 * normals < 3 * directions.len() || 2 * greys > directions.len() || mean.z < 0.7 {
        return Err(NOT_NORMALS);
    }
    for texel in texels {
        let blue = if lacks_z { (127.5 * with_z(*texel).z + 128.0) as u8 } else { texel[2] };
        *texel = [texel[0], texel[1], blue, 255];
    }
    Ok(())
}
