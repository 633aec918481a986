//! Decodes each texture once, on other threads.

use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use image::{ImageFormat, ImageReader};

use super::sniff;
use crate::error::{Error, Result};
use crate::input::open_regular;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::Texture;

/// What part of a picture is its opacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Channel {
    /// Alpha if it varies, and otherwise luminance.
    #[default]
    Matte,
    Luminance,
    Red,
    Green,
    Blue,
}

/// How a picture becomes a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    /// `None` for a colour map.
    opacity_from: Option<Channel>,
    base_and_gain_bits: [u32; 2],
}

impl Reading {
    pub fn new(opacity_from: Option<Channel>, base_and_gain: [f32; 2]) -> Self {
        Self { opacity_from, base_and_gain_bits: base_and_gain.map(f32::to_bits) }
    }

    fn apply(self, texels: &mut [Rgba]) {
        let [base, gain] = self.base_and_gain_bits.map(f32::from_bits);
        let adjust = |value: u8| (255.0 * base + gain * f32::from(value)).round() as u8;
        // A 32-bit BMP or TGA often has a fourth byte that is merely zero.
        if texels.iter().all(|texel| texel[3] == 0) {
            texels.iter_mut().for_each(|texel| texel[3] = 255);
        }
        let Some(channel) = self.opacity_from else {
            if [base, gain] != [0.0, 1.0] {
                texels.iter_mut().flat_map(|texel| &mut texel[..3]).for_each(|value| *value = adjust(*value));
            }
            return;
        };
        let has_alpha = texels.iter().any(|texel| texel[3] < 255);
        for texel in texels {
            let [r, g, b, a] = *texel;
            let opacity = match channel {
                Channel::Matte if has_alpha => a,
                Channel::Matte | Channel::Luminance => {
                    ((54 * u16::from(r) + 183 * u16::from(g) + 19 * u16::from(b)) >> 8) as u8
                }
                Channel::Red => r,
                Channel::Green => g,
                Channel::Blue => b,
            };
            *texel = [255, 255, 255, adjust(opacity)];
        }
    }
}

/// A texture that is being decoded, or has been.
pub struct Decoding {
    path: PathBuf,
    reading: Reading,
    result: OnceLock<std::result::Result<Arc<Texture>, String>>,
}

impl Decoding {
    /// Does the work on this thread if no other has begun it.
    pub fn wait(&self) -> Result<Arc<Texture>> {
        let decode = || {
            let picture = reader(&self.path)?.decode().map_err(undecodable)?.into_rgba8();
            let size: [u32; 2] = picture.dimensions().into();
            let bytes = picture.into_raw();
            let mut texels: Vec<Rgba> =
                bytemuck::allocation::try_cast_vec(bytes).unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec());
            self.reading.apply(&mut texels);
            Ok(Arc::new(Texture::new(size, texels, crate::scene::ColorSpace::Srgb)))
        };
        self.result.get_or_init(decode).clone().map_err(|cause| Error::in_file(&self.path, cause))
    }
}

#[derive(Default)]
pub struct Textures {
    requested: HashMap<(PathBuf, Reading), Arc<Decoding>>,
    texels: u64,
}

impl Textures {
    pub fn request(&mut self, path: &Path, reading: Reading) -> Arc<Decoding> {
        if let Some(known) = self.requested.get(&(path.into(), reading)) {
            return known.clone();
        }
        let result = self.admit(path).map_or_else(|cause| OnceLock::from(Err(cause)), |()| OnceLock::new());
        let decoding = Arc::new(Decoding { path: path.into(), reading, result });
        self.requested.insert((path.into(), reading), decoding.clone());
        // If the load fails first, nobody wants the texture any more.
        let wanted = Arc::downgrade(&decoding);
        rayon::spawn(move || drop(wanted.upgrade().map(|decoding| decoding.wait())));
        decoding
    }

    /// Checks the size in the file's header against the limits.
    fn admit(&mut self, path: &Path) -> std::result::Result<(), String> {
        let (width, height) = reader(path)?.into_dimensions().map_err(undecodable)?;
        if width.max(height) > limits::TEXTURE_SIDE || width.min(height) == 0 {
            return Err(format!(
                "{width}x{height} is outside the limit of 1 to {} texels a side",
                limits::TEXTURE_SIDE
            ));
        }
        let texels = self.texels + u64::from(width) * u64::from(height);
        if texels > limits::SCENE_TEXELS {
            return Err(format!(
                "with it the scene's textures would be over the limit of {} texels",
                limits::SCENE_TEXELS
            ));
        }
        self.texels = texels;
        Ok(())
    }
}

/// Goes by the file's contents, since extensions lie. TGA alone has no signature.
fn reader(path: &Path) -> std::result::Result<ImageReader<BufReader<std::fs::File>>, String> {
    let mut file = BufReader::new(open_regular(path).map_err(|error| match error {
        Error::Input { cause, .. } => cause,
        other => other.to_string(),
    })?);
    let head = file.fill_buf().map_err(|cause| cause.to_string())?;
    if sniff::is_lfs_pointer(head) {
        return Err(sniff::LFS_POINTER.into());
    }
    let may_be_tga = super::has_extension(path, "tga") || matches!(head, [_, 0 | 1, 1..=3 | 9..=11, ..]);
    let format = match image::guess_format(head) {
        Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Bmp)) => format,
        _ if may_be_tga => ImageFormat::Tga,
        _ => return Err("not a PNG, JPEG, TGA or BMP picture".into()),
    };
    let mut reader = ImageReader::with_format(file, format);
    let mut allowed = image::Limits::default();
    allowed.max_alloc = Some(4 * u64::from(limits::TEXTURE_SIDE).pow(2));
    reader.limits(allowed);
    Ok(reader)
}

fn undecodable(cause: image::ImageError) -> String {
    format!("cannot be decoded: {cause}")
}
