//! Picture files in, texels out.

use std::io::{BufRead, Cursor, Seek};

use image::{ImageFormat, ImageReader};

use super::sniff;
use crate::limits;
use crate::picture::Rgba;

/// A picture's width and height, and its rows from the top.
pub type Texels = ([u32; 2], Vec<Rgba>);

/// The width and height that the header gives.
pub fn measure(file: impl BufRead + Seek) -> Result<[u32; 2], String> {
    reader(file)?.into_dimensions().map(Into::into).map_err(undecodable)
}

pub fn decode(file: impl BufRead + Seek) -> Result<Texels, String> {
    let picture = reader(file)?.decode().map_err(undecodable)?.into_rgba8();
    let size: [u32; 2] = picture.dimensions().into();
    let texels = bytemuck::allocation::try_cast_vec(picture.into_raw());
    Ok((size, texels.unwrap_or_else(|(_, bytes)| bytes.as_chunks().0.to_vec())))
}

pub fn decode_bytes(bytes: &[u8]) -> Result<Texels, String> {
    decode(Cursor::new(bytes))
}

/// Goes by the file's contents, since extensions lie. TGA alone has no signature.
fn reader<R: BufRead + Seek>(mut file: R) -> Result<ImageReader<R>, String> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Tga, Tiff, WebP};
    let head = file.fill_buf().map_err(|cause| cause.to_string())?;
    if sniff::is_lfs_pointer(head) {
        return Err(sniff::LFS_POINTER.into());
    }
    let format = match image::guess_format(head) {
        Ok(format @ (Png | Jpeg | Bmp | Gif | Tiff | WebP)) => format,
        _ if matches!(head, [_, 0 | 1, 1..=3 | 9..=11, ..]) => Tga,
        _ => return Err("not a PNG, JPEG, TGA, BMP, TIFF, WebP or GIF picture".into()),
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
