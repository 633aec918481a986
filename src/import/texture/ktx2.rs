//! KTX2 pictures: Basis Universal's ETC1S and UASTC, ASTC, and plain bytes. Only the largest mip level is read.

use std::io::Read;
use std::panic::catch_unwind;

use basisu::{DecodeFlags, TargetFormat, Transcoder};

use crate::picture::Rgba;

pub const SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";
/// The header proper, and the first entry of the index of mip levels that follows it.
const HEADER_BYTES: usize = 104;
const CUT_SHORT: &str = "the KTX2 picture is cut short";
const DAMAGED: &str = "the KTX2 picture is damaged";

const ZSTANDARD: u32 = 2;
const ZLIB: u32 = 3;

pub struct Header {
    bytes: [u8; HEADER_BYTES],
    pub size: [u32; 2],
    /// A `VkFormat`, as Vulkan numbers them. It is 0 for Basis Universal's formats.
    format: u32,
    /// How each mip level is compressed as a whole, on top of its format.
    supercompression: u32,
    /// Where the largest level is in the file, and its length there and once inflated.
    offset: u64,
    length: u64,
    inflated_length: u64,
}

impl Header {
    pub fn read(file: &mut impl Read) -> Result<Self, String> {
        let mut bytes = [0; HEADER_BYTES];
        file.read_exact(&mut bytes).map_err(|_| CUT_SHORT)?;
        let word = |start: usize| u32::from_le_bytes(bytes.as_chunks().0[start / 4]);
        let long = |start: usize| u64::from_le_bytes(bytes.as_chunks().0[start / 8]);
        let (depth, layers, faces) = (word(28), word(32), word(36));
        if depth > 1 || layers > 1 || faces > 1 {
            return Err("a KTX2 picture must be flat, not a volume, an array or a cube map".into());
        }
        let (format, size, supercompression) = (word(12), [word(20), word(24).max(1)], word(44));
        Ok(Self {
            size,
            format,
            supercompression,
            offset: long(80),
            length: long(88),
            inflated_length: long(96),
            bytes,
        })
    }

    /// Reads the rest of the file. The caller has held the size against the limits.
    pub fn decode(&self, file: &mut impl Read) -> Result<Vec<Rgba>, String> {
        let mut whole = self.bytes.to_vec();
        file.read_to_end(&mut whole).map_err(|cause: std::io::Error| cause.to_string())?;
        let level = whole.get(self.offset as usize..).and_then(|rest: &[u8]| rest.get(..self.length as usize));
        let level = level.ok_or(CUT_SHORT)?;
        match self.format {
            // R, RG, RGB, BGR, RGBA and BGRA, each as UNORM and as SRGB.
            9 | 15 => self.unpack(level, |[grey]| [grey, grey, grey, 255]),
            16 | 22 => self.unpack(level, |[red, green]| [red, green, 0, 255]),
            23 | 29 => self.unpack(level, |[red, green, blue]| [red, green, blue, 255]),
            30 | 36 => self.unpack(level, |[blue, green, red]| [red, green, blue, 255]),
            37 | 43 => self.unpack(level, |texel: Rgba| texel),
            44 | 50 => self.unpack(level, |[blue, green, red, alpha]| [red, green, blue, alpha]),
            // Basis Universal, and ASTC in all its sizes of block.
            0 | 157..=184 => self.transcode(whole),
            other => Err(format!("a KTX2 picture must be ETC1S, UASTC, ASTC or plain bytes, not VkFormat {other}")),
        }
    }

    /// Reads a level that has `N` bytes for each texel.
    fn unpack<const N: usize>(&self, level: &[u8], to_texel: fn([u8; N]) -> Rgba) -> Result<Vec<Rgba>, String> {
        let inflater: Box<dyn Read> = match self.supercompression {
            0 => Box::new(level),
            ZSTANDARD => Box::new(ruzstd::StreamingDecoder::new(level).map_err(|_| DAMAGED)?),
            ZLIB => Box::new(flate2::read::ZlibDecoder::new(level)),
            _ => return Err(DAMAGED.into()),
        };
        let (mut bytes, needed) = (Vec::new(), N * self.size[0] as usize * self.size[1] as usize);
        inflater.take(needed as u64).read_to_end(&mut bytes).map_err(|_| DAMAGED)?;
        if bytes.len() < needed {
            return Err(CUT_SHORT.into());
        }
        Ok(bytes.as_chunks().0.iter().copied().map(to_texel).collect())
    }

    fn transcode(&self, mut whole: Vec<u8>) -> Result<Vec<Rgba>, String> {
        // The transcoder allocates whatever length the header gives. No format takes over 16 bytes for 4×4 texels.
        let blocks: u64 = self.size.iter().map(|side: &u32| u64::from(side.div_ceil(4))).product();
        if self.inflated_length > 16 * blocks {
            return Err(DAMAGED.into());
        }
        // ETC1S has a compression of its own, and so no inflated length. UASTC takes all 16 bytes.
        if self.format == 0 && matches!(self.supercompression, 0 | ZSTANDARD) && self.inflated_length < 16 * blocks {
            return Err(CUT_SHORT.into());
        }
        // A count of 0 levels asks the reader to make the mipmaps. The transcoder refuses that, though it means 1.
        whole[40] = whole[40].max(1);
        // The keys and values are not needed, and the transcoder runs past their end if the last lacks its padding.
        whole[60..64].fill(0);
        // The transcoder does not check every offset and code that it reads.
        let transcoded =
            catch_unwind(|| Transcoder::new(&whole)?.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE));
        match transcoded {
            Ok(Ok(bytes)) => Ok(bytes.as_chunks().0.to_vec()),
            Ok(Err(basisu::Error::Unsupported { .. })) => Err("a KTX2 picture cannot have high dynamic range".into()),
            _ => Err(DAMAGED.into()),
        }
    }
}
