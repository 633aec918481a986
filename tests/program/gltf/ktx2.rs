//! KTX2 textures, written here byte by byte. `tests/export-cases` has one in ETC1S.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use pinhole::{Rgba, Scene};

use super::cases::{FLAG, MIRRORED_FLAG, edited, letters, warnings};

/// The flag, mirrored, so that it can be told from the PNG that is its fallback.
const QUARTERS: [Rgba; 4] = [[0, 255, 0, 255], [255, 0, 0, 255], [255, 255, 0, 255], [0, 0, 255, 255]];
const UASTC: u32 = 0;
const RGB: u32 = 29;
const RGBA: u32 = 43;
const ZSTANDARD: u32 = 2;
const ZLIB: u32 = 3;

fn ktx2(format: u32, side: u32, supercompression: u32, level: &[u8]) -> Vec<u8> {
    let stored = match supercompression {
        // A frame of one block that is not compressed.
        ZSTANDARD => [&[0x28, 0xb5, 0x2f, 0xfd, 0, 0], &(8 * level.len() + 1).to_le_bytes()[..3], level].concat(),
        ZLIB => {
            let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
            encoder.write_all(level).unwrap();
            encoder.finish().unwrap()
        }
        _ => level.into(),
    };
    let header = [format, 1, side, side, 0, 0, 1, 1, supercompression, 104, 44, 0, 0, 0, 0, 0, 0];
    let level_index = [148, 0, stored.len() as u32, 0, level.len() as u32, 0];
    // This says sRGB UASTC in blocks of 4×4. The plain formats do not read it.
    let descriptor = [44, 0, 0x0028_0002, 0x0002_01a6, 0x0303, 16, 0, 0x007f_0000, 0, 0, u32::MAX];
    let words = header.into_iter().chain(level_index).chain(descriptor).flat_map(u32::to_le_bytes);
    b"\xabKTX 20\xbb\r\n\x1a\n".iter().copied().chain(words).chain(stored).collect()
}

/// A block for each quarter, in UASTC's mode for one colour: a code of five bits, and then the colour.
fn uastc_blocks() -> Vec<u8> {
    QUARTERS.iter().flat_map(|&color| (u128::from(u32::from_le_bytes(color)) << 5 | 0x17).to_le_bytes()).collect()
}

fn with_texture(picture: &[u8], fallback: &str) -> Scene {
    let json: serde_json::Value = serde_json::from_slice(&super::cases::bytes("plain.gltf")).unwrap();
    let images = format!(r#"[{}, {{"uri": "data:;base64,{}"}}]"#, json["images"][0], BASE64_STANDARD.encode(picture));
    let extension = ("/textures/0/extensions", r#"{"KHR_texture_basisu": {"source": 1}}"#);
    edited("plain.gltf", &[("/images", &images), extension, ("/textures/0/source", fallback)]).unwrap()
}

#[test]
fn each_format_and_supercompression_is_read_in_preference_to_the_fallback() {
    let rgb: Vec<u8> = QUARTERS.iter().flat_map(|color: &Rgba| color[..3].to_vec()).collect();
    for picture in [
        ktx2(UASTC, 8, 0, &uastc_blocks()),
        ktx2(UASTC, 8, ZSTANDARD, &uastc_blocks()),
        ktx2(RGBA, 2, 0, QUARTERS.as_flattened()),
        ktx2(RGBA, 2, ZSTANDARD, QUARTERS.as_flattened()),
        ktx2(RGB, 2, ZLIB, &rgb),
    ] {
        for fallback in ["null", "0", "9"] {
            let scene = with_texture(&picture, fallback);
            assert_eq!((letters(&scene), warnings(&scene)), (MIRRORED_FLAG.into(), Vec::new()));
        }
    }
}

#[test]
fn one_that_lies_gives_way_to_the_fallback_before_it_allocates() {
    let whole = ktx2(UASTC, 8, ZSTANDARD, &uastc_blocks());
    let mut inflates_hugely = whole.clone();
    inflates_hugely[100] = 1;
    for (picture, cause) in [
        (&whole[..60], "cut short"),
        (&whole[..whole.len() - 1], "cut short"),
        (&inflates_hugely, "damaged"),
        (&ktx2(UASTC, 20_000, 0, &uastc_blocks()), "20000x20000 is outside the limit"),
        (&ktx2(UASTC, 16_000, 0, &uastc_blocks()), "cut short"),
        (&ktx2(RGBA, 16_000, ZSTANDARD, &[0; 16]), "cut short"),
        (&ktx2(109, 1, 0, &[0; 16]), "not VkFormat 109"),
    ] {
        let scene = with_texture(picture, "0");
        assert_eq!(letters(&scene), FLAG);
        assert!(matches!(&warnings(&scene)[..], [only] if only.contains(cause)), "{:?}", warnings(&scene));
    }
}

#[test]
fn keys_and_values_without_their_padding_do_no_harm() {
    let mut picture = ktx2(0, 8, 0, &uastc_blocks());
    let (offset, entry) = (picture.len() as u32, b"\x03\0\0\0a\0b");
    picture.extend(entry);
    picture[56..64].copy_from_slice([offset, entry.len() as u32].map(u32::to_le_bytes).as_flattened());
    assert_eq!(with_texture(&picture, "0").warnings(), []);
}
