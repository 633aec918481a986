//! Environment files, sound and broken.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb, Rgb32FImage};

use crate::support::{Folder, TRIANGLE, differing};

/// A red sky over a blue ground.
fn panorama(format: ImageFormat) -> Vec<u8> {
    let texels = Rgb32FImage::from_fn(16, 8, |_, row| Rgb(if row < 4 { [4.0, 0.0, 0.0] } else { [0.0, 0.0, 0.25] }));
    let mut bytes = Cursor::new(Vec::new());
    DynamicImage::from(texels).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

const RENDER: &str = "pinhole render a.obj --size 32 --view front --fov 90 --backend cpu";

#[test]
fn both_formats_are_told_by_their_contents_and_give_the_same_picture() {
    let folder = Folder::new();
    folder.write("a.obj", TRIANGLE);
    folder.write("sky.exr", [b"#?RGBE", &panorama(ImageFormat::Hdr)[b"#?RADIANCE".len()..]].concat());
    folder.write("sky.hdr", panorama(ImageFormat::OpenExr));
    for name in ["exr", "hdr"] {
        folder.expect(
            0,
            &format!("{RENDER} --environment sky.{name} --background environment --exposure -2 -o {name}.png"),
        );
    }
    let picture = folder.picture("exr.png");
    // Two stops down, 4 is white, and 0.25 is level 71 of sRGB.
    assert_eq!([picture.pixel(0, 0), picture.pixel(0, 31)], [Some([255, 0, 0, 255]), Some([0, 0, 71, 255])]);
    assert_eq!(differing(&picture, &folder.picture("hdr.png")), 0);
}

#[test]
fn a_broken_or_huge_file_is_refused_with_its_cause() {
    let (hdr, exr) = (panorama(ImageFormat::Hdr), panorama(ImageFormat::OpenExr));
    // An attribute is its name, its type, its length, and then a box's least and greatest x and y.
    let widened = |window: &[u8]| {
        let (mut bytes, name) = (exr.clone(), exr.windows(window.len()).position(|found| found == window).unwrap());
        let greatest_x = name + window.len() + b"\0box2i\0".len() + 4 + 8;
        bytes[greatest_x..greatest_x + 4].copy_from_slice(&999_999_i32.to_le_bytes());
        bytes
    };
    let mut one_tile = exr.clone();
    let tiles = b"tiles\0tiledesc\0\x09\0\0\0";
    let size = exr.windows(tiles.len()).position(|found| found == tiles).unwrap() + tiles.len();
    one_tile[size..size + 8].copy_from_slice(&[16_384_u32.to_le_bytes(); 2].concat());
    let folder = Folder::new();
    folder.write("a.obj", TRIANGLE);
    for (bytes, cause) in [
        (&[][..], "it is empty"),
        (TRIANGLE.as_bytes(), "an environment must be a Radiance HDR or OpenEXR picture"),
        (&hdr[..hdr.len() - 1], "it is cut off"),
        (&hdr[..12], "its header does not end"),
        (b"#?RADIANCE\n\n-Y 0 +X 0\n", "0x0 is outside the limit"),
        (b"#?RADIANCE\n\n-Y 90000 +X 90000\n", "90000x90000 is outside the limit"),
        (b"#?RADIANCE\n\n-Y 8192 +X 16384\n", "it is cut off"),
        (b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n\0\0\0\0", "cannot be decoded"),
        (&exr[..40], "its header cannot be decoded"),
        (&exr[..exr.len() - 9], "cannot be decoded"),
        (&one_tile, "its blocks of texels are over the limit"),
        (&widened(b"dataWindow"), "1000000x8 is outside the limit"),
        (&widened(b"displayWindow"), "1000000x8 is outside the limit"),
    ] {
        folder.write("bad", bytes);
        folder.refused(&format!("{RENDER} --environment bad -o a.png"), &format!("bad: {cause}"));
    }
    folder.refused(&format!("{RENDER} --environment gone.hdr -o a.png"), "gone.hdr: cannot be read");
    folder.refused(&format!("{RENDER} --background environment -o a.png"), "add --environment");
    assert!(!folder.path("a.png").exists());
}

#[test]
fn no_picture_replaces_the_environment() {
    let folder = Folder::new();
    folder.write("a.obj", TRIANGLE);
    folder.write("b.obj", TRIANGLE);
    folder.write("out/a.png", panorama(ImageFormat::Hdr));
    for rest in ["-o out/a.png", "b.obj -o out"] {
        folder.refused(&format!("{RENDER} --environment out/a.png {rest}"), "cannot write");
    }
    assert_eq!(std::fs::read(folder.path("out/a.png")).unwrap(), panorama(ImageFormat::Hdr));
}
