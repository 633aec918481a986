//! Decodes each texture once, on other threads.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Cursor};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::pictures;
use crate::error::{Error, Result};
use crate::input::open_regular;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::{ColorSpace, Texture};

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

    pub fn color() -> Self {
        Self::new(None, [0.0, 1.0])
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
    work: Box<dyn Fn() -> Outcome<Texture> + Send + Sync>,
    result: OnceLock<Outcome<Arc<Texture>>>,
}

/// A value, or why there is none.
type Outcome<T> = std::result::Result<T, String>;

impl Decoding {
    /// Sets the work going on another thread, if the picture was admitted.
    fn start(
        path: &Path,
        admitted: Outcome<()>,
        work: impl Fn() -> Outcome<Texture> + Send + Sync + 'static,
    ) -> Arc<Self> {
        let result = admitted.map_or_else(|cause| OnceLock::from(Err(cause)), |()| OnceLock::new());
        let decoding = Arc::new(Self { path: path.into(), work: Box::new(work), result });
        // If the load fails first, nobody wants the texture any more.
        let wanted = Arc::downgrade(&decoding);
        rayon::spawn(move || drop(wanted.upgrade().map(|decoding| decoding.wait())));
        decoding
    }

    /// Does the work on this thread if no other has begun it.
    pub fn wait(&self) -> Result<Arc<Texture>> {
        let result = self.result.get_or_init(|| (self.work)().map(Arc::new));
        result.clone().map_err(|cause| Error::in_file(&self.path, cause))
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
        let admitted = open(path).and_then(pictures::measure).and_then(|size| self.admit(size));
        let file = path.to_owned();
        let decoding = Decoding::start(path, admitted, move || {
            let (size, mut texels) = pictures::decode(open(&file)?)?;
            reading.apply(&mut texels);
            Ok(Texture::new(size, texels, ColorSpace::Srgb))
        });
        self.requested.insert((path.into(), reading), decoding.clone());
        decoding
    }

    /// A picture that is held in `file`, taken just as it is.
    pub fn request_bytes(&mut self, file: &Path, bytes: Vec<u8>, color_space: ColorSpace) -> Arc<Decoding> {
        Decoding::start(file, self.admit_bytes(&bytes), move || {
            pictures::decode_bytes(&bytes).map(|(size, texels)| Texture::new(size, texels, color_space))
        })
    }

    /// Counts a picture against the limits, by its header.
    pub fn admit_bytes(&mut self, bytes: &[u8]) -> Outcome<()> {
        self.admit(pictures::measure(Cursor::new(bytes))?)
    }

    fn admit(&mut self, [width, height]: [u32; 2]) -> Outcome<()> {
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

fn open(path: &Path) -> Outcome<BufReader<File>> {
    open_regular(path).map(BufReader::new).map_err(|error| match error {
        Error::Input { cause, .. } => cause,
        other => other.to_string(),
    })
}
