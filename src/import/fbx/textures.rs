//! Finds the picture of a texture, in the file or beside it, and makes a map of it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, DAffine2};

use crate::error::Error;
use crate::import::format::without_gz;
use crate::import::load::Load;
use crate::import::locate::{Found, Locator, folder_of};
use crate::import::text::quoted;
use crate::import::texture::cache::Decoding;
use crate::import::texture::conversion::{Conversion, NOT_NORMALS};
use crate::scene::{Map, Wrap};

pub struct Textures<'a> {
    file: &'a Path,
    /// Each picture by its bytes, or else its name, and by its use. It is `None` if it is missing.
    requested: HashMap<(&'a [u8], Conversion), Option<Arc<Decoding>>>,
    /// The pictures that the file holds, by name. Of several textures with one picture, only one may hold it.
    embedded: HashMap<&'a [u8], &'a [u8]>,
}

/// The names that a texture gives its picture, the likeliest to work first.
fn names(texture: &ufbx::Texture) -> impl Iterator<Item = &[u8]> {
    let own = [&texture.raw_relative_filename, &texture.raw_absolute_filename];
    let of_video = texture.video.iter().flat_map(|video| [&video.raw_relative_filename, &video.raw_absolute_filename]);
    own.into_iter().chain(of_video).map(|name: &ufbx::Blob| &name[..]).filter(|name: &&[u8]| !name.is_empty())
}

/// What tells one picture from another.
pub fn picture_name(texture: &ufbx::Texture) -> &[u8] {
    names(texture).next().unwrap_or(texture.element.name.as_bytes())
}

/// Autodesk's programs unpack pictures to `NAME.fbm`. Sketchfab and Unity keep `textures` beside the model's folder.
fn locate(texture: &ufbx::Texture, file: &Path, locator: &mut Locator) -> Option<Found> {
    let folder = folder_of(file);
    let mut find = |folders: &[&Path]| names(texture).find_map(|name: &[u8]| locator.find_picture(name, folders));
    find(&[folder]).or_else(|| {
        let elsewhere = find(&[&without_gz(file).with_extension("fbm"), &folder.join("..")])?;
        Some(Found { is_guess: true, ..elsewhere })
    })
}

impl<'a> Textures<'a> {
    pub fn new(file: &'a Path, scene: &'a ufbx::Scene) -> Self {
        let holders = scene.textures.into_iter().filter(|texture: &&ufbx::Texture| !texture.content.is_empty());
        let embedded = holders.map(|texture: &ufbx::Texture| (picture_name(texture), &texture.content[..])).collect();
        Self { file, requested: HashMap::new(), embedded }
    }

    /// Sets the picture decoding on another thread, or warns that it is missing.
    pub fn request(
        &mut self,
        texture: &'a ufbx::Texture,
        conversion: Conversion,
        load: &mut Load,
    ) -> Option<Arc<Decoding>> {
        let (name, file) = (picture_name(texture), self.file);
        // Two pictures from different folders may have one name, so a texture's own comes first.
        let held = Some(&texture.content[..]).filter(|own| !own.is_empty()).or(self.embedded.get(name).copied());
        let start = || {
            if let Some(bytes) = held {
                let shown = PathBuf::from(String::from_utf8_lossy(name).into_owned());
                return Some(load.textures.request_embedded(&shown, bytes.to_vec(), conversion));
            }
            let Some(found) = locate(texture, file, &mut load.locator) else {
                load.miss_texture(file, None, name);
                return None;
            };
            found.warn_if_guess(name, file, || None, &mut load.warnings);
            load.sources.push(found.path.clone());
            Some(load.textures.request(&found.path, conversion))
        };
        self.requested.entry((held.unwrap_or(name), conversion)).or_insert_with(start).clone()
    }

    pub fn map(&mut self, texture: &'a ufbx::Texture, conversion: Conversion, load: &mut Load) -> Option<Map> {
        match self.request(texture, conversion, load)?.wait() {
            Ok(picture) => {
                let wrap = [texture.wrap_u, texture.wrap_v]
                    .map(|mode| if mode == ufbx::WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat });
                return Some(Map { texture_from_uv: texture_from_uv(texture), wrap, ..Map::new(picture) });
            }
            Err(Error::Input { cause, .. }) if cause == NOT_NORMALS => {
                let message = || format!("the bump map {} is skipped: {NOT_NORMALS}", quoted(picture_name(texture)));
                load.warnings.add(self.file, None, NOT_NORMALS, message);
            }
            Err(cause) => load.skip_texture(self.file, None, &cause),
        }
        None
    }
}

/// A scaling of 2 repeats the picture twice, so the file's transform is applied to the uvs.
fn texture_from_uv(texture: &ufbx::Texture) -> Affine2 {
    let m = &texture.texture_to_uv;
    let transform = DAffine2::from_cols_array(&[m.m00, m.m10, m.m01, m.m11, m.m03, m.m13]).as_affine2();
    if transform.is_finite() { transform } else { Affine2::IDENTITY }
}

/// The picture files that a model names and that exist, drawn or not. A model that cannot be read names none.
#[cfg(feature = "cli")]
pub fn pictures_named_by(file: &Path) -> Vec<PathBuf> {
    let options = ufbx::LoadOpts { ignore_all_content: true, ..Default::default() };
    let source = crate::import::source::Source::open(file, &Default::default());
    let Ok(parsed) = source.and_then(|source| super::parse::parse(source, options)) else { return Vec::new() };
    let mut locator = Locator::default();
    parsed.scene.textures.iter().filter_map(|texture| Some(locate(texture, file, &mut locator)?.path)).collect()
}
