//! Picture files in, texels out.

use std::io::{BufRead, Seek};

use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader, ImageResult};

use super::{dds, ktx2};
use crate::import::sniff;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::ColorSpace;

/// A picture's width and height, and its rows from the top.
pub type Texels = ([u32; 2], Vec<Rgba>);

/// The width and height that the header gives.
pub fn measure(mut file: impl BufRead + Seek) -> Result<[u32; 2], String> {
    if starts_with(&mut file, dds::SIGNATURE) {
        return Ok(dds::Header::read(&mut file)?.size);
    }
    if starts_with(&mut file, ktx2::SIGNATURE) {
        return Ok(ktx2::Header::read(&mut file)?.size);
    }
    reader(file)?.into_dimensions().map(Into::into).map_err(undecodable)
}

/// Whole numbers are taken to be in `color_space` already. Floating-point ones are linear, and are put into it.
pub fn decode(mut file: impl BufRead + Seek, color_space: ColorSpace) -> Result<Texels, String> {
    if starts_with(&mut file, dds::SIGNATURE) {
        let header = dds::Header::read(&mut file)?;
        return Ok((header.size, header.decode(&mut file)?));
    }
    if starts_with(&mut file, ktx2::SIGNATURE) {
        let header = ktx2::Header::read(&mut file)?;
        return Ok((header.size, header.decode(&mut file)?));
    }
    let mut decoder = reader(file)?.into_decoder().map_err(undecodable)?;
    let (size, mut allowed) = (decoder.dimensions().into(), memory_limits());
    allowed.reserve(decoder.total_bytes()).and_then(|()| decoder.set_limits(allowed)).map_err(undecodable)?;
    if decoder.color_type() == ColorType::Rgb8 {
        return Ok((size, decode_rgb(decoder).map_err(undecodable)?));
    }
    let picture = DynamicImage::from_decoder(decoder).map_err(undecodable)?;
    if color_space == ColorSpace::Srgb && matches!(picture.color(), ColorType::Rgb32F | ColorType::Rgba32F) {
        return Ok((size, to_srgb(picture.into_rgba32f().as_chunks().0)));
    }
    let texels = bytemuck::allocation::try_cast_vec(picture.into_rgba8().into_raw());
    Ok((size, texels.unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec())))
}

/// Most textures have no alpha. They are decoded into the front of their final buffer, which spares a second one.
fn decode_rgb(decoder: impl ImageDecoder) -> ImageResult<Vec<Rgba>> {
    const OPAQUE: u32 = u32::from_le_bytes([0, 0, 0, 255]);
    let count = decoder.total_bytes() as usize / 3;
    let mut texels: Vec<Rgba> = bytemuck::zeroed_vec(count);
    let bytes = texels.as_flattened_mut();
    decoder.read_image(&mut bytes[..3 * count])?;
    // The last texel moves first, so that none is overwritten before it has been read.
    for index in (0..count).rev() {
        let with_next_red = u32::from_le_bytes(bytes[3 * index..].as_chunks().0[0]);
        bytes.as_chunks_mut().0[index] = (with_next_red | OPAQUE).to_le_bytes();
    }
    Ok(texels)
}

fn starts_with(file: &mut impl BufRead, signature: &[u8]) -> bool {
    file.fill_buf().is_ok_and(|head| head.starts_with(signature))
}

/// OpenEXR's colours are multiplied by their alpha.
fn to_srgb(texels: &[[f32; 4]]) -> Vec<Rgba> {
    let encode = |&[r, g, b, alpha]: &[f32; 4]| {
        let straight = |value: f32| if alpha > 0.0 { value / alpha.min(1.0) } else { value };
        let byte = |value: f32| ColorSpace::srgb_byte(straight(value));
        [byte(r), byte(g), byte(b), (255.0 * alpha).round() as u8]
    };
    texels.iter().map(encode).collect()
}

/// Goes by the file's contents, since extensions lie. TGA alone has no signature.
fn reader<R: BufRead + Seek>(mut file: R) -> Result<ImageReader<R>, String> {
    use ImageFormat::{Bmp, Gif, Jpeg, OpenExr, Png, Tga, Tiff, WebP};
    let head = file.fill_buf().map_err(|cause| cause.to_string())?;
    if sniff::is_lfs_pointer(head) {
        return Err(sniff::LFS_POINTER.into());
    }
    let format = match image::guess_format(head) {
        Ok(format @ (Png | Jpeg | Bmp | Gif | Tiff | WebP | OpenExr)) => format,
        _ if head.get(4..11) == Some(b"ftypavi") => return Err("AVIF pictures cannot be read".into()),
        _ if matches!(head, [_, 0 | 1, 1..=3 | 9..=11, ..]) => Tga,
        _ => return Err("not a PNG, JPEG, TGA, BMP, TIFF, WebP, GIF, DDS, KTX2 or OpenEXR picture".into()),
    };
    let mut reader = ImageReader::with_format(file, format);
    reader.limits(memory_limits());
    Ok(reader)
}

fn memory_limits() -> image::Limits {
    let mut allowed = image::Limits::default();
    allowed.max_alloc = Some(4 * u64::from(limits::TEXTURE_SIDE).pow(2));
    allowed
}

fn undecodable(cause: image::ImageError) -> String {
    format!("cannot be decoded: {cause}")
}
