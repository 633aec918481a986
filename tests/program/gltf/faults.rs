//! Files that are cut off, lie, or leave something to be guessed.

use base64::prelude::{BASE64_STANDARD, Engine};
use pinhole::Scene;
use serde_json::Value;

use super::cases::{FLAG, bytes, edited, letters, open_bytes, warnings};

const PRIMITIVE: &str = "/meshes/0/primitives/0";
const HUGE: &str = "4000000000";

#[track_caller]
fn assert_refused(result: pinhole::Result<Scene>, expected: &str) {
    let message = result.err().map(|error: pinhole::Error| error.to_string()).unwrap_or_default();
    assert!(message.contains("model.gltf") && message.contains(expected), "`{message}` does not say `{expected}`");
}

#[test]
fn a_lie_is_refused_with_its_place_and_cause() {
    let [mode, material] = ["mode", "material"].map(|key: &str| format!("{PRIMITIVE}/{key}"));
    for (pointer, value, expected) in [
        ("/asset", "null", "this is JSON, but not glTF 2.0"),
        ("/asset/version", r#""1.0""#, "only version 2 is read"),
        ("/asset/minVersion", r#""2.1""#, "asset.minVersion: it needs glTF `2.1`"),
        ("/extensionsRequired", r#"["KHR_texture_basisu"]"#, "cannot be drawn without `KHR_texture_basisu`"),
        ("/scene", "3", "scene: there is no scenes[3]; the list has 1"),
        ("/scenes/0/nodes", "[]", "nothing to draw"),
        ("/nodes/0/children", "[1]", "nodes[0].children: there is no nodes[1]"),
        ("/nodes/0/mesh", "1", "nodes[0]: there is no meshes[1]"),
        ("/nodes/0/matrix", "[1,0,0,1, 0,1,0,0, 0,0,1,0, 0,0,0,1]", "nodes[0]: its matrix is not affine"),
        ("/nodes", r#"[{"mesh": 0}, {"children": [0, 2]}, {"children": [1]}]"#, "nodes[1]: the nodes form a cycle"),
        (&mode, "7", "meshes[0].primitives[0]: 7 is not a mode"),
        (&material, "2", "there is no materials[2]"),
        ("/materials/0/alphaMode", r#""GLASS""#, "materials[0]: `GLASS` is not an alphaMode"),
        ("/textures/0/source", "1", "materials[0]: textures[0]: there is no images[1]"),
        ("/accessors/0/count", "-4", "model.gltf:1: accessors[0].count: -4.0 is not a whole number"),
        ("/accessors/0/count", "3", "indices: accessors[3]: it names vertex 3, and there are 3"),
        ("/accessors/0/type", r#""VEC2""#, "POSITION: accessors[0]: its type is `VEC2`, where VEC3 is needed"),
        ("/accessors/0/componentType", "5124", "accessors[0]: 5124 is not a componentType"),
        ("/accessors/1/count", "3", "TEXCOORD_0: accessors[1]: it has 3 elements, and POSITION has 4"),
        (
            "/accessors/3/count",
            "7",
            "accessors[3]: its 7 elements need 14 bytes from byte 0, and bufferViews[3] has 12",
        ),
        ("/bufferViews/0/byteStride", "8", "its elements of 12 bytes overlap"),
        (
            "/bufferViews/3/byteOffset",
            "132",
            "bufferViews[3]: its 12 bytes from byte 132 run past the 140 of buffers[0]",
        ),
        ("/buffers/0/byteLength", "141", "buffers[0]: it is cut off"),
        ("/buffers/0/uri", "null", "buffers[0]: it has no uri"),
        ("/buffers/0/uri", r#""data:;base64,!!""#, "buffers[0]: its data URI is not base64"),
        ("/buffers/0/uri", r#""gone.bin""#, "gone.bin is missing"),
        ("/buffers/0/uri", r#"".""#, "not a regular file"),
    ] {
        assert_refused(edited("plain.gltf", &[(pointer, value)]), expected);
    }
    for (name, pointer, value, expected) in [
        ("sparse.gltf", "/accessors/0/count", "3", "accessors[0]: sparse: it replaces element 3"),
        ("skin.gltf", "/skins/0/joints", "[1]", "nodes[0]: its mesh uses joint 1, and skins[0] has 1"),
        ("skin.gltf", "/skins/0/joints", "[1, 2, 1]", "it has 2 matrices for 3 joints"),
        (
            "animations.gltf",
            "/accessors/3/count",
            "2",
            "animations[0].channels[0]: samplers[0]: accessors[3]: it has 6",
        ),
        ("gpu-instancing.gltf", "/accessors/3/count", "1", "EXT_mesh_gpu_instancing: its accessors' counts differ"),
        ("draco.gltf", "/bufferViews/0/byteLength", "60", "Draco: bufferViews[0]: cannot be decoded"),
    ] {
        assert_refused(edited(name, &[(pointer, value)]), expected);
    }
    let second_corner = [("/accessors/4/bufferView", "0"), ("/accessors/4/byteOffset", "12")];
    assert_refused(edited("animations.gltf", &second_corner), "accessors[4]: its times run backwards");
}

#[test]
fn no_count_allocates_more_than_the_file_could_hold() {
    let packed = "/bufferViews/0/extensions/EXT_meshopt_compression/count";
    for (name, edits, expected) in [
        ("plain.gltf", &[("/accessors/0/count", HUGE)][..], "and bufferViews[0] has 48"),
        ("plain.gltf", &[("/accessors/0/count", "100000"), ("/accessors/0/bufferView", "null")], "could hold"),
        ("plain.gltf", &[("/buffers/0/byteLength", HUGE)], "it is cut off"),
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
    for length in [8, 12, 30, binary.len() - 1] {
        assert_refused(open_bytes(&binary[..length]), "the GLB is cut off");
    }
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
    let sheen = r#"["KHR_materials_sheen", "KHR_materials_unlit", "KHR_materials_sheen"]"#;
    for (edits, expected) in [
        (&[("/extensionsUsed", sheen)][..], "drawn without `KHR_materials_sheen`, which"),
        (&[("/images/0/uri", r#""gone.png""#)], "gone.png is missing; it is left out"),
        (&[("/images/0/uri", r#""data:,text""#)], "images[0]: "),
        (&[("/textures/0/source", "null")], "textures[0] has no image"),
        (&[("/samplers/0/wrapS", "1")], "1 is not a wrap mode"),
        (&[(&uvs, "null")], "meshes[0].primitives[0] has no TEXCOORD_0"),
        (&[("/accessors/3/count", "5")], "2 of its 5 corners make nothing"),
        (&[("/scenes", "null")], "it has no scene"),
        (&[("/scene", "null"), ("/scenes", r#"[{"nodes": [0]}, {}]"#)], "the first is drawn"),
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
