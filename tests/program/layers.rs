//! Layers, calibrated cameras, views from all round, and going on after a crash.

use pinhole::glam::{DMat3, DMat4, DVec3};
use serde_json::Value;

use crate::support::{Folder, ON_SWIFTSHADER, TRIANGLE};

/// A square of side 2 round the origin, in the plane y = z. Its normal points up and away from +z.
const RAMP: &str = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 1\nv -1 1 1\no ramp\nf 1 4 3 2\n";
/// At z = 5, looking along −z.
const CAMERA: &str = "--size 40x30 --intrinsics 50,60,21,13.5 --extrinsics 1,0,0,0,0,-1,0,0,0,0,-1,5";

/// The header of a NumPy file, and its values.
fn npy<T>(folder: &Folder, name: &str, from_bytes: fn([u8; 4]) -> T) -> (String, Vec<T>) {
    let bytes = std::fs::read(folder.path(name)).unwrap();
    assert!(bytes.starts_with(b"\x93NUMPY\x01\x00"));
    let (header, values) = bytes[10..].split_at(u16::from_le_bytes([bytes[8], bytes[9]]).into());
    assert!(header.ends_with(b"\n") && (10 + header.len()).is_multiple_of(64));
    (String::from_utf8_lossy(header).into(), values.as_chunks().0.iter().copied().map(from_bytes).collect())
}

fn floats(folder: &Folder, name: &str) -> Vec<f32> {
    npy(folder, name, f32::from_le_bytes).1
}

fn json(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

fn matrix(rows: &Value) -> DMat4 {
    DMat4::from_cols_array_2d(&serde_json::from_value(rows.clone()).unwrap()).transpose()
}

#[test]
fn a_calibrated_camera_sees_what_is_close_by_in_a_long_scene() {
    let folder = Folder::new();
    let road = "v -2 -1 5\nv 2 -1 5\nv 0 -1 -2000\nf 1 2 3\n";
    folder.write("a.obj", format!("{road}v -1 -1 4.75\nv 1 -1 4.75\nv 0 1 4.75\nf 4 5 6\n"));
    folder.expect(0, &format!("pinhole render a.obj -o a.png {CAMERA} --layers depth --backend cpu"));
    assert!(floats(&folder, "a.depth.npy").iter().all(|depth| (depth - 0.25).abs() < 1e-3));
}

#[test]
fn each_pixel_has_what_its_ray_meets() {
    let folder = Folder::new();
    folder.write("ramp.obj", RAMP);
    for backend in ["reference", "cpu", "gpu"] {
        let layers = "--layers depth,normal,face,object";
        folder.expect(0, &format!("pinhole render ramp.obj -o a.png {CAMERA} {layers} --grid --backend {backend}"));
        let (header, depths) = npy(&folder, "a.depth.npy", f32::from_le_bytes);
        assert!(header.starts_with("{'descr': '<f4', 'fortran_order': False, 'shape': (30, 40), }"), "{header}");
        let (header, normals) = npy(&folder, "a.normal.npy", f32::from_le_bytes);
        assert!(header.contains("(30, 40, 3)"));
        let [(header, faces), (_, objects)] =
            ["a.face.npy", "a.object.npy"].map(|name| npy(&folder, name, i32::from_le_bytes));
        assert!(header.contains("'<i4'") && faces == objects);
        for (index, (&depth, normal)) in depths.iter().zip(normals.chunks(3)).enumerate() {
            let (right, down) = (((index % 40) as f32 - 21.0) / 50.0, ((index / 40) as f32 - 13.5) / 60.0);
            // The ray is at y = −down·t and z = 5 − t.
            let t = 5.0 / (1.0 - down);
            let reach = (right * t).abs().max((down * t).abs());
            if reach < 0.99 {
                assert!((depth - t).abs() < 1e-5 && faces[index] == 0, "{backend}: {depth} {t}");
                let wanted = [0.0, -std::f32::consts::FRAC_1_SQRT_2, std::f32::consts::FRAC_1_SQRT_2];
                assert!(normal.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-5), "{normal:?}");
            } else if reach > 1.01 {
                assert_eq!((depth, normal, faces[index]), (0.0, &[0.0; 3][..], -1));
            }
        }
    }
    let camera = json(&folder, "a.camera.json");
    let intrinsics = DMat3::from_cols_array_2d(&serde_json::from_value(camera["intrinsics"].clone()).unwrap());
    assert!(intrinsics.abs_diff_eq(DMat3::from_cols_array(&[50.0, 0.0, 21.0, 0.0, 60.0, 13.5, 0.0, 0.0, 1.0]), 1e-9));
    assert!(matrix(&camera["extrinsics"]).transform_point3(DVec3::ONE).abs_diff_eq(DVec3::new(1.0, -1.0, 4.0), 1e-9));
    let traced = folder.json(&format!("pinhole trace ramp.obj {CAMERA} --pixel 20,10"));
    assert_eq!(traced["layers"]["depth"].as_f64().unwrap() as f32, floats(&folder, "a.depth.npy")[10 * 40 + 20]);
}

#[test]
fn an_adapter_with_a_coarse_grid_still_finds_the_faces() {
    let folder = Folder::new();
    let command = "pinhole render assets/knot.obj --size 200x150 --layers face";
    folder.expect(0, &format!("{ON_SWIFTSHADER} {command} --backend cpu -o a.png && {command} --backend gpu -o b.png"));
    let [ours, theirs] = ["a.face.npy", "b.face.npy"].map(|name| npy(&folder, name, i32::from_le_bytes).1);
    let covered = ours.iter().filter(|&&face| face >= 0).count();
    let differing = ours.iter().zip(&theirs).filter(|(a, b)| a != b).count();
    assert!(differing < covered / 200, "{differing} of {covered}");
}

#[test]
fn a_camera_that_was_written_out_draws_the_same_picture() {
    let folder = Folder::new();
    let command = "pinhole render assets/rocket.obj --size 60x40";
    folder
        .expect(0, &format!("{command} --vpn 1,2,3 --vup 1,1,0 --focal 9 --window -2,3,-2,1 --layers depth -o a.png"));
    let camera = json(&folder, "a.camera.json");
    let [fx, fy, cx, cy] = [[0, 0], [1, 1], [0, 2], [1, 2]].map(|[row, column]| &camera["intrinsics"][row][column]);
    let calibration = format!("--intrinsics {fx},{fy},{cx},{cy} --extrinsics '{}'", camera["extrinsics"]);
    folder.expect(0, &format!("{command} {calibration} --reference a.png"));
    folder.refused(&format!("{command} --extrinsics 1,0,0,0,0,1,0,0,0,0,-1,5 -o b.png"), "no rotation");
}

#[test]
fn exr_and_png_files_hold_the_same_values() {
    let folder = Folder::new();
    let command = "pinhole render assets/rocket.obj --size 40x30 --layers depth,normal,face,object -o a.png";
    folder.expect(0, &format!("for format in npy exr png; do {command} --layer-format $format || exit; done"));
    let [depths, normals] = ["a.depth.npy", "a.normal.npy"].map(|name| floats(&folder, name));
    let [faces, objects] = ["a.face.npy", "a.object.npy"].map(|name| npy(&folder, name, i32::from_le_bytes).1);
    assert!(faces.iter().any(|&face| face > 255));

    let first_channel = |name: &str| -> Vec<f32> {
        let image = exr::prelude::read_first_flat_layer_from_file(folder.path(name)).unwrap();
        image.layer_data.channel_data.list[0].sample_data.values_as_f32().collect()
    };
    assert_eq!(first_channel("a.depth.exr"), depths);
    assert!(first_channel("a.face.exr").into_iter().eq(faces.iter().map(|&face| face as f32)));
    let open = |name: &str| image::open(folder.path(name)).unwrap();
    assert_eq!(open("a.normal.exr").into_rgb32f().into_raw(), normals);

    let camera = json(&folder, "a.camera.json");
    let number = |name: &str| camera[name].as_f64().unwrap() as f32;
    for (level, depth) in open("a.depth.png").into_luma16().iter().zip(&depths) {
        assert!((f32::from(*level) * number("depth_scale") - depth).abs() <= 0.51 * number("depth_scale"));
    }
    for (index, level) in open("a.normal.png").into_rgb16().iter().enumerate() {
        let value = f32::from(*level) * number("normal_scale") + number("normal_offset");
        assert!(if faces[index / 3] < 0 { *level == 0 } else { (value - normals[index]).abs() < 2e-5 });
    }
    let face_of = |&image::Rgb([r, g, b]): &image::Rgb<u8>| i32::from_le_bytes([r, g, b, 0]) - 1;
    assert!(open("a.face.png").into_rgb8().pixels().map(face_of).eq(faces));
    assert!(open("a.object.png").into_luma16().iter().map(|&level| i32::from(level) - 1).eq(objects));
}

#[test]
fn faces_are_numbered_alike_in_every_format() {
    let folder = Folder::new();
    let points = "0 0 0\n1 0 0\n0 1 0\n1 1 0\n";
    let obj: String = points.lines().map(|point| format!("v {point}\n")).collect();
    folder.write("a.obj", obj + "f 1 2\n# a comment\nf 1 2 3\n\nf 2 4 3\n");
    let properties = "property float x\nproperty float y\nproperty float z\n";
    let header = format!("element vertex 4\n{properties}element face 3\nproperty list uchar int vertex_indices\n");
    folder.write("b.ply", format!("ply\nformat ascii 1.0\n{header}end_header\n{points}2 0 1\n3 0 1 2\n3 1 3 2\n"));
    let facet =
        |corners: &[&str]| format!("facet\nouter loop\nvertex {}\nendloop\nendfacet\n", corners.join("\nvertex "));
    let facets = [&["0 0 0"][..], &["0 0 0", "1 0 0", "0 1 0"], &["1 0 0", "1 1 0", "0 1 0"]].map(facet);
    folder.write("c.stl", format!("solid\n{}endsolid\n", facets.concat()));
    folder.expect(0, "pinhole render a.obj b.ply c.stl -o out --size 20 --view front --up y --layers face");
    for stem in ["a", "b", "c"] {
        let faces = npy(&folder, &format!("out/{stem}.face.npy"), i32::from_le_bytes).1;
        assert_eq!([faces[0], faces[15 * 20 + 4], faces[4 * 20 + 15]], [-1, 1, 2], "{stem}");
    }
}

#[test]
fn every_frame_of_a_turntable_has_layers() {
    let folder = Folder::new();
    let command = "pinhole render assets/rocket.obj --size 30x20 --turntable 2 --layers depth";
    folder.expect(0, &format!("{command} -o frames && mkdir one && {command} -o one/spin.png"));
    assert_eq!(folder.names_in("frames")[..3], ["0000.camera.json", "0000.depth.npy", "0000.png"]);
    assert_eq!(folder.names_in("one")[2..], ["spin.0001.camera.json", "spin.0001.depth.npy", "spin.png"]);
    assert_eq!(floats(&folder, "frames/0001.depth.npy"), floats(&folder, "one/spin.0001.depth.npy"));
    assert_ne!(folder.read("frames/0000.camera.json"), folder.read("frames/0001.camera.json"));
}

#[test]
fn no_layer_replaces_a_texture_or_another_picture() {
    let folder = Folder::new();
    folder.write("wood.obj", format!("mtllib wood.mtl\nusemtl wood\n{TRIANGLE}"));
    folder.write("wood.mtl", "newmtl wood\nmap_Kd wood.normal.png\n");
    folder.expect(0, "pinhole render --built-in --size 8 -o wood.normal.png; cp wood.normal.png kept.png");
    let flags = "--size 8 --layers normal --layer-format png";
    folder.refused(&format!("pinhole render wood.obj -o wood.png {flags}"), "one of the model's own files");
    folder.write("other/wood.obj", TRIANGLE);
    folder.refused(&format!("pinhole render other -o . {flags}"), "names it as a texture");
    folder.write("other/wood.normal.obj", TRIANGLE);
    folder.refused(&format!("pinhole render other -o out {flags}"), "both a layer and another model's picture");
    folder.refused(&format!("pinhole render wood.obj -o - {flags}"), "stdout");
    assert_eq!(folder.picture("wood.normal.png"), folder.picture("kept.png"));
}

#[test]
fn views_in_a_folder_are_spread_evenly_and_have_their_cameras() {
    let folder = Folder::new();
    folder.write("ramp.obj", RAMP);
    folder.expect(0, "pinhole render ramp.obj --views 12 --size 32x24 --layers depth -o out");
    let transforms = json(&folder, "out/transforms.json");
    let number = |name: &str| transforms[name].as_f64().unwrap();
    assert!(((number("camera_angle_x") / 2.0).tan() * number("fl_x") - 16.0).abs() < 1e-9);
    let mut eyes: Vec<DVec3> = Vec::new();
    for frame in transforms["frames"].as_array().unwrap() {
        let (world_from_eye, name) = (matrix(&frame["transform_matrix"]), frame["file_path"].as_str().unwrap());
        assert_eq!(folder.picture(&format!("out/{name}")).size(), [32, 24]);
        eyes.push(world_from_eye.w_axis.truncate());
        let depths = floats(&folder, &format!("out/{}", name.replace("png", "depth.npy")));
        for (index, &depth) in depths.iter().enumerate().filter(|(_, depth)| **depth > 0.0) {
            let (x, y) = ((index % 32) as f64 + 0.5, (index / 32) as f64 + 0.5);
            let ray = DVec3::new((x - number("cx")) / number("fl_x"), (number("cy") - y) / number("fl_y"), -1.0);
            let point = world_from_eye.transform_point3(ray * f64::from(depth));
            assert!((point.y - point.z).abs() < 1e-3 && point.abs().max_element() < 1.1, "{name}: {point}");
        }
    }
    assert!(eyes.len() == 12 && eyes.iter().all(|eye| (eye.length() - eyes[0].length()).abs() < 1e-9));
    assert!(eyes.iter().sum::<DVec3>().length() < 0.5 * eyes[0].length());
    assert!((1..12).all(|later| eyes[..later].iter().all(|eye| eye.angle_between(eyes[later]).to_degrees() > 45.0)));
}

#[test]
fn a_sheet_holds_the_views_and_as_a_golden_sees_every_side() {
    let folder = Folder::new();
    let command = "pinhole render assets/rocket.obj --views front,top,back --size 30x20";
    folder.expect(0, &format!("{command} --layers depth -o each && {command} --layers depth -o sheet.png"));
    let (sheet, depths) = (folder.picture("sheet.png"), floats(&folder, "sheet.depth.npy"));
    assert_eq!(sheet.size(), [60, 40]);
    let cameras = json(&folder, "sheet.camera.json");
    for (index, [left, top]) in [[0, 0], [30, 0], [0, 20]].into_iter().enumerate() {
        assert_eq!(cameras["views"][index]["corner"], serde_json::json!([left, top]));
        assert_eq!(
            cameras["views"][index]["extrinsics"],
            json(&folder, &format!("each/000{index}.camera.json"))["extrinsics"]
        );
        let on_sheet = (0..600).map(|pixel| (top + pixel / 30) * 60 + left + pixel % 30);
        let own = folder.picture(&format!("each/000{index}.png"));
        assert!(on_sheet.clone().map(|pixel| &sheet.pixels()[pixel]).eq(own.pixels()));
        assert!(on_sheet.map(|pixel| depths[pixel]).eq(floats(&folder, &format!("each/000{index}.depth.npy"))));
    }

    let model = |color: &str| {
        format!("{TRIANGLE}v 0.2 0.2 -0.1 {color}\nv 0.6 0.2 -0.1 {color}\nv 0.2 0.6 -0.1 {color}\nf 4 5 6\n")
    };
    let test = |views: &str| format!("pinhole render m.obj --size 40 --views {views} --reference {views}.png");
    folder.write("m.obj", model("1 0 0"));
    folder.expect(0, &format!("{} --update && {} --update", test("front"), test("front,back")));
    folder.write("m.obj", model("0 0 1"));
    folder.expect(0, &test("front"));
    folder.expect(1, &test("front,back"));
    for panes in ["--observer", "--side-by-side", "--shadows --observe-light 0"] {
        folder.refused(&format!("pinhole render m.obj --views 2 {panes} -o a.png"), "of one pane each");
    }
    folder.refused("pinhole render m.obj --views 10000 -o large.png", "the sheet is too large");
    folder.refused("pinhole render m.obj --views front,side -o a.png", "or some of front,back");
}

#[test]
fn a_batch_gives_each_model_a_folder_of_views_or_a_sheet() {
    let folder = Folder::new();
    folder.write("in/a.b.obj", TRIANGLE);
    folder.write("in/c.obj", TRIANGLE);
    folder.expect(
        0,
        "pinhole render in --views 2 --size 16 -o each && pinhole render in --views 2 --size 16 -o sheets --sheet",
    );
    assert_eq!(folder.names_in("each/a.b"), ["0000.png", "0001.png", "transforms.json"]);
    assert_eq!(folder.picture("sheets/c.png").size(), [32, 16]);
    folder.expect(0, "pinhole render in --views 2 --size 16 --reference sheets");
}

#[test]
fn skip_existing_draws_only_what_is_missing() {
    let folder = Folder::new();
    for name in ["a", "b", "c", "d"] {
        folder.write(&format!("in/{name}.obj"), TRIANGLE);
    }
    let command = "pinhole render in -o out --layers depth --skip-existing";
    folder.expect(0, &format!("{command} --size 8 && rm out/b.png out/c.depth.npy && : > out/d.png"));
    folder.write("in/a.obj", "v this would be an error if it were read\n");
    folder.expect(0, &format!("{command} --size 9"));
    assert_eq!(["a", "b", "c", "d"].map(|name| folder.picture(&format!("out/{name}.png")).size()[0]), [8, 9, 9, 9]);

    let command = "pinhole render in/b.obj -o views --views 3 --skip-existing";
    folder.expect(0, &format!("{command} --size 8 && rm views/0001.png views/transforms.json && {command} --size 9"));
    assert_eq!([0, 1, 2].map(|index| folder.picture(&format!("views/000{index}.png")).size()[0]), [8, 9, 8]);
    assert_eq!(json(&folder, "views/transforms.json")["frames"].as_array().unwrap().len(), 3);

    // A folder in the place of the second picture stops the first run.
    let command = "pinhole render in/b.obj -o stopped --size 8 --skip-existing";
    folder.expect(2, &format!("mkdir -p stopped/0001.png && {command} --views 3"));
    folder.refused(&format!("rmdir stopped/0001.png && {command} --views 4"), "it has other cameras");
}
