//! DirectDraw Surface pictures, as games ship them. Only the first and largest picture in a file is read.

use std::io::Read;

use crate::picture::Rgba;

pub const SIGNATURE: &[u8] = b"DDS ";
const CUT_SHORT: &str = "the DDS picture is cut short";

pub struct Header {
    pub size: [u32; 2],
    format: PixelFormat,
}

#[derive(Clone, Copy)]
enum PixelFormat {
    /// Blocks of 4×4 texels, in the compression BC1, BC2 and so on.
    Blocks(u8),
    /// Texels of some bytes each, and the bits of those that are red, green, blue and alpha.
    Packed { bytes: usize, masks: [u32; 4] },
}

impl Header {
    pub fn read(file: &mut impl Read) -> Result<Self, String> {
        const HAS_ALPHA: u32 = 0x1;
        const HAS_CODE: u32 = 0x4;
        const IS_GREY: u32 = 0x2_0000;
        let words = read_words::<32>(file)?;
        let (height, width) = (words[3], words[4]);
        let [flags, code, bits, red, green, blue, alpha] = std::array::from_fn(|i| words[20 + i]);
        let alpha = if flags & HAS_ALPHA == 0 { 0 } else { alpha };
        let masks = if flags & IS_GREY == 0 { [red, green, blue, alpha] } else { [red, red, red, alpha] };
        let format = match &code.to_le_bytes() {
            _ if flags & HAS_CODE == 0 => {
                matches!(bits, 8 | 16 | 24 | 32).then_some(PixelFormat::Packed { bytes: bits as usize / 8, masks })
            }
            b"DXT1" => Some(PixelFormat::Blocks(1)),
            b"DXT2" | b"DXT3" => Some(PixelFormat::Blocks(2)),
            b"DXT4" | b"DXT5" => Some(PixelFormat::Blocks(3)),
            b"ATI1" | b"BC4U" => Some(PixelFormat::Blocks(4)),
            b"ATI2" | b"BC5U" => Some(PixelFormat::Blocks(5)),
            b"DX10" => PixelFormat::of_dxgi_format(read_words::<5>(file)?[0]),
            _ => None,
        };
        let format =
            format.ok_or("a DDS picture must be BC1 to BC5, BC7, or have whole numbers of up to 32 bits a texel")?;
        Ok(Self { size: [width, height], format })
    }

    /// Reads the texels that follow the header.
    pub fn decode(&self, file: &mut impl Read) -> Result<Vec<Rgba>, String> {
        let [width, height] = self.size.map(|side| side as usize);
        let mut texels = Vec::new();
        let mut next_row = |bytes: usize| {
            let mut row = vec![0; bytes];
            file.read_exact(&mut row).map(|()| row).map_err(|_| CUT_SHORT)
        };
        while texels.len() < width * height {
            match self.format {
                PixelFormat::Packed { bytes, masks } => {
                    texels.extend(next_row(width * bytes)?.chunks(bytes).map(|texel| unpack(texel, masks)));
                }
                PixelFormat::Blocks(compression) => {
                    let bytes = if matches!(compression, 1 | 4) { 8 } else { 16 };
                    let row = next_row(width.div_ceil(4) * bytes)?;
                    let blocks: Vec<[Rgba; 16]> = row.chunks(bytes).map(|block| expand(block, compression)).collect();
                    for y in 0..4 {
                        texels.extend(blocks.iter().flat_map(|block| &block[4 * y..4 * y + 4]).take(width));
                    }
                }
            }
        }
        texels.truncate(width * height);
        Ok(texels)
    }
}

impl PixelFormat {
    /// The numbers are those of Direct3D's `DXGI_FORMAT`.
    fn of_dxgi_format(number: u32) -> Option<Self> {
        Some(match number {
            27..=29 => Self::Packed { bytes: 4, masks: [0xff, 0xff00, 0xff_0000, 0xff00_0000] },
            87 | 90 | 91 => Self::Packed { bytes: 4, masks: [0xff_0000, 0xff00, 0xff, 0xff00_0000] },
            88 | 92 | 93 => Self::Packed { bytes: 4, masks: [0xff_0000, 0xff00, 0xff, 0] },
            61 => Self::Packed { bytes: 1, masks: [0xff, 0xff, 0xff, 0] },
            70..=72 => Self::Blocks(1),
            73..=75 => Self::Blocks(2),
            76..=78 => Self::Blocks(3),
            79 | 80 => Self::Blocks(4),
            82 | 83 => Self::Blocks(5),
            97..=99 => Self::Blocks(7),
            _ => return None,
        })
    }
}

fn read_words<const N: usize>(file: &mut impl Read) -> Result<[u32; N], String> {
    let mut words = [[0; 4]; N];
    file.read_exact(words.as_flattened_mut()).map_err(|_| CUT_SHORT)?;
    Ok(words.map(u32::from_le_bytes))
}

fn unpack(bytes: &[u8], masks: [u32; 4]) -> Rgba {
    let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    let [red, green, blue, alpha] = masks.map(u64::from).map(|mask| (255 * (bits & mask) + mask / 2).checked_div(mask));
    [red.unwrap_or(0), green.unwrap_or(0), blue.unwrap_or(0), alpha.unwrap_or(255)].map(|value| value as u8)
}

fn expand(block: &[u8], compression: u8) -> [Rgba; 16] {
    let mut texels = [[0; 4]; 16];
    match compression {
        1 => bcdec_rs::bc1(block, texels.as_flattened_mut(), 16),
        2 => bcdec_rs::bc2(block, texels.as_flattened_mut(), 16),
        3 => bcdec_rs::bc3(block, texels.as_flattened_mut(), 16),
        4 => {
            let mut greys = [0; 16];
            bcdec_rs::bc4(block, &mut greys, 4, false);
            texels = greys.map(|grey| [grey, grey, grey, 255]);
        }
        5 => {
            let mut pairs = [[0; 2]; 16];
            bcdec_rs::bc5(block, pairs.as_flattened_mut(), 8, false);
            texels = pairs.map(|[red, green]| [red, green, 0, 255]);
        }
        _ => bcdec_rs::bc7(block, texels.as_flattened_mut(), 16),
    }
    texels
}
