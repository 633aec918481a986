//! Picture files in, texels out.

use std::io::{BufRead, Seek};

use image::{ColorType, ImageFormat, ImageReader};

use super::{dds, ktx2, sniff};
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
    let picture = reader(file)?.decode().map_err(undecodable)?;
    let size = [picture.width(), picture.height()];
    if color_space == ColorSpace::Srgb && matches!(picture.color(), ColorType::Rgb32F | ColorType::Rgba32F) {
        return Ok((size, to_srgb(picture.into_rgba32f().as_chunks().0)));
    }
    let texels = bytemuck::allocation::try_cast_vec(picture.into_rgba8().into_raw());
    Ok((size, texels.unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec())))
}

fn starts_with(file: &mut impl BufRead, signature: &[u8]) -> bool {
    file.fill_buf().is_ok_and(|head| head.starts_with(signature))
}

/// OpenEXR's colours are multiplied by their alpha.
fn to_srgb(texels: &[[f32; 4]]) -> Vec<Rgba> {
    let halfway: Vec<f32> = ColorSpace::Srgb.decoding().windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    let encode = |&[r, g, b, alpha]: &[f32; 4]| {
        let straight = |value: f32| if alpha > 0.0 { value / alpha.min(1.0) } else { value };
        let byte = |value: f32| halfway.partition_point(|&step| step < straight(value)) as u8;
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
    let mut allowed = image::Limits::default();
    allowed.max_alloc = Some(4 * u64::from(limits::TEXTURE_SIDE).pow(2));
    reader.limits(allowed);
    Ok(reader)
}

fn undecodable(cause: image::ImageError) -> String {
    format!("cannot be decoded: {cause}")
}
