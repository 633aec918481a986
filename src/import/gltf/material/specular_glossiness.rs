//! Approximates a specular-glossiness material by a metallic-roughness one.
//!
//! A base colour c with metalness m reflects about c·(1 − m)·(1 − 0.04) diffusely and 0.04·(1 − m) + c·m specularly.
//! Given those two, eliminating c leaves a quadratic in m.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::picture::Rgba;
use crate::scene::{ColorSpace, Material, MipLevel, Slot, Texture, Wrap};

/// The share of light that a non-metal reflects specularly, seen head on.
const DIELECTRIC: f32 = 0.04;

#[derive(Clone, Copy)]
pub struct Terms {
    pub diffuse: Vec3,
    pub specular: Vec3,
    pub glossiness: f32,
}

pub struct Converted {
    pub base_color: Vec3,
    pub metallic: f32,
    pub roughness: f32,
}

impl Terms {
    pub fn converted(self) -> Converted {
        // This model dims its diffuse light by the strongest specular channel.
        let diffuse = self.diffuse * (1.0 - self.specular.max_element()) / (1.0 - DIELECTRIC);
        let metallic = metallic(brightness(diffuse), brightness(self.specular));
        let from_diffuse = diffuse / (1.0 - metallic).max(1e-6);
        let from_specular = (self.specular - DIELECTRIC * (1.0 - metallic)) / metallic.max(1e-6);
        let base_color = from_diffuse.lerp(from_specular, metallic * metallic).clamp(Vec3::ZERO, Vec3::ONE);
        Converted { base_color, metallic, roughness: 1.0 - self.glossiness }
    }

    /// Converts texel by texel, with these terms as the factors. Gives a base colour texture, and one that has
    /// roughness in green and metalness in blue. The two pictures must lie on the surface alike.
    pub fn baked(self, diffuse: Option<&Texture>, specular: &Texture) -> [Arc<Texture>; 2] {
        let size = baked_size(diffuse, specular);
        let texel = |index: u32| {
            let place = [index % size[0], index / size[0]];
            let diffuse = diffuse.map_or([255; 4], |texture: &Texture| nearest(&texture.levels[0], place, size));
            let specular = nearest(&specular.levels[0], place, size);
            let Converted { base_color, metallic, roughness } = Self {
                diffuse: self.diffuse * linear(diffuse),
                specular: self.specular * linear(specular),
                glossiness: self.glossiness * f32::from(specular[3]) / 255.0,
            }
            .converted();
            let [red, green, blue] = base_color.to_array().map(ColorSpace::srgb_byte);
            let byte = |fraction: f32| (255.0 * fraction).round() as u8;
            ([red, green, blue, diffuse[3]], [255, byte(roughness), byte(metallic), 255])
        };
        let (colors, data): (Vec<Rgba>, Vec<Rgba>) = (0..size[0] * size[1]).into_par_iter().map(texel).unzip();
        [Texture::new(size, colors, ColorSpace::Srgb), Texture::new(size, data, ColorSpace::Linear)].map(Arc::new)
    }
}

/// The baked textures have the size of whichever picture has more texels.
pub fn baked_size(diffuse: Option<&Texture>, specular: &Texture) -> [u32; 2] {
    let [first, second] = [diffuse.unwrap_or(specular), specular].map(|texture: &Texture| texture.levels[0].size);
    std::cmp::max_by_key(first, second, |&[width, height]: &[u32; 2]| width * height)
}

/// How much of a metal a converted material is at one vertex. `uv_of` gives the vertex's uv in the first or second set.
pub fn metalness_at(material: &Material, uv_of: impl Fn(usize) -> [f32; 2]) -> f32 {
    let factor = material.metallic_roughness.map_or(0.0, |terms| terms.metallic);
    let Some(map) = &material.maps[Slot::Metallic] else { return factor };
    let place = map.texture_from_uv.transform_point2(Vec2::from(uv_of(map.uses_second_uvs.into())));
    let picture = &map.texture.levels[0];
    let [column, row_from_bottom] = [0, 1].map(|axis: usize| {
        let inside = match map.wrap[axis] {
            // A vertex on the picture's far border belongs to its last texel, and not to the next copy's first.
            Wrap::Repeat if place[axis] != 1.0 => place[axis].rem_euclid(1.0),
            Wrap::Mirror => 1.0 - (place[axis].rem_euclid(2.0) - 1.0).abs(),
            Wrap::Repeat | Wrap::Clamp => place[axis],
        };
        ((inside * picture.size[axis] as f32) as u32).min(picture.size[axis] - 1)
    });
    let texel = nearest(picture, [column, picture.size[1] - 1 - row_from_bottom], picture.size);
    factor * f32::from(texel[map.channel as usize]) / 255.0
}

fn metallic(diffuse: f32, specular: f32) -> f32 {
    if specular <= DIELECTRIC {
        return 0.0;
    }
    let (a, b, c) = (DIELECTRIC, diffuse + specular - 2.0 * DIELECTRIC, DIELECTRIC - specular);
    ((-b + (b * b - 4.0 * a * c).sqrt()) / (2.0 * a)).clamp(0.0, 1.0)
}

fn brightness(color: Vec3) -> f32 {
    (color * color).dot(Vec3::new(0.299, 0.587, 0.114)).sqrt()
}

/// The texel of `level` that lies where `place` does in a picture of this size.
fn nearest(level: &MipLevel, place: [u32; 2], size: [u32; 2]) -> Rgba {
    let [x, y] = [0, 1].map(|axis: usize| (2 * place[axis] + 1) * level.size[axis] / (2 * size[axis]));
    level.texels[(y * level.size[0] + x) as usize]
}

fn linear([red, green, blue, _]: Rgba) -> Vec3 {
    Vec3::from([red, green, blue].map(|byte: u8| ColorSpace::Srgb.decoding()[usize::from(byte)]))
}
