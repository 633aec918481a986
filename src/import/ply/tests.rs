//! Quirks beyond those in `tests/mesh-cases`, and refusals.

use crate::scene::{Mesh, Numbering, Part, Slot};
use crate::testing::open_files;
use crate::{Loader, Scene, VertexColors};

const FORMATS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];
const VERTICES: &str = "element vertex 4; float x; float y; float z";
const CORNERS: &str = "0 0 0; 2 0 0; 2 2 0; 0 2 0";
const FACES: &str = "element face 2; list uchar int vertex_indices";

/// Lines are given with `;` between, and the word `property` is left out. The body is written by the header's types.
fn file(format: &str, header: &str, body: &str) -> Vec<u8> {
    let lines: Vec<Vec<&str>> = header.split(';').map(|line: &str| line.split_whitespace().collect()).collect();
    let mut text = format!("ply\nformat {format} 1.0\n");
    let mut records: Vec<Vec<&[&str]>> = Vec::new();
    let mut first_of_element = 0;
    for line in &lines {
        match line[..] {
            ["element", _, count] => {
                first_of_element = records.len();
                records.resize(records.len() + count.parse::<usize>().unwrap().min(10_000), Vec::new());
            }
            ["comment", ..] => {}
            _ => {
                text += "property ";
                records[first_of_element..].iter_mut().for_each(|record: &mut Vec<&[&str]>| record.push(line));
            }
        }
        text += &(line.join(" ") + "\n");
    }
    let mut bytes = (text + "end_header\n").into_bytes();
    if format == "ascii" {
        return [bytes, (body.replace(';', "\n") + "\n").into_bytes()].concat();
    }
    for (record, properties) in body.split(';').zip(records) {
        let mut numbers = record.split_whitespace().map(|word: &str| word.parse::<f64>().unwrap());
        let mut write =
            |scalar: &str| numbers.next().inspect(|&number: &f64| bytes.extend(encoded(number, scalar, format)));
        for property in properties {
            match *property {
                ["list", length, item, _] => {
                    (0..write(length).unwrap_or(0.0).min(99.0) as u32).for_each(|_| _ = write(item))
                }
                _ => _ = write(property[0]),
            }
        }
    }
    bytes
}

fn encoded(number: f64, scalar: &str, format: &str) -> Vec<u8> {
    let whole = (number as i64).to_le_bytes();
    let mut bytes = match scalar {
        "float" => (number as f32).to_le_bytes().to_vec(),
        "double" => number.to_le_bytes().to_vec(),
        "char" | "uchar" => whole[..1].to_vec(),
        "short" | "ushort" => whole[..2].to_vec(),
        "int" | "uint" => whole[..4].to_vec(),
        _ => whole.to_vec(),
    };
    if format == "binary_big_endian" {
        bytes.reverse();
    }
    bytes
}

fn square(format: &str) -> Vec<u8> {
    file(format, &format!("{VERTICES}; {FACES}"), &format!("{CORNERS}; 3 0 1 2; 3 0 2 3"))
}

fn open(bytes: &[u8]) -> Scene {
    Loader { vertex_colors: VertexColors::Linear, ..Loader::default() }.open_bytes("scan.ply", bytes).unwrap()
}

fn refusal(bytes: &[u8]) -> String {
    Scene::from_bytes("scan.ply", bytes).unwrap_err().to_string()
}

fn mesh(scene: &Scene) -> &Mesh {
    scene.meshes()[0]
}

fn warnings(scene: &Scene) -> String {
    scene.warnings().iter().map(ToString::to_string).collect::<Vec<String>>().join("\n")
}

#[track_caller]
fn assert_is_the_square(bytes: &[u8], warning: &str) {
    let (scene, plain) = (open(bytes), open(&square("ascii")));
    assert_eq!((&mesh(&scene).positions, &mesh(&scene).triangles), (&mesh(&plain).positions, &mesh(&plain).triangles));
    assert_eq!(scene.warnings().len(), usize::from(!warning.is_empty()), "{}", warnings(&scene));
    assert!(warnings(&scene).contains(warning), "{}", warnings(&scene));
}

#[test]
fn any_type_order_and_unknown_list_is_read_in_every_format() {
    for format in FORMATS {
        for scalar in ["char", "uchar", "short", "ushort", "int", "uint", "int64", "uint64", "float", "double"] {
            let header = format!(
                "element face 2; short flags; list {scalar} {scalar} vertex_indices; list uchar double other; \
                 element camera 1; float x; element vertex 4; {scalar} z; list int char near; {scalar} y; {scalar} x"
            );
            let body = "7 3 0 1 2 0; 7 3 0 2 3 2 9 9; 5; 0 0 0 0; 0 1 8 0 2; 0 1 8 2 2; 0 2 8 8 2 0";
            assert_is_the_square(&file(format, &header, body), "");
        }
    }
}

#[test]
fn a_binary_body_may_start_with_the_bytes_of_a_line_ending() {
    let (header, body) = ("element junk 1; uchar a; uchar b", "13 10");
    for ending in ["\n", "\r\n", "\r"] {
        let bytes = file(
            FORMATS[1],
            &format!("{header}; {VERTICES}; {FACES}"),
            &format!("{body}; {CORNERS}; 3 0 1 2; 3 0 2 3"),
        );
        let (head, rest) = bytes.split_at(bytes.iter().position(|&byte: &u8| byte == 13).unwrap());
        assert_is_the_square(&[str::from_utf8(head).unwrap().replace('\n', ending).as_bytes(), rest].concat(), "");
    }
}

#[test]
fn text_is_read_however_it_is_broken_into_lines() {
    let plain = String::from_utf8(square("ascii")).unwrap();
    let (header, body) = plain.split_at(plain.find("0 0 0").unwrap());
    for body in [body.replace('\n', " "), body.replace(' ', "\n"), body.replace('\n', "\n\n"), body.replace('\n', "\r")]
    {
        assert_is_the_square(format!("{header}{body}").as_bytes(), "");
    }
    assert_is_the_square(plain.to_uppercase().as_bytes(), "");
    assert_is_the_square(plain.replace(' ', "\u{a0}").as_bytes(), "");
    assert_is_the_square(
        &format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>(),
        "",
    );
    assert_is_the_square(plain.replace("ply\n", "ply\ncomment C:\\scans\\\n").as_bytes(), "");
    assert_is_the_square(plain.replace("2 2 0", "2,0 2,0 0").as_bytes(), "scan.ply:12: commas");
    assert_is_the_square(plain.replace("2 2 0", "2 2 0 255").as_bytes(), "scan.ply:12: a line has more values");
    assert_is_the_square(format!("{plain}3 1 2 3\n").as_bytes(), "scan.ply:16: the file goes on");
    assert_eq!(mesh(&open(plain.as_bytes())).triangle_lines, [14, 15]);
}

#[test]
fn records_carry_on_across_batches_and_chunks() {
    // 9,000 faces of 17 or 21 bytes are more than two batches, and more than one chunk.
    let face = |index: usize| if index % 1000 == 999 { "4 0 1 2 3 0" } else { "3 0 1 2 0" };
    let body = format!("{CORNERS}; {}", (0..9000).map(face).collect::<Vec<&str>>().join(";"));
    for format in FORMATS {
        let scene = open(&file(format, &format!("{VERTICES}; {}; int flags", FACES.replace('2', "9000")), &body));
        let last_origin = if format == "ascii" { 9014 } else { 9000 };
        assert_eq!((scene.triangles(), mesh(&scene).triangle_lines.last()), (9009, Some(&last_origin)));
    }
}

#[test]
fn each_type_of_colour_keeps_its_middle_value() {
    for (scalar, middle, full, is_guess) in [
        ("uchar", 51.0, 255.0, false),
        ("char", 25.0, 127.0, false),
        ("char", -103.0, -1.0, true),
        ("ushort", 13_107.0, 65_535.0, false),
        ("ushort", 51.0, 255.0, true),
        ("short", 6553.0, 32_767.0, false),
        ("int", 51.0, 255.0, false),
        ("uint", 13_107.0, 65_535.0, true),
        ("float", 0.2, 1.0, false),
        ("double", 51.0, 255.0, true),
    ] {
        let header =
            format!("element vertex 1; float x; float y; float z; {scalar} red; {scalar} green; {scalar} blue");
        let scene = open(&file(FORMATS[1], &header, &format!("0 0 0 {middle} {full} 0")));
        let ([red, rest @ ..], expected) = (mesh(&scene).colors[0], if middle < 0.0 { 0.6 } else { 0.2 });
        assert!((red - expected).abs() < 0.004 && rest == [1.0, 0.0, 1.0], "{scalar} {middle}: {red} {rest:?}");
        assert_eq!(scene.warnings().len(), usize::from(is_guess), "{scalar} {middle}");
    }
}

#[test]
fn the_colours_that_vary_are_the_ones_that_are_meant() {
    let first_color = |vertex: [&str; 2], face: [&str; 2]| {
        let rgb = "uchar red; uchar green; uchar blue";
        let [a, b] = vertex;
        let body = format!("0 0 0 {a}; 2 0 0 {b}; 2 2 0 {b}; 0 2 0 {b}; 3 0 1 2 {}; 3 0 2 3 {}", face[0], face[1]);
        mesh(&open(&file("ascii", &format!("{VERTICES}; {rgb}; {FACES}; {rgb}"), &body))).colors.first().copied()
    };
    let (red, blue, white, black) = ("255 0 0", "0 0 255", "255 255 255", "0 0 0");
    assert_eq!(first_color([red, white], [blue, white]), Some([1.0, 0.0, 0.0, 1.0]));
    assert_eq!(first_color([white, white], [blue, red]), Some([0.0, 0.0, 1.0, 1.0]));
    assert_eq!(first_color([black, black], [black, black]), None);
}

#[test]
fn textures_go_by_uvs_on_vertices_or_faces() {
    let png = |side: u32| {
        crate::Picture::from_pixels([side; 2], vec![[255; 4]; side.pow(2) as usize]).unwrap().to_png().unwrap()
    };
    let open = |header: &str, body: &str| {
        let ply =
            file(FORMATS[1], &format!("comment TextureFile one.png; comment TextureFile two.png; {header}"), body);
        open_files(&[("scan.ply", &ply), ("one.png", &png(1)), ("two.png", &png(2))]).unwrap()
    };
    let sides = |scene: &Scene| {
        let side = |part: &Part| Some(part.material.maps[Slot::Color].as_ref()?.texture.levels[0].size[0]);
        mesh(scene)
            .triangles
            .iter()
            .zip(0..)
            .map(|(_, index)| side(mesh(scene).owner(index).0))
            .collect::<Vec<Option<u32>>>()
    };
    let on_vertices = open(
        &format!("{VERTICES}; float s; float t; {FACES}"),
        "0 0 0 0 0; 2 0 0 1 0; 2 2 0 1 0.5; 0 2 0 0 0.5; 3 0 1 2; 3 0 2 3",
    );
    assert_eq!((sides(&on_vertices), mesh(&on_vertices).uvs[2]), (vec![Some(1); 2], [1.0, 0.5]));

    let header = format!("{VERTICES}; {FACES}; list uchar float texcoord; int texnumber");
    let on_faces = open(&header, &format!("{CORNERS}; 3 0 1 2 0 0; 3 0 2 3 6 0 0 1 0.5 0 0.5 1"));
    assert_eq!(sides(&on_faces), [None, Some(2)]);
    assert_eq!(
        mesh(&on_faces).triangles[1].map(|vertex: u32| mesh(&on_faces).uvs[vertex as usize][1]),
        [0.0, 0.5, 0.5]
    );

    let with_uvs = file("ascii", &header, &format!("{CORNERS}; 3 0 1 2 6 0 0 1 0 1 1 0; 3 0 2 3 0 0"));
    let mut photo = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(3, 3).write_to(&mut photo, image::ImageFormat::Png).unwrap();
    let beside_its_picture = open_files(&[("scan.ply", &with_uvs), ("scan.png", photo.get_ref())]).unwrap();
    // A mesh's triangles are in the order of their materials, so the face on line 16 comes last.
    assert_eq!(sides(&beside_its_picture), [None, Some(3)]);
    assert_eq!(mesh(&beside_its_picture).triangle_lines, [17, 16]);

    let without_picture = file(
        "ascii",
        &format!("comment TextureFile gone.png; {header}"),
        &format!("{CORNERS}; 3 0 1 2 6 0 0 1 0 1 1 0; 3 0 2 3 0 0"),
    );
    assert_is_the_square(&without_picture, "scan.ply:3: the texture `gone.png` is missing");
}

#[test]
fn strips_edges_and_bare_vertices_are_drawn() {
    let counts = |header: &str, body: &str| {
        let scene = open(&file(FORMATS[2], &format!("{VERTICES}; {header}"), &format!("{CORNERS}; {body}")));
        ([scene.triangles(), scene.lines(), scene.points()], mesh(&scene).numbering, scene.warnings().len())
    };
    let strips = "element tristrips 1; list int uint vertex_indices";
    assert_eq!(counts(strips, "9 0 1 1 1 3 2 4294967295 0 1"), ([1, 0, 0], Numbering::Elements("face"), 0));
    let edges = "element edge 2; int vertex1; int vertex2";
    assert_eq!(counts(edges, "0 1; 1 2"), ([0, 2, 0], Numbering::Elements("edge"), 0));
    assert_eq!(
        counts(&format!("{FACES}; {edges}"), "3 0 1 2; 2 0 1; 0 1; 1 2"),
        ([1, 0, 0], Numbering::Elements("face"), 2)
    );
    assert_eq!(counts(&FACES.replace('2', "0"), ""), ([0, 0, 4], Numbering::Elements("vertex"), 0));
}

#[test]
fn faults_are_refused_with_their_place() {
    let plain = String::from_utf8(square("ascii")).unwrap();
    for (old, new, expected) in [
        ("ascii", "morse", "scan.ply:2: the format `morse` is not"),
        ("vertex 4", "vertex -4", "scan.ply:3: `-4` is not a count"),
        ("vertex 4", "vertex 99999999999", "scan.ply:3: a count of 99999999999 is over the limit"),
        ("float y", "real y", "scan.ply:5: `real` is not a PLY type"),
        ("float y", "float w", "scan.ply:3: the vertices do not have all of x, y and z"),
        ("end_header", "", "scan.ply: there is no `end_header`"),
        ("2 2 0", "2 two 0", "scan.ply:12: `two` is not a number"),
        ("2 2 0", "2 2", "scan.ply:12: `vertex` 3 has fewer values"),
        ("3 0 2 3", "3 0 2 4", "scan.ply:15: `face` 2: there is no vertex 4; the file has 4, from 0"),
        ("3 0 2 3", "3 0 2 -1", "scan.ply:15: `face` 2: there is no vertex -1"),
        ("3 0 2 3", "-3 0 2 3", "scan.ply:15: a list cannot have -3 values"),
        ("3 0 2 3", "3 0 2", "scan.ply:15: the file ends in the middle of `face` 2 of the 2 in its header"),
        ("face 2", "face 20", "scan.ply:15: the file ends before `face` 3 of the 20 in its header: it is cut off"),
    ] {
        let found = refusal(plain.replace(old, new).as_bytes());
        assert!(found.starts_with(expected), "{found}");
    }
    let binary = square(FORMATS[1]);
    assert!(
        refusal(&binary[..binary.len() - 30]).starts_with("scan.ply: the file ends in the middle of `vertex` 4 of")
    );
    assert!(refusal(&binary[..binary.len() - 26]).starts_with("scan.ply: the file ends before `face` 1 of"));
}

#[test]
fn no_count_allocates_more_than_the_file_holds() {
    for format in FORMATS {
        let lying_counts = format!("{VERTICES}; {FACES}").replace('4', "29000000").replace("face 2", "face 29000000");
        let lying_list = format!("{VERTICES}; element face 1; list uint double vertex_indices");
        for bytes in
            [file(format, &lying_counts, CORNERS), file(format, &lying_list, &format!("{CORNERS}; 29000000 0 1 2"))]
        {
            let allocated = allocation_counter::measure(|| assert!(refusal(&bytes).contains("cut off")));
            assert!(allocated.bytes_max < 4 << 20, "{allocated:?}");
        }
        let empty_records = file(format, &format!("{VERTICES}; element nothing 18446744073709551615"), CORNERS);
        assert_eq!(open(&empty_records).points(), 4);
    }
}
