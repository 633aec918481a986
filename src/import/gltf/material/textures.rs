//! Textures: their images, samplers and transforms.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use glam::{Affine2, Vec2};

use crate::error::Error;
use crate::import::gltf::data::Asset;
use crate::import::gltf::data::uri::Files;
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{Image, Integer, Sampler, TextureInfo, TextureTransform};
use crate::import::textures::Decoding;
use crate::scene::{ColorSpace, Map, Texture, Wrap};

const NEAREST: Integer = Integer(9728);

/// Each image is decoded once for each colour space that it is used in. One that cannot be had is `None`.
#[derive(Default)]
pub struct Textures(HashMap<(usize, ColorSpace), Option<Arc<Decoding>>>);

impl Textures {
    /// Starts decoding the image on another thread, and returns its number.
    pub fn request(&mut self, asset: &mut Asset, info: &TextureInfo, space: ColorSpace) -> Checked<Option<usize>> {
        let Integer(texture) = info.index;
        let Some(Integer(index)) = entry(&asset.document.textures, "textures", texture)?.image() else {
            return Ok(None);
        };
        let image = entry(&asset.document.images, "images", index).within_entry("textures", texture)?;
        if let Entry::Vacant(unrequested) = self.0.entry((index, space)) {
            let bytes = contents(asset, image, index)?;
            let decoding = bytes.map(|bytes: Vec<u8>| asset.load.textures.request_bytes(asset.file, bytes, space));
            unrequested.insert(decoding);
        }
        Ok(Some(index))
    }

    /// Waits for the texture. Returns `None`, after a warning, if its image cannot be had.
    pub fn map(&mut self, asset: &mut Asset, info: &TextureInfo, space: ColorSpace) -> Checked<Option<Map>> {
        let Integer(number) = info.index;
        let Some(image) = self.request(asset, info, space)? else {
            asset.warn("no image", || format!("textures[{number}] has no image that can be read, so it is left out"));
            return Ok(None);
        };
        let Some(texture) = self.wait(asset, image, space) else { return Ok(None) };
        let sampler = match asset.document.textures[number].sampler {
            Some(Integer(index)) => {
                entry(&asset.document.samplers, "samplers", index).within_entry("textures", number)?
            }
            None => &Sampler::default(),
        };
        Ok(Some(Map {
            texture_from_uv: info.transform().map_or(Ok(Affine2::IDENTITY), texture_from_uv)?,
            wrap: [wrap(asset, sampler.wrap_s), wrap(asset, sampler.wrap_t)],
            is_nearest: sampler.mag_filter == Some(NEAREST),
            ..Map::new(texture)
        }))
    }

    fn wait(&mut self, asset: &mut Asset, image: usize, space: ColorSpace) -> Option<Arc<Texture>> {
        let decoding = self.0.get_mut(&(image, space))?;
        let texture = decoding.as_ref()?.wait();
        // The image is forgotten, so that it is reported only once.
        texture.inspect_err(|_| *decoding = None).map_err(|error: Error| warn_of_loss(asset, image, error.into())).ok()
    }
}

/// A picture in a file of its own may be missing, as an OBJ's may. One in a buffer that is not there is a fault.
fn contents(asset: &mut Asset, image: &Image, index: usize) -> Checked<Option<Vec<u8>>> {
    let bytes = match (image.buffer_view, &image.uri) {
        (Some(view), _) => Ok(asset.view(view).within_entry("images", index)?.0),
        (None, Some(uri)) => Files::default().read(uri, asset.file, asset.load),
        (None, None) => Err(Fault("it has neither a uri nor a bufferView".into())),
    };
    match bytes {
        Ok(bytes) => {
            // Any number of images may name the same bytes.
            asset.budget.spend_on_image(bytes.len()).within_entry("images", index)?;
            Ok(Some(bytes.to_vec()))
        }
        Err(fault) => {
            warn_of_loss(asset, index, fault);
            Ok(None)
        }
    }
}

fn warn_of_loss(asset: &mut Asset, image: usize, Fault(cause): Fault) {
    let message = || format!("images[{image}]: {cause}; it is left out");
    asset.load.warnings.add_loss(asset.file, None, "lost image", message);
}

fn wrap(asset: &mut Asset, code: Option<Integer>) -> Wrap {
    match code {
        None | Some(Integer(10497)) => Wrap::Repeat,
        Some(Integer(33071)) => Wrap::Clamp,
        Some(Integer(33648)) => Wrap::Mirror,
        Some(Integer(other)) => {
            asset.warn("wrap mode", || format!("samplers: {other} is not a wrap mode, so the texture repeats"));
            Wrap::Repeat
        }
    }
}

/// The file's transform is for v running down the picture, so v is flipped before it, and back after it.
fn texture_from_uv(transform: &TextureTransform) -> Checked<Affine2> {
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
    // The rotation is anticlockwise in the picture. With v running down, that is a negative angle.
    let angle = -transform.rotation;
    let flipped = flip * Affine2::from_scale_angle_translation(scale, angle, transform.offset.into()) * flip;
    ensure!(flipped.is_finite(), "KHR_texture_transform: its numbers are too large");
    Ok(flipped)
}
