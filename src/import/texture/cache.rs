//! Decodes each texture once, on other threads.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Seek};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::conversion::Conversion;
use super::decode::{decode, measure};
use crate::error::{Error, Result};
use crate::input::open_regular;
use crate::limits;
use crate::scene::{ColorSpace, Texture};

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
    requested: HashMap<(PathBuf, Conversion), Arc<Decoding>>,
    texels: u64,
}

impl Textures {
    pub fn request(&mut self, path: &Path, conversion: Conversion) -> Arc<Decoding> {
        if let Some(known) = self.requested.get(&(path.into(), conversion)) {
            return known.clone();
        }
        let admitted = open(path).and_then(measure).and_then(|size| self.admit(size));
        let file = path.to_owned();
        let decoding = Decoding::start(path, admitted, move || converted(open(&file)?, conversion));
        self.requested.insert((path.into(), conversion), decoding.clone());
        decoding
    }

    /// A picture file, taken just as it is.
    pub fn request_file(&mut self, path: &Path, color_space: ColorSpace) -> Arc<Decoding> {
        let admitted = open(path).and_then(measure).and_then(|size| self.admit(size));
        let file = path.to_owned();
        Decoding::start(path, admitted, move || unconverted(open(&file)?, color_space))
    }

    /// A picture that is held in `file`, taken just as it is.
    pub fn request_bytes(
        &mut self,
        file: &Path,
        bytes: impl Deref<Target = [u8]> + Send + Sync + 'static,
        color_space: ColorSpace,
    ) -> Arc<Decoding> {
        let admitted = measure(Cursor::new(&*bytes)).and_then(|size| self.admit(size));
        Decoding::start(file, admitted, move || unconverted(Cursor::new(&*bytes), color_space))
    }

    /// A picture that is held in a model, converted as one in a file of its own is. Messages call it `name`.
    #[cfg(feature = "fbx")]
    pub fn request_embedded(&mut self, name: &Path, bytes: Vec<u8>, conversion: Conversion) -> Arc<Decoding> {
        let admitted = measure(Cursor::new(&bytes)).and_then(|size| self.admit(size));
        Decoding::start(name, admitted, move || converted(Cursor::new(&bytes), conversion))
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

fn unconverted(file: impl BufRead + Seek, color_space: ColorSpace) -> Outcome<Texture> {
    Ok(Texture::with_mipmaps(decode(file, color_space)?, color_space))
}

fn converted(file: impl BufRead + Seek, conversion: Conversion) -> Outcome<Texture> {
    let mut picture = decode(file, conversion.color_space())?;
    conversion.apply(&mut picture.texels)?;
    Ok(Texture::with_mipmaps(picture, conversion.color_space()))
}

fn open(path: &Path) -> Outcome<BufReader<File>> {
    open_regular(path).map(|file| BufReader::with_capacity(64 << 10, file)).map_err(|error| match error {
        Error::Input { cause, .. } => cause,
        other => other.to_string(),
    })
}
