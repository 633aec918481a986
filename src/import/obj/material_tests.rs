//! Materials, maps and the pictures behind them.

use glam::Vec3;
use image::ImageFormat;

use super::tests::{SQUARE, colour_at, image, red_png, square};
use crate::scene::{ColorSpace, Material, MetallicRoughness, Slot};
use crate::testing::open_files;
use crate::{Loader, Picture, Scene, VertexColors};

const RED: [u8; 4] = [200, 0, 0, 255];

fn material(scene: &Scene) -> &Material {
    &scene.meshes()[0].parts[0].material
}

fn png(texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    image(ImageFormat::Png, texel)
}

#[test]
fn matt_materials_have_no_highlight() {
    for (terms, ks) in
        [("Ns 0", 0.0), ("Ns 1", 0.0), ("Ns 1.5", 0.5), ("illum 1", 0.0), ("illum 0", 0.0), ("illum 2.0", 0.5)]
    {
        let scene = square(format!("newmtl m\nKs 0.5\n{terms}\n").as_bytes(), &[]);
        assert!(material(&scene).ks == Vec3::splat(ks) && scene.warnings().is_empty(), "{terms}");
    }
}

#[test]
fn materials_are_used_wherever_they_are_written() {
    let unnamed = SQUARE.replace("usemtl m\n", "");
    for (obj, mtl, warnings) in [
        (format!("{SQUARE}newmtl m\nKd 0 1 0\n"), "", 0),
        (format!("Kd 0 1 0\n{unnamed}"), "", 1),
        (format!("mtllib a.mtl\n{SQUARE}"), "Kd 0 1 0\n", 1),
        (format!("mtllib a.mtl\n{unnamed}"), "Kd 0 1 0\nnewmtl a\nnewmtl b\n", 1),
    ] {
        let scene = open_files(&[("m.obj", obj.as_bytes()), ("a.mtl", mtl.as_bytes())]).unwrap();
        assert_eq!((material(&scene).kd, scene.warnings().len()), (Vec3::Y, warnings), "{obj}");
    }
}

#[test]
fn a_map_is_not_blanked_by_its_term_nor_a_term_left_glaring_without_its_map() {
    let with = |terms: &str| square(format!("newmtl m\n{terms}\n").as_bytes(), &[("red.png", &red_png())]);
    for (terms, ke, warnings) in [
        ("map_Ke red.png", 1.0, 0),
        ("Ke 0.5\nmap_Ke red.png", 0.5, 0),
        ("Ke 0\nmap_Ke red.png", 1.0, 1),
        ("Ke 1\nmap_Ke gone.png", 0.0, 1),
    ] {
        let scene = with(terms);
        assert_eq!((material(&scene).ke.x, scene.warnings().len()), (ke, warnings), "{terms}");
    }
    let scene = with("map_Ks red.png\nmap_Ns -imfchan r red.png");
    let [specular, shininess] =
        [Slot::Specular, Slot::Shininess].map(|slot| material(&scene).maps[slot].clone().unwrap());
    assert_eq!((material(&scene).ks, specular.texture.color_space), (Vec3::ONE, ColorSpace::Srgb));
    assert_eq!((shininess.texture.levels[0].texels[0][0], shininess.texture.color_space), (200, ColorSpace::Linear));
    for (terms, metallic, roughness) in
        [("Pr 0.25", 0.0, 0.25), ("Pm 1\nNs 250", 1.0, 0.5), ("map_Pr red.png", 0.0, 1.0)]
    {
        assert_eq!(material(&with(terms)).metallic_roughness, Some(MetallicRoughness { metallic, roughness }));
    }
}

#[test]
fn normal_maps_are_told_from_height_maps_by_their_texels() {
    let ripple = |x: u32| 60 + 9 * x as u8;
    let files: [(&str, &[u8]); 5] = [
        ("normals.png", &png(|x, y| if y < 10 { [0, 0, 0, 255] } else { [ripple(x), 128, 245, 255] })),
        ("xy.png", &png(|x, _| [ripple(x), 128, 0, 255])),
        ("heights.png", &png(|x, _| [ripple(x), ripple(x), ripple(x), 255])),
        ("unit-grey.png", &png(|_, _| [201, 201, 201, 255])),
        ("red.png", &red_png()),
    ];
    for (maps, is_taken, warnings) in [
        ("bump normals.png\nmap_bump normals.png", true, 0),
        ("norm xy.png", true, 0),
        ("norm normals.png\nbump heights.png", true, 1),
        ("map_Bump heights.png", false, 1),
        ("map_Bump unit-grey.png", false, 1),
        ("norm red.png", false, 1),
    ] {
        let scene = square(format!("newmtl m\n{maps}\n").as_bytes(), &files);
        let map = material(&scene).maps[Slot::Normal].as_ref();
        assert_eq!((map.is_some(), scene.warnings().len()), (is_taken, warnings), "{maps}");
        assert!(map.is_none_or(|map| map.texture.levels[0].texels[255][2] > 220));
    }
    assert_eq!(material(&square(b"newmtl m\nbump -bm 0.25 normals.png\n", &files)).normal_scale, 0.25);
}

#[test]
fn a_colour_map_is_guessed_with_one_warning() {
    for (statement, file) in
        [("map_Ka red.png", "red.png"), ("map_Kd C:\\art\\Red.psd", "textures/red.tga"), ("map_Kd red", "red.png")]
    {
        let scene = square(format!("newmtl m\n{statement}\n").as_bytes(), &[(file, &red_png())]);
        assert_eq!((colour_at(&scene, 50, 50), scene.warnings().len()), (RED, 1), "{statement}");
    }
}

#[test]
fn a_picture_with_the_models_stem_is_its_texture_unless_it_is_a_rendering() {
    let obj = SQUARE.replace("usemtl m\n", "");
    let beside = |name: &str, bytes: &[u8]| open_files(&[("m.obj", obj.as_bytes()), (name, bytes)]).unwrap();
    let scene = beside("M.JPG", &red_png());
    assert_eq!((colour_at(&scene, 50, 50), scene.warnings().len()), (RED, 1));
    let scene = beside("m.png", &Picture::from_pixels([1, 1], [RED]).unwrap().to_png().unwrap());
    assert!(!material(&scene).is_textured() && scene.warnings().is_empty());
}

#[test]
fn each_udim_tile_has_its_file() {
    let obj = format!("mtllib m.mtl\n{}", SQUARE.replace("vt 1 ", "vt 3 1").replace("vt 0 ", "vt 2 1"));
    for (name, file, warnings) in
        [("t.<UDIM>.png", "t.1103.png", 0), ("t_<uvtile>.png", "t_u3_v11.png", 0), ("t.1001.png", "t.1103.png", 1)]
    {
        let (mtl, first) = (format!("newmtl m\nmap_Kd {name}\n"), png(|_, _| [255; 4]));
        let files = [("m.obj", obj.as_bytes()), ("m.mtl", mtl.as_bytes()), (file, &red_png()), ("t.1001.png", &first)];
        let scene = open_files(&files).unwrap();
        assert_eq!((colour_at(&scene, 50, 50), scene.warnings().len()), (RED, warnings), "{name}");
    }
}

#[test]
fn dds_is_read_packed_and_in_blocks_of_any_size() {
    let dds = |format: [u32; 7], data: &[u8]| {
        let mut words = [0; 32];
        words[..5].copy_from_slice(&[u32::from_le_bytes(*b"DDS "), 124, 0, 2, 3]);
        words[20..27].copy_from_slice(&format);
        let file = [words.map(u32::to_le_bytes).as_flattened(), data].concat();
        square(b"newmtl m\nmap_Kd t.dds\n", &[("t.dds", &file)])
    };
    let texels = |scene: Scene| material(&scene).maps[Slot::Color].as_ref().unwrap().texture.levels[0].texels.to_vec();
    let (bgr, dxt1) = ([0x40, 0, 24, 0xff_0000, 0xff00, 0xff, 0], [4, u32::from_le_bytes(*b"DXT1"), 0, 0, 0, 0, 0]);
    assert_eq!(texels(dds(bgr, &[3, 2, 1].repeat(6))), [[1, 2, 3, 255]; 6]);
    // Red and blue, then a row of the first and a row of the second.
    let block = [0x00, 0xf8, 0x1f, 0x00, 0x00, 0x55, 0, 0];
    assert_eq!(texels(dds(dxt1, &block)), [[[255, 0, 0, 255]; 3], [[0, 0, 255, 255]; 3]].concat());
    assert!(dds(dxt1, &block[..7]).warnings()[0].message.contains("cut short"));
}

#[test]
fn vertex_colours_are_srgb_unless_asked() {
    for (vertex_colors, expected) in [(VertexColors::Auto, 0.21404), (VertexColors::Linear, 0.5)] {
        let scene = Loader { vertex_colors, ..Loader::default() }.open_bytes("m.obj", b"v 0 0 0 0.5 0 1\n").unwrap();
        assert!(Vec3::from_slice(&scene.meshes()[0].colors[0]).abs_diff_eq(Vec3::new(expected, 0.0, 1.0), 2e-5));
    }
}
