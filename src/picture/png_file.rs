use std::io::Read;
use std::path::Path;

use image::ImageDecoder;

use super::pixels::{Picture, check_size};
use crate::error::{Error, Result};
use crate::output::write_whole;

impl Picture {
    /// Reads a PNG of any colour type.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let unreadable = |cause: image::ImageError| Error::in_file(path, format!("not a readable PNG: {cause}"));
        let file = std::io::BufReader::new(crate::input::open_regular(path)?);
        let decoder = image::codecs::png::PngDecoder::new(file).map_err(unreadable)?;
        let size: [u32; 2] = decoder.dimensions().into();
        check_size(size).map_err(|cause| Error::in_file(path, cause))?;
        let bytes = image::DynamicImage::from_decoder(decoder).map_err(unreadable)?.into_rgba8();
        Ok(Self::of(size, bytes.as_chunks().0.to_vec()))
    }

    /// Writes a PNG, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), &self.to_png()?)
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        encode_png(self.size(), png::ColorType::Rgba, png::BitDepth::Eight, self.pixels().as_flattened())
    }
}

/// A PNG of any kind, from its samples row by row. A sample of 16 bits has its high byte first.
pub(crate) fn encode_png(
    size: [u32; 2],
    color: png::ColorType,
    bits: png::BitDepth,
    samples: &[u8],
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = encoder(&mut bytes, size);
    encoder.set_color(color);
    encoder.set_depth(bits);
    let mut writer = encoder.write_header().map_err(unencodable)?;
    writer.write_image_data(samples).and_then(|()| writer.finish()).map_err(unencodable)?;
    Ok(bytes)
}

/// A looping animated PNG of `count` frames of one size, each asked for when it is needed.
#[cfg(feature = "cli")]
pub(crate) fn encode_animation(count: u32, fps: u16, mut frame: impl FnMut(u32) -> Result<Picture>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let first = frame(0)?;
    let mut encoder = encoder(&mut bytes, first.size());
    encoder.set_animated(count, 0).and_then(|()| encoder.set_frame_delay(1, fps)).map_err(unencodable)?;
    let mut writer = encoder.write_header().map_err(unencodable)?;
    for picture in std::iter::once(Ok(first)).chain((1..count).map(frame)) {
        writer.write_image_data(picture?.pixels().as_flattened()).map_err(unencodable)?;
    }
    writer.finish().map_err(unencodable)?;
    Ok(bytes)
}

fn encoder(bytes: &mut Vec<u8>, [width, height]: [u32; 2]) -> png::Encoder<'_, &mut Vec<u8>> {
    let mut encoder = png::Encoder::new(bytes, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    // It is plain ASCII, which cannot be refused.
    let _ = encoder.add_text_chunk("Software".into(), "pinhole".into());
    encoder
}

/// Whether the file is a PNG that this program wrote: one that says so, or one from before they did, of the default size.
pub(crate) fn is_rendering(path: &Path) -> bool {
    const SIGNED: &[u8] = b"tEXtSoftware\0pinhole";
    const RGBA_1280_BY_800: &[u8] = b"IHDR\0\0\x05\x00\0\0\x03\x20\x08\x06";
    let mut head = Vec::new();
    let is_read = crate::input::open_regular(path).is_ok_and(|file| file.take(128).read_to_end(&mut head).is_ok());
    is_read && [SIGNED, RGBA_1280_BY_800].iter().any(|mark| head.windows(mark.len()).any(|bytes| bytes == *mark))
}

fn unencodable(cause: png::EncodingError) -> Error {
    Error::Invalid(format!("cannot encode the PNG: {cause}"))
}
