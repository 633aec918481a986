//! Textures: their images, samplers and transforms.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2};

use crate::error::Error;
use crate::import::gltf::data::{Asset, uri};
use crate::import::gltf::fault::{Checked, Fault, Within, ensure, entry};
use crate::import::gltf::schema::{self, Image, Sampler, TextureInfo, TextureTransform};
use crate::import::texture::cache::Decoding;
use crate::scene::{ColorSpace, Map, MinFilter, Mipmaps, Texture, Wrap};

const NEAREST: usize = 9728;

/// Each image is decoded once for each colour space that it is used in. One that cannot be had is `None`.
#[derive(Default)]
pub struct Textures(HashMap<(usize, ColorSpace), Option<Arc<Decoding>>>);

impl Textures {
    /// Starts decoding a texture's preferred image on another thread.
    pub fn prepare(&mut self, asset: &mut Asset, info: &TextureInfo, space: ColorSpace) {
        let texture = info.index.and_then(|index: usize| asset.document.textures.get(index));
        if let Some(image) = texture.and_then(|texture: &schema::Texture| texture.images().next()) {
            self.request(asset, image, space);
        }
    }

    /// Waits for the first of a texture's images that can be had. Returns `None` if there is no such image.
    pub fn map(&mut self, asset: &mut Asset, info: &TextureInfo, space: ColorSpace) -> Checked<Option<Map>> {
        let Some(number) = info.index else { return Ok(None) };
        let json = entry(&asset.document.textures, "textures", number)?;
        if json.images().next().is_none() {
            asset.warn("no image", || format!("textures[{number}] has no image that can be read, so it is left out"));
        }
        let Some(texture) = json.images().find_map(|image| self.wait(asset, image, space)) else { return Ok(None) };

        let place = format!("textures[{number}]");
        let sampler = json.sampler.map(|index| entry(&asset.document.samplers, "samplers", index).within(&place));
        let default = Sampler::default();
        let sampler = sampler.and_then(|sampler| asset.recover(sampler, "the sampler")).unwrap_or(&default);
        let transform = info.transform.as_ref().map(|transform| texture_from_uv(transform).within(&place));
        let transform = transform.and_then(|transform| asset.recover(transform, "the transform"));
        let sampler_number = json.sampler.unwrap_or_default();
        Ok(Some(Map {
            texture_from_uv: transform.unwrap_or(Affine2::IDENTITY),
            wrap: [sampler.wrap_s, sampler.wrap_t].map(|code| wrap(asset, code, sampler_number)),
            is_nearest: sampler.mag_filter == Some(NEAREST),
            min_filter: min_filter(asset, sampler, sampler_number),
            ..Map::new(texture)
        }))
    }

    fn request(&mut self, asset: &mut Asset, image: usize, space: ColorSpace) -> &mut Option<Arc<Decoding>> {
        self.0.entry((image, space)).or_insert_with(|| {
            start_decoding(asset, image, space).map_err(|fault: Fault| warn_of_loss(asset, image, fault)).ok()
        })
    }

    fn wait(&mut self, asset: &mut Asset, image: usize, space: ColorSpace) -> Option<Arc<Texture>> {
        let decoding = self.request(asset, image, space);
        let texture = decoding.as_ref()?.wait();
        // The image is forgotten, so that it is reported only once.
        texture.inspect_err(|_| *decoding = None).map_err(|error: Error| warn_of_loss(asset, image, error.into())).ok()
    }
}

fn start_decoding(asset: &mut Asset, index: usize, space: ColorSpace) -> Checked<Arc<Decoding>> {
    let Image { buffer_view, uri } = entry(&asset.document.images, "images", index)?;
    asset.budget.check()?;
    let bytes = match (*buffer_view, uri.as_str()) {
        (Some(view), _) => asset.view(view)?.0,
        (None, "") => return Err(Fault("it has neither a uri nor a bufferView".into())),
        (None, uri) if uri::is_embedded(uri) => uri::embedded(uri)?.into(),
        (None, uri) => {
            // The thread that decodes the file reads it too, a piece at a time.
            let path = uri::locate(uri, asset.file, asset.load)?;
            asset.budget.spend_on_image(path.metadata().map_or(0, |found| found.len() as usize))?;
            return Ok(asset.load.textures.request_file(&path, space));
        }
    };
    // Any number of images may name the same bytes.
    asset.budget.spend_on_image(bytes.len())?;
    Ok(asset.load.textures.request_bytes(asset.file, bytes, space))
}

fn warn_of_loss(asset: &mut Asset, image: usize, Fault(cause): Fault) {
    let message = || format!("images[{image}]: {cause}; it is left out");
    asset.load.warnings.add_loss(asset.file, None, "lost image", message);
}

fn min_filter(asset: &mut Asset, sampler: &Sampler, number: usize) -> MinFilter {
    let (is_nearest, mipmaps) = match sampler.min_filter {
        Some(NEAREST) => (true, Mipmaps::Unused),
        Some(9729) => (false, Mipmaps::Unused),
        Some(9984) => (true, Mipmaps::Nearest),
        // On a smooth texture these two are exporters' defaults, and only cheaper stand-ins for trilinear filtering.
        Some(9985 | 9986) if sampler.mag_filter != Some(NEAREST) => (false, Mipmaps::Mixed),
        Some(9985) => (false, Mipmaps::Nearest),
        Some(9986) => (true, Mipmaps::Mixed),
        None | Some(9987) => (false, Mipmaps::Mixed),
        Some(other) => {
            asset.warn("min filter", || {
                format!("samplers[{number}]: {other} is not a minFilter, so the filter is trilinear")
            });
            (false, Mipmaps::Mixed)
        }
    };
    MinFilter { mipmaps, is_nearest }
}

fn wrap(asset: &mut Asset, code: Option<usize>, number: usize) -> Wrap {
    match code {
        None | Some(10497) => Wrap::Repeat,
        Some(33071) => Wrap::Clamp,
        Some(33648) => Wrap::Mirror,
        Some(other) => {
            asset.warn("wrap mode", || {
                format!("samplers[{number}]: {other} is not a wrap mode, so the texture repeats")
            });
            Wrap::Repeat
        }
    }
}

/// The file's transform is for v running down the picture, so v is flipped before it, and back after it.
fn texture_from_uv(transform: &TextureTransform) -> Checked<Affine2> {
    let flip = Affine2::from_scale_angle_translation(Vec2::new(1.0, -1.0), 0.0, Vec2::Y);
    let scale = Vec2::from(transform.scale);
    // The rotation is anticlockwise in the picture. With v running down, that is a negative angle.
    let angle = -transform.rotation;
    let flipped = flip * Affine2::from_scale_angle_translation(scale, angle, transform.offset.into()) * flip;
    ensure!(flipped.is_finite(), "KHR_texture_transform: its numbers are too large");
    Ok(flipped)
}
