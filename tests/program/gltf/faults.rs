//! Files that are cut off, lie, or leave something to be guessed.

use base64::prelude::{BASE64_STANDARD, Engine};
use pinhole::{Loader, Scene, Shading};
use serde_json::Value;

use super::cases::{FLAG, bytes, edited, edited_text, front, letters, open_bytes, pixels, warnings};

const PRIMITIVE: &str = "/meshes/0/primitives/0";
const HUGE: &str = "4000000000";

#[track_caller]
fn assert_refused(result: pinhole::Result<Scene>, expected: &str) {
    let message = result.err().map(|error: pinhole::Error| error.to_string()).unwrap_or_default();
    assert!(message.contains("model.gltf") && message.contains(expected), "`{message}` does not say `{expected}`");
}

#[test]
fn a_fault_that_leaves_nothing_to_draw_is_an_error_with_its_place_and_cause() {
    let mode = format!("{PRIMITIVE}/mode");
    for (pointer, value, expected) in [
        ("/asset/version", r#""1.0""#, "only version 2 is read"),
        ("/meshes/0/primitives", "[]", "nothing to draw"),
        ("/nodes/0/mesh", "1", "nodes[0]: there is no meshes[1]"),
        (&mode, "7", "meshes[0].primitives[0]: 7 is not a mode"),
        ("/accessors/0/count", "-4", "POSITION: accessors[0]: count: `-4` is not a whole number"),
        ("/accessors/0/count", "-1", "POSITION: accessors[0]: it has no count"),
        ("/accessors/0/count", "1", "indices: accessors[3]: it names vertex 3, and there are 1"),
        ("/accessors/0/type", r#""VEC2""#, "POSITION: accessors[0]: its type is `VEC2`, where VEC3 or VEC4 is needed"),
        ("/accessors/0/componentType", "5127", "accessors[0]: 5127 is not a componentType"),
        ("/accessors/0/byteOffset", "[]", "accessors[0]: byteOffset: `[]` is not a whole number"),
        ("/accessors/0/bufferView", "-1", "accessors[0]: it has no bufferView"),
        (
            "/accessors/3/count",
            "7",
            "accessors[3]: its 7 elements need 14 bytes from byte 0, and bufferViews[3] has 12",
        ),
        ("/bufferViews/3/byteOffset", "132", "need 12 bytes from byte 0, and bufferViews[3] has 8"),
        ("/bufferViews/3/byteOffset", "144", "bufferViews[3]: it begins at byte 144, past the 140 of buffers[0]"),
        ("/buffers/0/uri", r#""data:;base64,AAAA""#, "buffers[0]: it is cut off"),
        ("/buffers/0/uri", "null", "buffers[0]: it has no uri"),
        ("/buffers/0/uri", r#""data:;base64,!!""#, "buffers[0]: its data URI is not base64"),
        ("/buffers/0/uri", r#""gone.bin""#, "gone.bin is missing"),
        ("/buffers/0/uri", r#"".""#, "not a regular file"),
    ] {
        assert_refused(edited("plain.gltf", &[(pointer, value)]), expected);
    }
    for (name, pointer, value, expected) in [
        ("sparse.gltf", "/accessors/0/count", "3", "accessors[0]: sparse: it replaces element 3"),
        ("draco.gltf", "/bufferViews/0/byteLength", "60", "Draco: bufferViews[0]: cannot be decoded"),
    ] {
        assert_refused(edited(name, &[(pointer, value)]), expected);
    }
    assert_refused(open_bytes(br#"{"name": "a package"}"#), "this is JSON, but not glTF 2.0");
}

/// The edited file must give one warning, and draw as the file that has the `twin` edits.
#[track_caller]
fn assert_costs(name: &str, fault: (&str, &str), warning: &str, twin: &[(&str, &str)]) {
    let [scene, twin] = [&[fault], twin].map(|edits: &[(&str, &str)]| edited(name, edits).expect(warning));
    let found = warnings(&scene);
    assert!(matches!(&found[..], [only] if only.contains(warning)), "{fault:?}: {found:?}");
    let mut view = front(Shading::Phong);
    (view.play, view.time) = ((!scene.animations().is_empty()).then(|| "0".into()), 0.5);
    assert_eq!(pixels(&scene, &view), pixels(&twin, &view), "{fault:?}");
}

#[test]
fn a_faulty_value_costs_only_itself() {
    let factor = "/materials/0/pbrMetallicRoughness/baseColorFactor";
    let rows = "[1,0,0,1, 0,1,0,0, 0,0,1,0, 0,0,0,1]";
    for (pointer, value, warning, twin) in [
        ("/nodes/0/translation", "[1, null, 0]", "nodes[0].translation: `null` is not a number", "[1, 0, 0]"),
        ("/nodes/0/scale", "[2, 2]", "nodes[0].scale: it has 2 numbers, where 3 are needed", "[1, 1, 1]"),
        ("/nodes/0/matrix", rows, "nodes[0]: its matrix is not affine", "[]"),
        ("/nodes/0/translation", "[3.4e38, 0, 0]", "nodes[0]: its transform has a number past", "[0, 0, 0]"),
        ("/nodes/0/scale", "[1, 1e18, 1]", "nodes[0]: its transform has a number past ±1e15", "[1, 1, 1]"),
        ("/nodes/0/children", "[1]", "nodes[0].children: there is no nodes[1]", "[]"),
        ("/nodes/0/children", "[0]", "nodes[0].children: nodes[0] closes a cycle", "[]"),
        ("/scenes/0/nodes", "[7, 0]", "scenes[0]: there is no nodes[7]", "[0]"),
        ("/scene", "3", "scene: there is no scenes[3]; the list has 1", "0"),
        ("/asset/minVersion", r#""2.1""#, "asset.minVersion: it needs glTF `2.1`", r#""2.0""#),
        (factor, r#"[0, 1, 0, "NaN"]"#, "materials[0].pbrMetallicRoughness.baseColorFactor: `NaN`", "[0, 1, 0, 1]"),
        (factor, "[0]", "baseColorFactor: a colour has 3 or 4 numbers, not 1", "[1, 1, 1, 1]"),
        ("/materials/0/alphaMode", r#""GLASS""#, "materials[0]: `GLASS` is not an alphaMode", r#""OPAQUE""#),
        ("/materials/0/normalTexture", r#"{"index": 5}"#, "materials[0]: there is no textures[5]", "{}"),
        ("/materials/0", "4", "materials[0]: `4` is not an object", "{}"),
        ("/textures/0/sampler", "9", "textures[0]: there is no samplers[9]", "-1"),
        ("/textures/0/source", "1", "there is no images[1]", "-1"),
        ("/meshes/0/primitives/0/material", "2", "meshes[0].primitives[0]: there is no materials[2]", "-1"),
    ] {
        assert_costs("plain.gltf", (pointer, value), warning, &[(pointer, twin)]);
    }
}

#[test]
fn a_faulty_accessor_costs_only_what_reads_it() {
    let [uvs, normals] = ["TEXCOORD_0", "NORMAL"].map(|name: &str| format!("{PRIMITIVE}/attributes/{name}"));
    let short = "TEXCOORD_0: accessors[1]: it has 3 elements, and POSITION has 4; the attribute is left out";
    assert_costs("plain.gltf", ("/accessors/1/count", "3"), short, &[(&uvs, "null")]);
    assert_costs("plain.gltf", (&normals, "40"), "NORMAL: there is no accessors[40]", &[(&normals, "null")]);
    assert_costs("plain.gltf", ("/bufferViews/2", "{}"), "bufferViews[2]: it has no buffer", &[(&normals, "null")]);
    assert_costs("plain.gltf", ("/accessors/0/count", "3"), "names vertex 3", &[("/accessors/3/count", "3")]);

    assert_costs("plain.gltf", ("/bufferViews/0/byteStride", "4"), "bufferViews[0]: its byteStride of 4", &[]);
    assert_costs("plain.gltf", ("/bufferViews/3/byteStride", "12"), "they are taken as packed", &[]);

    let (good, bad) = (r#"{"attributes": {"POSITION": 0}, "indices": 3}"#, r#"{"attributes": {"POSITION": 1}}"#);
    let [three, one] = [format!("[{bad}, {good}, {bad}]"), format!("[{good}]")];
    let primitives = "/meshes/0/primitives";
    assert_costs("plain.gltf", (primitives, &three), "primitives[0]: POSITION: accessors[1]", &[(primitives, &one)]);

    let (draco, stream) = (format!("{PRIMITIVE}/extensions"), r#"{"bufferView": 0, "attributes": {"POSITION": 0}}"#);
    let undecodable = format!(r#"{{"KHR_draco_mesh_compression": {stream}}}"#);
    assert_costs("plain.gltf", (&draco, &undecodable), "its uncompressed fallback is drawn", &[]);

    let scene = edited("gpu-instancing.gltf", &[("/accessors/3/count", "1")]).unwrap();
    assert!(warnings(&scene)[0].contains("EXT_mesh_gpu_instancing: its accessors' counts differ"));
}

#[test]
fn a_faulty_skin_morph_or_channel_costs_only_itself() {
    let moved_back = |edit: (&str, &str)| edited_text("skin.gltf", &[edit, ("/nodes/0/translation", "null")]);
    for (pointer, value, warning) in [
        ("/skins/0/joints", "[1, 2, 1]", "skins[0]: joints[2]: its inverse bind matrix is missing"),
        ("/skins/0/joints", "[-1, 9]", "nodes[0]: skins[0]: none of its joints is sound; the skin is left out"),
        ("/nodes/0/skin", "3", "there is no skins[3]"),
        ("/meshes/0/primitives/0/attributes/WEIGHTS_0", "-1", "it has JOINTS_0, but no WEIGHTS_0"),
    ] {
        let scene = open_bytes(moved_back((pointer, value)).as_bytes()).unwrap();
        assert!(matches!(&warnings(&scene)[..], [only] if only.contains(warning)), "{:?}", warnings(&scene));
        assert_eq!(letters(&scene), FLAG);
    }
    assert_costs(
        "morph.gltf",
        ("/nodes/0/weights", "[1e20]"),
        "a morph weight of 1e20",
        &[("/nodes/0/weights", "[0]")],
    );
    assert_costs("skin.gltf", ("/skins/0/joints", "[1, 2, 1]"), "joints[2]: its inverse bind matrix", &[]);
    let [no_view, no_matrices] = [("/accessors/8/bufferView", "-1"), ("/skins/0/inverseBindMatrices", "-1")]
        .map(|edit| letters(&edited("skin.gltf", &[edit]).unwrap()));
    assert_eq!(no_view, no_matrices);
    let target = "/meshes/0/primitives/0/targets/0/POSITION";
    assert_costs("morph.gltf", (target, "2"), "targets[0]: POSITION: accessors[2]: its type", &[(target, "null")]);
    for (pointer, value, warning) in [
        ("/accessors/9/count", "1", "animations[0].channels[0]: samplers[0]: accessors[9]: it has 3 numbers"),
        (
            "/accessors/10",
            r#"{"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 2, "type": "SCALAR"}"#,
            "run backwards",
        ),
        ("/animations/0/samplers/0/input", "-1", "samplers[0]: it has no input"),
        ("/animations/0/channels/0/target/node", "9", "animations[0].channels[0]: there is no nodes[9]"),
    ] {
        assert_costs("skin.gltf", (pointer, value), warning, &[("/animations/0/channels", "[]")]);
    }
}

/// The JSON for the URI of a case's buffer, with these floats written over it from byte `start` on.
fn buffer_with(name: &str, start: usize, numbers: &[f32]) -> String {
    let json: Value = serde_json::from_slice(&bytes(name)).unwrap();
    let (kind, data) = json["buffers"][0]["uri"].as_str().unwrap().split_once(',').unwrap();
    let mut buffer = BASE64_STANDARD.decode(data).unwrap();
    let written: Vec<u8> = numbers.iter().flat_map(|number: &f32| number.to_le_bytes()).collect();
    buffer[start..start + written.len()].copy_from_slice(&written);
    format!(r#""{kind},{}""#, BASE64_STANDARD.encode(buffer))
}

#[test]
fn a_vast_offset_costs_only_its_morph_target() {
    // The first target's offsets begin at byte 92.
    let uri = buffer_with("morph.gltf", 92, &[f32::MAX]);
    let twin = [("/meshes/0/primitives/0/targets/0/POSITION", "null")];
    assert_costs("morph.gltf", ("/buffers/0/uri", &uri), "accessors[3]: element 0 has 3.4", &twin);
}

/// The file must draw the flag, and give one warning.
#[track_caller]
fn assert_flag_with(result: pinhole::Result<Scene>, warning: &str) {
    let scene = result.expect(warning);
    assert!(matches!(&warnings(&scene)[..], [only] if only.contains(warning)), "{:?}", warnings(&scene));
    assert_eq!(letters(&scene), FLAG, "{warning}");
}

fn first_scene_of(text: &str) -> pinhole::Result<Scene> {
    let mut loader = Loader::default();
    loader.scene = Some("0".into());
    loader.open_bytes("model.gltf", text.as_bytes())
}

#[test]
fn an_empty_scene_gives_way_to_all_the_nodes_unless_it_was_chosen() {
    for (roots, error) in [("[]", "nothing to draw"), ("[4]", "scenes[0]: there is no nodes[4]")] {
        let text = edited_text("plain.gltf", &[("/scenes/0/nodes", roots)]);
        assert_flag_with(open_bytes(text.as_bytes()), "it has no scene with a mesh, so all its nodes are drawn");
        assert_refused(first_scene_of(&text), error);
    }
}

#[test]
fn meshes_without_nodes_are_each_drawn_once() {
    let mesh = r#"{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "indices": 3, "material": 0}]}"#;
    let meshes = format!("[{mesh}, {mesh}]");
    for scenes in ["null", r#"[{"nodes": [0]}]"#] {
        let opened = edited("plain.gltf", &[("/nodes", "null"), ("/scenes", scenes), ("/meshes", &meshes)]);
        assert_eq!(opened.as_ref().unwrap().triangles(), 4);
        assert_flag_with(opened, "it has no nodes, so each of its meshes is drawn once");
    }
    assert_refused(first_scene_of(&edited_text("plain.gltf", &[("/nodes", "null")])), "nothing to draw");
    assert_refused(edited("plain.gltf", &[("/nodes", "null"), ("/meshes", "null")]), "nothing to draw");
}

#[test]
fn a_faulty_number_costs_only_its_gpu_instance() {
    let name = "gpu-instancing.gltf";
    let only_the_first = ["/accessors/3/count", "/accessors/4/count", "/accessors/5/count"].map(|count| (count, "1"));
    // The second instance's translation, rotation and scale begin at these bytes.
    for (start, number) in [(104, f32::NAN), (132, f32::NAN), (160, f32::MAX)] {
        let uri = buffer_with(name, start, &[number]);
        assert_costs(name, ("/buffers/0/uri", &uri), "instance 1 has NaN or a number past", &only_the_first);
    }
    let both = buffer_with(name, 92, &[f32::NAN; 6]);
    assert_refused(edited(name, &[("/buffers/0/uri", &both)]), "nodes[0]: EXT_mesh_gpu_instancing: instance 0 has NaN");
}

#[test]
fn a_faulty_second_set_of_joints_costs_only_itself() {
    let [joints, weights] = ["JOINTS_1", "WEIGHTS_1"].map(|name: &str| format!("{PRIMITIVE}/attributes/{name}"));
    for (pointer, value, warning) in [
        (&joints, "40", "JOINTS_1: there is no accessors[40]"),
        (&weights, "1", "WEIGHTS_1: accessors[1]: its type is `VEC2`"),
        (&weights, "-1", "it has JOINTS_1, but no WEIGHTS_1; that set of joints is left out"),
    ] {
        assert_costs("skin.gltf", (pointer, value), warning, &[(&joints, "null")]);
    }
}

#[test]
fn a_faulty_joint_costs_only_itself() {
    // Only the second set names the neck, so without that set the whole mesh follows the hip.
    let second_set = format!("{PRIMITIVE}/attributes/JOINTS_1");
    for (joints, warning) in [
        ("[1, -1]", "skins[0]: joints[1]: it is absent; the skin's first sound joint stands in for it"),
        ("[1, 9]", "skins[0]: joints[1]: there is no nodes[9]"),
        ("[1]", "skins[0]: it has 1 joints, and meshes[0] uses joint 1"),
    ] {
        assert_costs("skin.gltf", ("/skins/0/joints", joints), warning, &[(&second_set, "null")]);
    }
    assert_flag_with(edited("skin.gltf", &[("/skins/0/joints", "[-1, 2]")]), "skins[0]: joints[0]: it is absent");
}

#[test]
fn floats_are_taken_as_indices_if_they_are_whole() {
    // The indices are put in place of the normals, which begin at byte 80.
    let accessor = r#"{"bufferView": 2, "componentType": 5126, "count": 6, "type": "SCALAR"}"#;
    let normals = format!("{PRIMITIVE}/attributes/NORMAL");
    let ending_in = |last: f32| {
        let uri = buffer_with("plain.gltf", 80, &[0.0, 1.0, 2.0, 0.0, 2.0, last]);
        edited("plain.gltf", &[("/buffers/0/uri", &uri), ("/accessors/3", accessor), (&normals, "null")])
    };
    assert_flag_with(ending_in(3.0), "accessors[3]: its indices are floats; they are taken as integers");
    for last in [2.5, -1.0, f32::NAN, f32::INFINITY] {
        assert_refused(ending_in(last), "accessors[3]: its indices are floats, and not all are whole");
    }
}

#[test]
fn a_draco_streams_width_is_taken_over_its_accessors() {
    // The stream's attribute 1 is the normals, of three numbers, which as colours are blue. Its attribute 0 has two.
    let in_stream = format!("{PRIMITIVE}/extensions/KHR_draco_mesh_compression/attributes/COLOR_0");
    let (colors, blended) = (format!("{PRIMITIVE}/attributes/COLOR_0"), ("/materials/0/alphaMode", r#""BLEND""#));
    let coloured = |id: &str, kind: &str| {
        edited("draco.gltf", &[(&colors, "1"), (&in_stream, id), ("/accessors/1/type", kind), blended])
    };
    let [scene, twin] = [r#""VEC4""#, r#""VEC3""#].map(|kind: &str| coloured("1", kind).unwrap());
    let warning = "accessors[1]: its type is `VEC4`, and the Draco stream has 3 numbers for each element";
    assert!(matches!(&warnings(&scene)[..], [only] if only.contains(warning)), "{:?}", warnings(&scene));
    assert_eq!([letters(&scene), letters(&twin)], ["KKKK KKKK BBKK BBKK"; 2]);
    assert_flag_with(coloured("0", r#""VEC3""#), "which cannot be used; the attribute is left out");
}

#[test]
fn a_vast_position_costs_only_its_triangles_as_nan_does() {
    for number in [f32::NAN, f32::MAX, -2e15] {
        // The last vertex begins at byte 36, and only the second triangle uses it.
        let uri = buffer_with("plain.gltf", 36, &[number]);
        assert_costs(
            "plain.gltf",
            ("/buffers/0/uri", &uri),
            "infinite vertex is skipped",
            &[("/accessors/3/count", "3")],
        );
    }
}

#[test]
fn signed_integers_of_32_bits_are_read_with_a_warning() {
    // This file's indices are its only integers of 32 bits.
    let mut file = bytes("binary.glb");
    let code = file.windows(4).position(|text: &[u8]| text == b"5125").unwrap();
    file[code..code + 4].copy_from_slice(b"5124");
    assert_flag_with(open_bytes(&file), "accessors[2]: glTF has no componentType 5124");
}

#[test]
fn minus_one_and_null_mean_absent_and_harmless_slips_pass_in_silence() {
    let text = edited_text("plain.gltf", &[]);
    for (old, new) in [
        (r#""mesh":0"#, r#""mesh":0,"skin":-1,"camera":-1,"children":[-1,null],"matrix":null,"extensions":null"#),
        (r#""NORMAL":2"#, r#""NORMAL":2,"COLOR_0":-1,"JOINTS_0":null,"_CUSTOM":"x""#),
        (r#""material":0"#, r#""material":5,"material":0,"mode":-1"#),
        (
            r#""metallicFactor":0"#,
            r#""metallicFactor":"0","baseColorFactor":[1,1,1],"metallicRoughnessTexture":{"index":-1}"#,
        ),
        (r#""count":6"#, r#""count":6,"sparse":{"count":0},"byteOffset":-1,"min":[NaN],"max":[-nan(ind),1.#INF,]"#),
        (r#""flag""#, "\"C:\\models\\user\tflag\""),
        (r#""count":6"#, r#""count":6,"extensions":[],"byteOffset":4294967295"#),
        (r#""byteLength":140"#, r#""byteLength":4000"#),
        (r#""byteLength":140"#, r#""byteLength":12"#),
        (r#""version":"2.0""#, r#""version":2"#),
        (r#""asset""#, r#""other""#),
    ] {
        assert!(text.contains(old), "{old}");
        let scene = open_bytes(text.replace(old, new).as_bytes()).expect(new);
        assert_eq!((letters(&scene), warnings(&scene)), (FLAG.into(), Vec::new()), "{new}");
    }
    assert_refused(open_bytes(b"{\n\"nodes\": [1 2]}"), "model.gltf:2: expected `,` or `]`");
}

#[test]
fn a_glb_that_still_names_its_old_buffer_is_read_from_its_chunk() {
    let whole = bytes("binary.glb");
    let (header, rest) = whole.split_at(20);
    let (json, binary) = rest.split_at(u32::from_le_bytes(header[12..16].try_into().unwrap()) as usize);
    let mut document: Value = serde_json::from_slice(json).unwrap();
    document["buffers"][0]["uri"] = "gone.bin".into();
    let json = document.to_string().into_bytes();
    let [length, json_length] = [20 + json.len() + binary.len(), json.len()].map(|count| (count as u32).to_le_bytes());
    let scene = open_bytes(&[&header[..8], &length, &json_length, b"JSON", &json, binary].concat()).unwrap();
    assert_eq!(letters(&scene), letters(&open_bytes(&whole).unwrap()));
    assert!(matches!(&warnings(&scene)[..], [only] if only.contains("taken as the GLB's binary chunk")));
}

#[test]
fn ten_faults_are_spelled_out_and_the_rest_counted() {
    let nodes = format!(r#"[{{"mesh": 0}}{}]"#, r#", {"scale": "big"}"#.repeat(15));
    let found = warnings(&edited("plain.gltf", &[("/nodes", &nodes)]).unwrap());
    assert_eq!(found.len(), 10);
    assert!(found[9].contains("nodes[10].scale") && found[9].ends_with("(and 5 more like it)"), "{found:?}");
}

#[test]
fn a_required_extension_is_an_error_only_if_it_holds_the_geometry() {
    let required = ("/extensionsRequired", r#"["ACME_squeeze"]"#);
    let used = r#"{"ACME_squeeze": {}}"#;
    let scene = edited("plain.gltf", &[required, ("/meshes/0/primitives/0/extensions", used)]).unwrap();
    assert!(letters(&scene) == FLAG && warnings(&scene)[0].contains("drawn without `ACME_squeeze`"));
    for edit in [
        ("/accessors/0/bufferView", "null"),
        ("/accessors/0/extensions", used),
        ("/bufferViews/0/extensions", used),
        ("/buffers/0/extensions", used),
        ("/meshes/0/primitives/0/attributes", "{}"),
    ] {
        assert_refused(edited("plain.gltf", &[required, edit]), "`ACME_squeeze`");
    }
}

#[test]
fn no_count_allocates_more_than_the_file_could_hold() {
    let packed = "/bufferViews/0/extensions/EXT_meshopt_compression/count";
    for (name, edits, expected) in [
        ("plain.gltf", &[("/accessors/0/count", HUGE)][..], "and bufferViews[0] has 48"),
        ("plain.gltf", &[("/accessors/0/count", "100000"), ("/accessors/0/bufferView", "null")], "could hold"),
        ("plain.gltf", &[("/buffers/0/byteLength", HUGE), ("/bufferViews/0/byteLength", HUGE)], "it is cut off"),
        ("sparse.gltf", &[("/accessors/0/sparse/count", HUGE)], "sparse: indices: its 4000000000 elements need"),
        ("meshopt.gltf", &[(packed, HUGE)], "the limit for a file of"),
        ("meshopt.gltf", &[(packed, "1000000")], "meshopt: 1000000 elements of 12 bytes cannot be decoded"),
    ] {
        let used = allocation_counter::measure(|| assert_refused(edited(name, edits), expected));
        assert!(used.bytes_max < 1 << 20, "{edits:?} took {} bytes", used.bytes_max);
    }
    // Draco's own counts are used.
    let used = allocation_counter::measure(|| drop(edited("draco.gltf", &[("/accessors/3/count", HUGE)]).unwrap()));
    assert!(used.bytes_max < 1 << 20);
}

#[test]
fn nor_does_a_count_inside_a_draco_stream() {
    let json: Value = serde_json::from_slice(&bytes("draco.gltf")).unwrap();
    let (kind, data) = json["buffers"][0]["uri"].as_str().unwrap().split_once(',').unwrap();
    // After the header come the numbers of vertices and of faces, seven bits to a byte. This makes one 2²⁸ − 1.
    for (place, count) in [(12, 4), (13, 2)] {
        let mut stream = BASE64_STANDARD.decode(data).unwrap();
        assert_eq!(stream.splice(place..=place, [0xff, 0xff, 0xff, 0x7f]).next(), Some(count));
        let uri = format!(r#""{kind},{}""#, BASE64_STANDARD.encode(stream));
        let edits = [("/buffers/0/uri", &uri[..]), ("/bufferViews/0/byteLength", "184")];
        let used = allocation_counter::measure(|| assert_refused(edited("draco.gltf", &edits), "cannot be decoded"));
        assert!(used.bytes_max < 1 << 20, "it took {} bytes", used.bytes_max);
    }
}

#[test]
fn using_one_thing_many_times_is_limited_too() {
    let primitives = format!("[{}]", [r#"{"attributes": {"POSITION": 0}, "mode": 0}"#; 2000].join(","));
    let zeros = [("/accessors/0/count", "60000"), ("/accessors/0/bufferView", "null")];
    assert_refused(edited("plain.gltf", &[zeros[0], zeros[1], ("/meshes/0/primitives", &primitives)]), "the limit for");

    let chain = |length: usize, children: fn(usize) -> String| {
        let links = (1..length).map(|next: usize| format!(r#"{{"children": [{}]}},"#, children(next)));
        edited("plain.gltf", &[("/nodes", &format!(r#"[{}{{"mesh": 0}}]"#, links.collect::<String>()))])
    };
    assert_eq!(letters(&chain(256, |next: usize| next.to_string()).unwrap()), FLAG);
    assert_refused(chain(257, |next: usize| next.to_string()), "nodes[256]: nested deeper than the limit of 256");
    assert_refused(chain(100, |next: usize| format!("{next}, {next}")), "instances, over the limit");
}

#[test]
fn a_file_that_is_cut_off_says_so() {
    let (binary, text) = (bytes("binary.glb"), bytes("plain.gltf"));
    let json_end = 20 + usize::from(u16::from_le_bytes([binary[12], binary[13]]));
    for length in [8, 12, 30, json_end, json_end + 20] {
        assert_refused(open_bytes(&binary[..length]), "is cut off");
    }
    // The last byte is only padding.
    let (whole, cut) = (binary.len(), binary.len() - 1);
    assert_flag_with(open_bytes(&binary[..cut]), &format!("the GLB's header says {whole} bytes, and it has {cut}"));
    assert_refused(open_bytes(&text[..text.len() / 2]), "the JSON is cut off");
    assert_refused(open_bytes(b""), "it is empty");
    let mut lying = binary;
    lying[14] = 1;
    assert_refused(open_bytes(&lying), "byte 12: the chunk says");
}

#[test]
fn nothing_is_fetched() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let uri = format!(r#""http://{}/flag""#, listener.local_addr().unwrap());
    assert_refused(edited("plain.gltf", &[("/buffers/0/uri", &uri)]), "is on a network, and nothing is fetched");
    assert!(warnings(&edited("plain.gltf", &[("/images/0/uri", &uri)]).unwrap())[0].contains("nothing is fetched"));
    assert_eq!(listener.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn each_guess_gets_one_warning() {
    let uvs = format!("{PRIMITIVE}/attributes/TEXCOORD_0");
    let sheen = r#"["KHR_materials_dispersion", "KHR_materials_unlit", "KHR_materials_dispersion"]"#;
    for (edits, expected) in [
        (&[("/extensionsUsed", sheen)][..], "drawn without `KHR_materials_dispersion`, which"),
        (&[("/images/0/uri", r#""gone.png""#)], "gone.png is missing; it is left out"),
        (&[("/images/0/uri", r#""data:,text""#)], "images[0]: "),
        (&[("/textures/0/source", "null")], "textures[0] has no image"),
        (&[("/samplers/0/wrapS", "1")], "samplers[0]: 1 is not a wrap mode"),
        (&[(&uvs, "null")], "meshes[0].primitives[0] has no TEXCOORD_0"),
        (&[("/accessors/3/count", "5")], "2 of its 5 corners make nothing"),
        (&[("/scenes", "null")], "it has no scene"),
        (&[("/scene", "null"), ("/scenes", r#"[{"nodes": [0]}, {}]"#)], "the first is drawn"),
        (&[("/scenes", r#"[{}, {"nodes": [0]}]"#)], "scenes[0] has no mesh, so scenes[1] is drawn"),
        (&[("/scenes/0/nodes", "[0, 0]")], "nodes[0] is in more than one place"),
        (&[("/nodes/0/skin", "0")], "its mesh no joints"),
    ] {
        let found = warnings(&edited("plain.gltf", edits).unwrap());
        assert!(matches!(&found[..], [only] if only.contains(expected)), "{edits:?}: {found:?}");
    }
}

#[test]
fn json_may_be_written_in_any_usual_way() {
    let text = String::from_utf8(bytes("plain.gltf")).unwrap();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spelled = text.replace(r#""count": 4"#, r#""count": 4.0"#).replace("140", "1.4e2").replace('=', "%3D");
    for variant in
        [format!("\u{feff}{text}").into_bytes(), utf16, spelled.into_bytes(), format!("\r\n{text}\0\0").into()]
    {
        assert_eq!(letters(&open_bytes(&variant).unwrap()), FLAG);
    }
}
