//! Quirks beyond those in `tests/mesh-cases`, refusals, and flat faces.

use glam::{Vec2, Vec3};

use crate::scene::{Mesh, Numbering};
use crate::{Loader, Scene};

type Facet = [[f32; 3]; 3];

const SQUARE: [Facet; 2] =
    [[[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0]], [[0.0, 0.0, 0.0], [2.0, 2.0, 0.0], [0.0, 2.0, 0.0]]];
const FACET: &str = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 2 2.5 0\nendloop\nendfacet\n";

fn binary(header: &[u8], count: u32, facets: &[Facet], words: &[u16]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend(count.to_le_bytes());
    for (facet, word) in facets.iter().zip(words.iter().cycle()) {
        bytes.extend([0.0; 3].iter().chain(facet.as_flattened()).flat_map(|value: &f32| value.to_le_bytes()));
        bytes.extend(word.to_le_bytes());
    }
    bytes
}

fn open(bytes: impl AsRef<[u8]>) -> Scene {
    Scene::from_bytes("part.stl", bytes.as_ref()).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Scene::from_bytes("part.stl", bytes.as_ref()).unwrap_err().to_string()
}

fn mesh(scene: &Scene) -> &Mesh {
    scene.meshes()[0]
}

/// An empty `warning` means that there must be none.
#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, triangles: u64, warning: &str) {
    let scene = open(bytes);
    let warnings: Vec<String> = scene.warnings().iter().map(ToString::to_string).collect();
    assert_eq!((scene.triangles(), warnings.len()), (triangles, usize::from(!warning.is_empty())), "{warnings:?}");
    assert!(warnings.concat().contains(warning), "{warnings:?}");
}

#[test]
fn a_count_that_lies_is_overruled_by_the_facets() {
    for count in [0, 1, 3, 29_000_000, u32::MAX] {
        let bytes = binary(b"solid part", count, &SQUARE, &[0]);
        let allocated = allocation_counter::measure(|| assert_reads(&bytes, 2, &format!("declares {count} facets")));
        assert!(allocated.bytes_max < 4 << 20, "{count}: {allocated:?}");
    }
}

#[test]
fn what_follows_the_last_facet_does_not_become_one() {
    let whole = binary(b"solid part", 2, &SQUARE, &[0]);
    let trailer = format!("{:80}", "endsolid part");
    let noise: Vec<u8> = (0..200_u32).map(|i: u32| (i.wrapping_mul(0x9e37_79b9) >> 24) as u8).collect();
    for (stray, warning) in [
        (&b"\r\n"[..], ""),
        (&[0; 120], ""),
        (&[b' '; 120], ""),
        (trailer.as_bytes(), "80 stray"),
        (&noise, "200 stray"),
    ] {
        assert_reads([&whole, stray].concat(), 2, warning);
    }
    assert_reads(&whole[..whole.len() - 2], 2, "");
}

#[test]
fn a_damaged_binary_file_is_refused_at_its_place() {
    let whole = binary(b"solid part", 2, &SQUARE, &[0]);
    assert_eq!(refusal(&whole[..150]), "part.stl: it is cut off at byte 150, in facet 2 of the 2 in its header");
    assert!(refusal(&whole[..84]).contains("in facet 1 of the 2"));
    assert!(refusal(binary(b"", 0, &[], &[0])).contains("nothing to draw"));
    assert!(refusal(binary(b"", 2_u32.swap_bytes(), &SQUARE, &[0])).contains("big-endian"));
    assert!(refusal(binary(b"", 2, &[SQUARE[0], [[1e30; 3]; 3]], &[0])).contains("facet 2: "));
    assert_reads(binary(b"", 2, &[[[f32::NAN; 3]; 3], SQUARE[1]], &[0]), 1, "facet 1: ");
}

#[test]
fn a_binary_file_that_was_handled_as_text_is_called_damaged() {
    // The count has a line feed in it in one file, and the header in the other. So has this coordinate.
    let facet = [[f32::from_le_bytes([0x7e, b'\n', 0x7e, 0x40]); 3], SQUARE[0][1], SQUARE[0][2]];
    for (header, count) in [(&b"part"[..], 10), (b"made by\nhand", 3000)] {
        let whole = binary(header, count, &vec![facet; count as usize], &[0]);
        let in_text_mode = whole.split(|&byte: &u8| byte == b'\n').collect::<Vec<&[u8]>>().join(&b"\r\n"[..]);
        assert!(refusal(in_text_mode).starts_with("part.stl: the file is damaged: it was written in text mode"));
        assert_reads([&whole[..], b"\r\n"].concat(), count.into(), "");
    }
    let mut lacks_a_byte = binary(b"part", 5, &[facet; 5], &[0]);
    lacks_a_byte.remove(84 + 2 * 50);
    assert!(
        refusal(lacks_a_byte).contains("damaged: its length does not suit the 5 facets in its header, and facet 3")
    );
}

#[test]
fn both_colour_conventions_keep_their_middle_values() {
    let colors = |header: &[u8], words: &[u16]| {
        let loader = Loader { vertex_colors: crate::VertexColors::Linear, ..Loader::default() };
        let scene = loader.open_bytes("part.stl", &binary(header, 2, &SQUARE, words)).unwrap();
        let of_facet = |corners: &[u32; 3]| mesh(&scene).colors.get(corners[0] as usize).copied();
        mesh(&scene).triangles.iter().filter_map(of_facet).collect::<Vec<[f32; 4]>>()
    };
    let (word, [high, middle, low]) = (20 << 10 | 10 << 5 | 5, [20.0, 10.0, 5.0].map(|level: f32| level / 31.0));
    let (magics, whole_part) = (b"by someone COLOR=\x33\x66\x99\xff", [0.2, 0.4, 0.6, 1.0]);
    assert_eq!(colors(magics, &[word, 0x8000]), [[low, middle, high, 1.0], whole_part]);
    assert_eq!(colors(magics, &[0]), [whole_part; 2]);
    assert_eq!(colors(b"", &[0x8000 | word, 0]), [[high, middle, low, 1.0], [0.8, 0.8, 0.8, 1.0]]);
    for filler in [0x2020, 0xcccc, 0xffff] {
        assert!(colors(b"", &[filler]).is_empty(), "{filler:x}");
    }
    assert!(super::colors::of_facets(b"", &[0x9234, 0x1234, 0x4321]).is_empty());
}

#[test]
fn text_is_read_however_it_is_spelled_and_broken() {
    let plain = format!("solid part\n{FACET}{}endsolid part\n", FACET.replace("2 0 0", "0 2 -1"));
    let mut spellings = vec![plain.to_uppercase(), plain.replace('\n', " "), plain.replace('\n', "\r")];
    spellings.extend([plain.replace("vertex ", "vertex\n"), plain.replace("solid part", "solid part\0\0\0\0\0\0\0\0")]);
    spellings.extend([plain.replace("outer loop\n", "").replace("endloop\n", ""), plain.replace('-', "−")]);
    spellings.extend([plain.replace("solid ", "solid"), format!("\u{feff}{plain}\x1a")]);
    for nan in ["nan", "-NaN", "-1.#IND00e+000", "1.#QNAN", "-nan(ind)", "inf", "********", ""] {
        spellings.push(plain.replace("normal 0 0 1", &format!("normal {nan} {nan} {nan}")));
    }
    let utf_16: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in spellings.into_iter().map(String::into_bytes).chain([utf_16]) {
        assert_reads(&bytes, 2, "");
        assert_eq!(mesh(&open(&bytes)).positions, mesh(&open(&plain)).positions);
    }
    assert_eq!(mesh(&open(&plain)).triangle_lines, [2, 9]);
    assert_eq!(mesh(&open(plain.replace('\n', " "))).numbering, Numbering::Elements("facet"));
}

#[test]
fn odd_text_is_drawn_with_a_warning() {
    let solid = |facets: &str| format!("solid\n{facets}endsolid\n");
    assert_reads(solid(&FACET.replace("endloop", "vertex 0 2 0\nendloop")), 2, "");
    assert_reads(format!("solid\n{FACET}"), 1, "part.stl:8: there is no `endsolid`");
    assert_reads(solid(&format!("color 1 0 0\n{FACET}")), 1, "part.stl:2: `color`");
    assert_reads(solid(&format!("{FACET}{}", FACET.replace("vertex 2 0 0\n", ""))), 1, "part.stl:9: a facet has fewer");
    assert_reads(solid(&format!("{FACET}{}", FACET.replace("2.5", "-1.#IND"))), 1, "part.stl:9: ");
}

#[test]
fn faulty_text_is_refused_at_its_line() {
    for (old, new, expected) in [
        ("2.5", "2.5x", "part.stl:6: `2.5x` is not a number"),
        ("2 0 0", "2 0", "part.stl:6: a vertex needs 3 numbers, and there are 2 before `vertex`"),
        ("vertex 2 0 0", "vortex 2 0 0", "part.stl:5: expected `vertex` or `endloop`, not `vortex`"),
        ("\nendloop\nendfacet\n", "", "part.stl:6: the file is cut off, in the facet that starts on line 2"),
    ] {
        assert_eq!(refusal(format!("solid\n{}", FACET.replace(old, new))), expected);
    }
}

#[test]
fn each_solid_that_has_facets_is_an_object_with_a_name_of_its_own() {
    let solid = |(name, side): (&str, &str)| format!("solid {name}\n{}endsolid\n", FACET.replace(" 0\n", side));
    let solids = [("Left Arm", " 0\n"), ("", " 1\n"), ("Left Arm", " 2\n")].map(solid).concat();
    assert_eq!(open(solids + "solid empty\nendsolid\n").objects(), ["Left Arm", "part.stl", "Left Arm 2"]);
}

/// The walls that stand on a line of points.
fn walls(profile: &[Vec2]) -> Vec<u8> {
    let wall = |ends: &[Vec2]| {
        let [a, b, c, d] = [ends[0].extend(0.0), ends[1].extend(0.0), ends[1].extend(5.0), ends[0].extend(5.0)];
        [[a, b, c], [a, c, d]].map(|corners: [Vec3; 3]| corners.map(<[f32; 3]>::from))
    };
    let facets: Vec<Facet> = profile.windows(2).flat_map(wall).collect();
    binary(b"", facets.len() as u32, &facets, &[0])
}

/// For each wall, the direction in degrees of the normal at its start and at its end.
fn normal_angles(scene: &Scene) -> Vec<[i32; 2]> {
    let angle = |vertex: u32| mesh(scene).normal(vertex).truncate().to_angle().to_degrees().round() as i32;
    mesh(scene).triangles.iter().step_by(2).map(|&[start, end, _]: &[u32; 3]| [angle(start), angle(end)]).collect()
}

#[test]
fn flat_faces_stay_flat_beside_a_fillet_and_a_shallow_bevel() {
    let fillet = [0.0, 30.0, 60.0, 90.0].map(|degrees: f32| Vec2::from_angle(degrees.to_radians()));
    let bevel_end = Vec2::new(-10.0, 1.0) + 6.0 * Vec2::from_angle(200_f32.to_radians());
    let part = walls(&[&[Vec2::new(1.0, -10.0)], &fillet[..], &[Vec2::new(-10.0, 1.0), bevel_end]].concat());
    assert_eq!(normal_angles(&open(&part)), [[0, 0], [0, 30], [30, 60], [60, 90], [90, 90], [110, 110]]);

    let by_angle_alone = Loader { crease_angle: Some(40.0), ..Loader::default() };
    assert_eq!(normal_angles(&by_angle_alone.open_bytes("part.stl", &part).unwrap())[5], [100, 110]);
}

#[test]
fn a_coarse_cylinder_is_round() {
    let circle: Vec<Vec2> =
        (0..=12).map(|step: u8| Vec2::from_angle((f32::from(step % 12) * 30.0).to_radians())).collect();
    assert_eq!(normal_angles(&open(walls(&circle)))[..3], [[0, 30], [30, 60], [60, 90]]);
}

#[test]
fn an_arc_of_very_fine_steps_is_not_taken_for_a_plane() {
    let point = |step: u16| 20.0 * Vec2::from_angle((f32::from(step) * 0.05).to_radians());
    let angles = normal_angles(&open(walls(&(0..=200).map(point).collect::<Vec<Vec2>>())));
    assert_eq!([angles[0][0], angles[100][0], angles[199][1]], [0, 5, 10]);
}
