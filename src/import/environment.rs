//! Environment files: equirectangular pictures in Radiance's HDR format, or in OpenEXR.

use std::io::{BufRead, BufReader, ErrorKind, Seek};
use std::path::Path;

use image::codecs::hdr::HdrDecoder;
use image::codecs::openexr::OpenExrDecoder;
use image::{ImageDecoder, ImageError};

use super::sniff;
use crate::error::{Error, Result};
use crate::input::open_regular;
use crate::limits;
use crate::scene::{Environment, Panorama};

/// The name of the program that wrote the file follows, which is mostly `RADIANCE` or `RGBE`.
const HDR_SIGNATURE: &[u8] = b"#?";
const EXR_SIGNATURE: &[u8] = &[0x76, 0x2f, 0x31, 0x01];

#[cfg(feature = "viewer")]
pub const ENVIRONMENT_EXTENSIONS: [&str; 2] = ["hdr", "exr"];

/// A value, or why there is none.
type Outcome<T> = std::result::Result<T, String>;

impl Environment {
    /// Reads an equirectangular `.hdr` or `.exr` picture, and filters it. The file's contents decide which it is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = BufReader::with_capacity(limits::HDR_HEADER_BYTES, open_regular(path)?);
        let panorama = read(file).map_err(|cause: String| Error::in_file(path, cause))?;
        Ok(Self::from_panorama(path, panorama))
    }
}

#[cfg(feature = "viewer")]
pub fn is_named_as_environment(file: &Path) -> bool {
    ENVIRONMENT_EXTENSIONS.iter().any(|known| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(known)))
}

fn read(mut file: impl BufRead + Seek) -> Outcome<Panorama> {
    let head = file.fill_buf().map_err(|cause| format!("cannot be read: {cause}"))?;
    if head.starts_with(HDR_SIGNATURE) {
        // The decoder would read a header of any length into memory.
        if !head.windows(2).any(|pair: &[u8]| pair == b"\n\n") {
            return Err(format!("its header does not end within {} KiB", limits::HDR_HEADER_BYTES >> 10));
        }
        decode(HdrDecoder::new_nonstrict(file).map_err(undecodable)?)
    } else if head.starts_with(EXR_SIGNATURE) {
        check_stored_sizes(&mut file)?;
        decode(OpenExrDecoder::with_alpha_preference(file, Some(false)).map_err(undecodable)?)
    } else if head.is_empty() {
        Err("it is empty".into())
    } else if sniff::is_lfs_pointer(head) {
        Err(sniff::LFS_POINTER.into())
    } else {
        Err("an environment must be a Radiance HDR or OpenEXR picture, and this is neither".into())
    }
}

/// The decoder must give three floats a texel.
fn decode(decoder: impl ImageDecoder) -> Outcome<Panorama> {
    let (width, height) = decoder.dimensions();
    let [width, height] = [width as usize, height as usize];
    check_size([width, height])?;
    let mut texels: Vec<[f32; 3]> = bytemuck::allocation::try_zeroed_vec(width * height)
        .map_err(|()| format!("there is not enough memory for its {width}x{height} texels"))?;
    decoder.read_image(bytemuck::cast_slice_mut(&mut texels)).map_err(undecodable)?;
    Ok(Panorama::new([width, height], texels))
}

/// An OpenEXR file may store more texels than it displays, and the decoder unpacks them all.
fn check_stored_sizes(file: &mut (impl BufRead + Seek)) -> Outcome<()> {
    let headers = exr::meta::MetaData::read_from_buffered(&mut *file, false).map(|file| file.headers);
    for header in headers.map_err(|cause| format!("its header cannot be decoded: {cause}"))? {
        check_size([header.layer_size.width(), header.layer_size.height()])?;
        let block = header.max_block_pixel_size();
        let bytes = block.width().saturating_mul(block.height()).saturating_mul(header.channels.bytes_per_pixel);
        if bytes > limits::EXR_BLOCK_BYTES {
            return Err(format!("its blocks of texels are over the limit of {} MiB", limits::EXR_BLOCK_BYTES >> 20));
        }
    }
    file.rewind().map_err(|cause| format!("cannot be read: {cause}"))
}

fn check_size([width, height]: [usize; 2]) -> Outcome<()> {
    let [widest, tallest] = limits::ENVIRONMENT_SIZE;
    if (1..=widest).contains(&width) && (1..=tallest).contains(&height) {
        return Ok(());
    }
    Err(format!("{width}x{height} is outside the limit for an environment, of 1x1 to {widest}x{tallest} texels"))
}

fn undecodable(cause: ImageError) -> String {
    match cause {
        ImageError::IoError(cause) if cause.kind() == ErrorKind::UnexpectedEof => "it is cut off".into(),
        cause => format!("cannot be decoded: {cause}"),
    }
}
