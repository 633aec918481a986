//! Quirks beyond those in `tests/obj-cases`, refusals, and mutated files.

use glam::Vec3;
use proptest::prelude::*;

use crate::testing::{model, open_files, seeded, small_view};
use crate::{Error, Loader, Picture, Scene, Shading, View, render};

const POINTS: &str = "v 0 0 0\nv 2 0.25 0\nv 0.5 1.5 0.5\n";
pub const SQUARE: &str =
    "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n";

fn picture(scene: &Scene) -> Picture {
    render(scene, &small_view()).unwrap()
}

pub fn image(format: image::ImageFormat, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut picture = image::DynamicImage::from(image::RgbaImage::from_fn(16, 16, |x, y| texel(x, y).into()));
    if format == image::ImageFormat::Jpeg {
        picture = picture.to_rgb8().into();
    }
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn red_png() -> Vec<u8> {
    image(image::ImageFormat::Png, |_, _| [200, 0, 0, 255])
}

/// A square with the material `m` of this library.
pub fn square(mtl: &[u8], others: &[(&str, &[u8])]) -> Scene {
    let obj = format!("mtllib m.mtl\n{SQUARE}");
    open_files(&[&[("m.obj", obj.as_bytes()), ("m.mtl", mtl)], others].concat()).unwrap()
}

/// Unlit, on nothing, at a place in the square from 0 to 99.
pub fn colour_at(scene: &Scene, x: u32, y: u32) -> [u8; 4] {
    let mut view = View {
        size: [100, 100],
        shading: Shading::Unlit,
        background: crate::Background::Transparent,
        ..View::default()
    };
    view.viewpoint =
        crate::Viewpoint { window: Some([-0.5, 0.5, -0.5, 0.5].into()), ..view.viewpoint.with_angles([0.0, 0.0]) };
    render(scene, &view).unwrap().pixel(x, y).unwrap()
}

#[test]
fn other_spellings_of_a_triangle_draw_the_same() {
    let plain = format!("{POINTS}f 1 2 3\n");
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{plain}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let mut spellings =
        vec![utf16(u16::to_be_bytes, "\u{feff}"), utf16(u16::to_le_bytes, ""), utf16(u16::to_be_bytes, "")];
    let texts = [
        plain.replace('\n', "\r"),
        plain.replace("1 2", "1 \\\n2").replace('\n', "\r\r\n"),
        plain.replace("1 2", "1\\ \n2").to_uppercase(),
        plain.replace(' ', "\u{a0}"),
        plain.replace('\n', "\n\u{a0}"),
        plain.replace(' ', ", ").replace("v,", "v").replace("f,", "f"),
        format!("# C:\\models\\\n{plain}\x1a\0\0\0"),
        format!("f 1 2 3\n{POINTS}"),
        format!("{POINTS}f 1/0/0 2// +3/ #done"),
        format!("{POINTS}vt 0 0\nf 1/  1 2/  1 3 / 1\n"),
        format!("{POINTS}f 1// 2// 3//\n"),
        format!("{POINTS}f 1.0 2.0 3.0\nf 1 2\nf\n"),
        format!("{POINTS}vt 0.5\nvn 0 0\nf 1/1/1 2/7 3//-9\n"),
        format!("{POINTS}vn -1.#IND00 1.#QNAN0 -nan(ind)\nvn NaNQ 1.#INF inf\nvn 0 0 0\nf 1//1 2//2 3//3\n"),
        format!("{POINTS}v nan 0 0\nv 99 99 99\nf 1 2 3\nf 1 4 5\n"),
        "v 0 0\nv 2.0D+00 .25f -0 0.5\nv 0.5,1.5,0.5\nf -3 -2 -1\n".into(),
    ];
    spellings.extend(texts.map(String::into_bytes));
    let expected = picture(&model(&plain));
    for bytes in spellings {
        let scene =
            open_files(&[("m.obj", &bytes)]).unwrap_or_else(|error| panic!("{error}: {}", bytes.escape_ascii()));
        assert_eq!(picture(&scene), expected, "{}", bytes.escape_ascii());
    }
}

#[test]
fn vertex_colours_come_in_several_spellings() {
    let coloured = |spell: fn(&str) -> String| {
        let lines =
            POINTS.lines().zip(["1 0 0", "0 1 0", "0 0 1"]).map(|(line, colour)| format!("{line} {}\n", spell(colour)));
        picture(&model(&(lines.collect::<String>() + "f 1 2 3\n")))
    };
    let expected = coloured(str::to_owned);
    assert_ne!(expected, picture(&model(&format!("{POINTS}f 1 2 3\n"))));
    assert_eq!(coloured(|rgb| format!("{rgb} 1")), expected);
    assert_eq!(coloured(|rgb| format!("1.0 {rgb}")), expected);
    assert_eq!(coloured(|rgb| format!("{} 255", rgb.replace('1', "255"))), expected);
}

#[test]
fn refusals_give_the_cause_and_the_line() {
    for (bytes, expected_line, expected_cause) in [
        (&b"v 0 0 0\r\n\r\nv 1 x 0\r\n"[..], Some(3), "`x` is not a number"),
        (b"v 0 \\\n0 0\rv 1,234.5 0 0\r", Some(3), "`1,234.5` is not a number"),
        (b"v 0 0 0\nf 1 1 9\nv 1 1 1\n", Some(2), "index 9 is out of range"),
        (b"v 0 0 0\nf 1 1 -2\n", Some(2), "index -2 is out of range"),
        (b"v 0 0 0\nf 0 1 1\n", Some(2), "counts from 1"),
        (b"v 0 0 0\nf 1 1 one\n", Some(2), "`one` is not an index"),
        (b"v 1\n", Some(1), "needs x y z"),
        (b"v 0 0 1e300\nv 0 0 0\nl 1 2\n", Some(3), "past the limit"),
        (b"", None, "empty"),
        (b"f 1 2 3\n", None, "faces but no vertices"),
        (b"g a\nvn 0 0 1\n", None, "no `v` statement"),
        (b"newmtl a\nKd 1 1 1\n", None, "material library"),
        (b"v 0 0 0\ncstype bspline\nsurf 0 1 0 1 1\n", None, "free-form"),
        (b"\x64\x86\x05\0\0\0\0\0", None, "compiler"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", None, "Git LFS"),
        (b"OFF\n8 6 0\n", None, "an OFF file"),
        (b"<!DOCTYPE html>", None, "web page"),
    ] {
        let Err(Error::Input { line, cause, .. }) = open_files(&[("m.obj", bytes)]) else {
            panic!("{expected_cause} was taken")
        };
        assert!(line == expected_line && cause.contains(expected_cause), "{line:?}: {cause}");
    }
}

#[test]
fn repeated_warnings_are_counted() {
    let scene = model(&format!("{POINTS}f 1 2 3\n{}", "vp 0 1\nodd\n".repeat(40)));
    assert_eq!(
        scene.warnings().iter().map(|warning| (warning.line, warning.count)).collect::<Vec<_>>(),
        [(Some(5), 40), (Some(6), 40)]
    );
}

#[test]
fn polygons_fill_only_their_inside() {
    let area = |corners: &[[f32; 2]]| {
        let vertices: String = corners.iter().map(|[x, y]| format!("v {x} {y} 0\n")).collect();
        let scene =
            model(&format!("{vertices}f {}\n", (1..=corners.len()).map(|i| format!("{i} ")).collect::<String>()));
        let mesh = scene.meshes()[0];
        let areas =
            mesh.triangles.iter().map(|t| t.map(|i| mesh.position(i))).map(|[a, b, c]| (b - a).cross(c - a).z / 2.0);
        areas.inspect(|&area| assert!(area >= 0.0, "a triangle is flipped")).sum::<f32>()
    };
    assert_eq!(area(&[[0.0, 0.0], [2.0, 1.0], [4.0, 0.0], [2.0, 3.0]]), 4.0);
    let keyhole = [
        [0.0, 0.0],
        [4.0, 0.0],
        [4.0, 4.0],
        [0.0, 4.0],
        [0.0, 0.0],
        [1.0, 1.0],
        [1.0, 3.0],
        [3.0, 3.0],
        [3.0, 1.0],
        [1.0, 1.0],
    ];
    assert_eq!(area(&keyhole), 12.0);
    let circle: Vec<[f32; 2]> =
        (0..201).map(|i| glam::Vec2::from_angle(i as f32 * std::f32::consts::TAU / 201.0).into()).collect();
    assert!((area(&circle) - std::f32::consts::PI).abs() < 1e-3);
}

#[test]
fn a_finely_sampled_concave_outline_keeps_its_shape() {
    let outline = |corners: u32| {
        let at = |i: u32| glam::DVec2::from_angle(f64::from(i) / f64::from(corners) * std::f64::consts::TAU);
        let vertices: String = (0..corners)
            .map(|i| at(i) * (1.0 + at(3 * i).x / 2.0))
            .map(|p| format!("v {:.6} {:.6} 0\n", p.x, p.y))
            .collect();
        picture(&model(&format!("{vertices}f {}\n", (1..=corners).map(|i| format!("{i} ")).collect::<String>())))
    };
    assert!(crate::Difference::between(&outline(900), &outline(30_000), 2).differing < 20);
}

#[test]
fn a_huge_tangled_polygon_is_filled_with_a_warning() {
    let vertices: String = (0..20_000_u32).map(|i| format!("v {} {} 0\n", i * i % 1009, i * 7919 % 997)).collect();
    let scene = model(&format!("{vertices}f {}\n", (1..=20_000).map(|i| format!("{i} ")).collect::<String>()));
    assert!(scene.triangles() == 19_998 && scene.warnings()[0].message.contains("crosses itself"));
}

#[test]
fn missing_normals_are_weighted_by_angle_and_split_at_creases() {
    // A cube's corner, with one of its three faces cut in two.
    let corner = "v 0 0 0\nv -1 0 0\nv 0 -1 0\nv 0 0 -1\nv -1 -1 0\nvn 1 0 0\n";
    let normals_at_corner = |faces: &str, crease_angle| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("{corner}{faces}")).unwrap();
        let scene = Loader { crease_angle, ..Loader::default() }.open(&[file.path()]).unwrap();
        let mesh = scene.meshes()[0];
        (0..mesh.positions.len() as u32)
            .filter(|&i| mesh.position(i) == Vec3::splat(0.5))
            .map(|i| mesh.normal(i))
            .collect::<Vec<_>>()
    };
    let faces = "f 1 2 5\nf 1 5 3\nf 1 3 4\nf 1 4 2\n";
    assert_eq!(normals_at_corner(faces, None), [Vec3::Z, Vec3::X, Vec3::Y]);
    for smooth in [
        normals_at_corner(&format!("s 1\n{faces}"), None),
        normals_at_corner(&format!("s off\n{}", faces.replace("f 1", "f 1//1")), Some(100.0)),
    ] {
        assert!(smooth.len() == 1 && smooth[0].abs_diff_eq(Vec3::ONE.normalize(), 1e-6), "{smooth:?}");
    }
}

#[test]
fn a_bad_line_in_a_library_costs_only_itself() {
    let scene = square(b"Kd 1 1 1\nNEWMTL M # the one\nKD\t0,0 1,0 0,0 # green\nKs spectral x.rfl\nNs\nd nan\nbump b.png\nmap_Kd gone.png\n", &[]);
    assert_eq!(colour_at(&scene, 50, 50), [0, 255, 0, 255]);
    let lines: Vec<_> = scene.warnings().iter().map(|warning| (warning.line.unwrap(), warning.count)).collect();
    assert_eq!(lines, [(1, 1), (3, 1), (4, 3), (7, 2)]);
}

#[test]
fn names_bind_across_libraries() {
    let names = ["Material #25", "Material #26", "", "caf\u{e9}"];
    let obj = names
        .iter()
        .fold(format!("mtllib a.mtl sub/b c.mtl\n{POINTS}"), |text, name| text + &format!("usemtl {name}\nf 1 2 3\n"));
    let first: &[u8] = b"newmtl Material #25\nKd 0.9\nnewmtl Material #26\nKd 0.2\nnewmtl Material #25\nKd 0.1\n";
    let scene = open_files(&[
        ("m.obj", obj.as_bytes()),
        ("a.mtl", first),
        ("sub/b c.mtl", b"newmtl\nKd 0.3\nnewmtl caf\xe9\nKd 0.4\n"),
    ])
    .unwrap();
    assert_eq!(scene.meshes()[0].parts.iter().map(|part| part.material.kd.x).collect::<Vec<_>>(), [0.1, 0.2, 0.3, 0.4]);
}

#[test]
fn textures_are_found_however_they_are_named() {
    for (statement, file) in [
        (&b"MAPS\\Red.PNG"[..], "maps/red.png"),
        (b"/home/someone/art/red.png", "textures/red.png"),
        (b"\\\\server\\share\\red.png", "red.png"),
        (b"-bm 1 -clamp on \"my red.png\" # note", "my red.png"),
        (b"red #1.png -s 2 2", "red #1.png"),
        (b"my%20red.png", "my red.png"),
        (b"\x90\xd4.png", "\u{8d64}.png"),
        (b"caf%C3%A9.png", "cafe\u{301}.png"),
        (b"-s 1 1 01 red.png", "01 red.png"),
        (b"-unknown 1 red.png", "red.png"),
        (b"really-a-png.jpg", "really-a-png.jpg"),
    ] {
        let scene = square(&[b"newmtl m\nmap_Kd ", statement].concat(), &[(file, &red_png())]);
        assert_eq!(colour_at(&scene, 50, 50), [200, 0, 0, 255], "{file}");
    }
}

#[test]
fn each_picture_format_is_read_upright() {
    use image::ImageFormat::{Bmp, Gif, Jpeg, Png, Tga, Tiff, WebP};
    for format in [Png, Jpeg, Tga, Bmp, Gif, Tiff, WebP] {
        let name = format!("t.{}", format.extensions_str()[0]);
        let bytes = image(format, |_, y| if y < 8 { [255; 4] } else { [0, 0, 0, 255] });
        let scene = square(format!("newmtl m\nmap_Kd {name}\n").as_bytes(), &[(&name, &bytes)]);
        assert!(colour_at(&scene, 50, 25)[0] > 245 && colour_at(&scene, 50, 75)[0] < 10, "{name}");
    }
}

#[test]
fn opacity_comes_from_alpha_or_map_d() {
    let png = |texel: fn(u32, u32) -> [u8; 4]| image(image::ImageFormat::Png, texel);
    let (holed, mask) = (
        png(|x, _| [200, 0, 0, if x < 8 { 0 } else { 255 }]),
        png(|x, _| if x < 8 { [0, 0, 0, 255] } else { [255; 4] }),
    );
    let files: [(&str, &[u8]); 4] = [
        ("holed.png", &holed),
        ("mask.png", &mask),
        ("red.png", &red_png()),
        ("grey.png", &png(|_, _| [102, 102, 102, 255])),
    ];
    for (maps, expected) in [
        ("map_Kd holed.png", [0, 255]),
        ("map_Kd red.png\nmap_d mask.png", [0, 255]),
        ("map_d -o 0.5 holed.png", [255, 0]),
        ("map_d grey.png\nd 0.5", [51, 51]),
        ("map_Kd grey.png\nmap_d .\\GREY.png", [255, 255]),
    ] {
        let scene = square(format!("newmtl m\n{maps}\n").as_bytes(), &files);
        assert_eq!([25, 75].map(|x| colour_at(&scene, x, 50)[3]), expected, "{maps}");
    }
}

#[test]
fn a_distant_texture_is_averaged_in_linear_light() {
    let checks = image(image::ImageFormat::Png, |x, y| if (x + y) % 2 == 0 { [255; 4] } else { [0, 0, 0, 255] });
    assert_eq!(
        colour_at(&square(b"newmtl m\nmap_Kd -s 37 37 c.png\n", &[("c.png", &checks)]), 41, 63),
        [188, 188, 188, 255]
    );
}

#[test]
fn a_huge_texture_is_refused_by_its_header() {
    let mut header = vec![0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    header.extend([0xff, 0xff, 0xff, 0xff, 32, 8]);
    assert!(
        square(b"newmtl m\nmap_Kd t.tga\n", &[("t.tga", &header)]).warnings()[0]
            .message
            .contains("65535x65535 is outside the limit")
    );
}

const SEEDS: [(&str, &str); 3] = [
    (
        "s.toml",
        "version = 1\nroot = \"a\"\n[nodes.a]\nchildren = [{ node = \"b\", transform = \"mirror x; rotate-y 0..80\" }]\n[nodes.b]\nmodel = \"m.obj\"\n",
    ),
    (
        "m.obj",
        "mtllib m.mtl\no a\nv 0 0 0 1 0 0\nv 2 0 0\nv 2 2 1\nv 1 0.5 0\nv 0 2 0\n#MRGB ffff0000\nvt 0 0\nvt 1 1\nvn 0 0 1\ns 1\nusemtl m\nf 1/1/1 2/2/1 \\\n3/1/1 4 -1\nl 1 2 3\np 4\n",
    ),
    ("m.mtl", "newmtl m\nKd 1 0.5 0\nKs 1\nNs 20\nd 0.5\nmap_Kd -s 2 2 -o 0 1 t.png\nmap_d -mm 0 1 t.png\n"),
];

fn mutation() -> impl Strategy<Value = (usize, prop::sample::Index, usize, Vec<u8>)> {
    let words = [
        "",
        " ",
        "\n",
        "\r",
        "\\",
        "/",
        "#",
        "-",
        ",",
        "\"",
        "0",
        "-9",
        "1e38",
        "1e-40",
        "nan",
        "99999999999999999999",
        "\u{a0}",
        "\nf 1 1 1 1",
        "\nusemtl",
    ];
    let insertion = prop_oneof![4 => prop::sample::select(words.to_vec()).prop_map(Vec::from), 1 => prop::collection::vec(any::<u8>(), 1..3)];
    (
        prop_oneof![1 => Just(0), 6 => Just(1), 3 => Just(2), 1 => Just(3)],
        any::<prop::sample::Index>(),
        0..3_usize,
        insertion,
    )
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_mutated_file_draws_or_is_refused_by_name(mutations in prop::collection::vec(mutation(), 1..4), toon: bool) {
        let mut files: Vec<(&str, Vec<u8>)> = SEEDS.iter().map(|&(name, text)| (name, text.into())).chain([("t.png", red_png())]).collect();
        for (file, place, removed, inserted) in mutations {
            let bytes = &mut files[file].1;
            let start = place.index(bytes.len());
            bytes.splice(start..(start + removed).min(bytes.len()), inserted);
        }
        let view = View { size: [24, 16], shading: if toon { Shading::Toon } else { Shading::Gouraud }, ..View::default() };
        match open_files(&files.iter().map(|(name, bytes)| (*name, &bytes[..])).collect::<Vec<_>>()) {
            Ok(scene) => {
                let is_drawn_or_named = matches!(render(&scene, &view), Ok(_) | Err(Error::Input { .. }));
                prop_assert!(is_drawn_or_named && scene.triangles() + scene.lines() + scene.points() > 0);
            }
            Err(error) => prop_assert!(matches!(error, Error::Input { .. }) && !error.to_string().contains("parser failed"), "{error}"),
        }
    }
}
