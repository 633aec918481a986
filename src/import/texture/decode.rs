//! Picture files in, texels out.

use std::io::{BufRead, Seek};

use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader, ImageResult};

use super::{dds, ktx2};
use crate::import::sniff;
use crate::limits;
use crate::picture::Rgba;
use crate::scene::{ColorSpace, MipLevel, TexelBuffer};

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
pub fn decode(mut file: impl BufRead + Seek, color_space: ColorSpace) -> Result<MipLevel, String> {
    if starts_with(&mut file, dds::SIGNATURE) {
        let header = dds::Header::read(&mut file)?;
        return Ok(MipLevel { size: header.size, texels: header.decode(&mut file)?.into() });
    }
    if starts_with(&mut file, ktx2::SIGNATURE) {
        let header = ktx2::Header::read(&mut file)?;
        return Ok(MipLevel { size: header.size, texels: header.decode(&mut file)?.into() });
    }
    let mut decoder = reader(file)?.into_decoder().map_err(undecodable)?;
    let (size, mut allowed) = (decoder.dimensions().into(), memory_limits());
    allowed.reserve(decoder.total_bytes()).and_then(|()| decoder.set_limits(allowed)).map_err(undecodable)?;
    if matches!(decoder.color_type(), ColorType::Rgb8 | ColorType::Rgba8) {
        return Ok(MipLevel { size, texels: decode_bytes(decoder).map_err(undecodable)? });
    }
    let picture = DynamicImage::from_decoder(decoder).map_err(undecodable)?;
    // The crate's own conversion of grey goes through floating point, and takes longer than decoding does.
    if let DynamicImage::ImageLuma8(greys) = &picture {
        let mut texels = TexelBuffer::zeroed(greys.len());
        texels.iter_mut().zip(greys.iter()).for_each(|(texel, &grey)| *texel = [grey, grey, grey, 255]);
        return Ok(MipLevel { size, texels });
    }
    if color_space == ColorSpace::Srgb && matches!(picture.color(), ColorType::Rgb32F | ColorType::Rgba32F) {
        return Ok(MipLevel { size, texels: to_srgb(picture.into_rgba32f().as_chunks().0).into() });
    }
    let texels = bytemuck::allocation::try_cast_vec(picture.into_rgba8().into_raw());
    Ok(MipLevel { size, texels: texels.unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec()).into() })
}

/// Most textures have three or four bytes in a texel. They are decoded into their final buffer, which spares a second one.
fn decode_bytes(decoder: impl ImageDecoder) -> ImageResult<TexelBuffer> {
    let (length, has_alpha) = (decoder.total_bytes() as usize, decoder.color_type().has_alpha());
    let mut texels = TexelBuffer::zeroed(length / if has_alpha { 4 } else { 3 });
    decoder.read_image(&mut texels.as_flattened_mut()[..length])?;
    if !has_alpha {
        add_alpha(&mut texels);
    }
    Ok(texels)
}

/// Spreads out texels of three bytes that are packed at the front of the buffer.
fn add_alpha(mut texels: &mut [Rgba]) {
    const OPAQUE: u32 = u32::from_le_bytes([0, 0, 0, 255]);
    // The last quarter of the buffer is free, so the last quarter of the texels can go there. Then the rest is the same job.
    while texels.len() >= 16 {
        let staying = texels.len() - texels.len() / 16 * 4;
        let count = texels.len();
        let (front, free) = texels.split_at_mut(staying);
        let packed = front.as_flattened()[3 * staying..3 * count].as_chunks::<12>().0;
        for (four, bytes) in free.as_chunks_mut::<4>().0.iter_mut().zip(packed) {
            // Each number is a texel, and one byte of its neighbour in the place of its alpha.
            let from = |first: usize| u32::from_le_bytes(bytes[first..].as_chunks().0[0]);
            *four = [from(0), from(3), from(6), from(8) >> 8].map(|texel| (texel | OPAQUE).to_le_bytes());
        }
        texels = front;
    }
    for index in (0..texels.len()).rev() {
        let [red, green, blue] = texels.as_flattened().as_chunks().0[index];
        texels[index] = [red, green, blue, 255];
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grey_is_widened_as_the_image_crate_would() {
        let greys = DynamicImage::from(image::GrayImage::from_fn(256, 1, |x, _| [x as u8].into()));
        let mut file = std::io::Cursor::new(Vec::new());
        greys.write_to(&mut file, ImageFormat::Png).unwrap();
        file.rewind().unwrap();
        assert_eq!(decode(file, ColorSpace::Srgb).unwrap().texels.as_flattened(), greys.into_rgba8().into_raw());
    }

    #[test]
    fn texels_of_three_bytes_get_their_alpha_whatever_their_count() {
        for count in (0..70).chain([1 << 20]) {
            let mut texels = TexelBuffer::zeroed(count);
            texels.as_flattened_mut().iter_mut().enumerate().for_each(|(index, byte)| *byte = (index % 251) as u8);
            let expected: Vec<Rgba> =
                texels.as_flattened().as_chunks().0[..count].iter().map(|&[r, g, b]| [r, g, b, 255]).collect();
            add_alpha(&mut texels);
            assert!(*texels == expected, "{count}");
        }
    }
}
