//! FBX: the cases in `tests/fbx-cases`, other spellings of them, and damage to them.

use pinhole::Scene;
use serde_json::{Value, json};

use crate::support::{Folder, in_project};

const CASES: [&str; 3] = ["shapes", "textures", "moving"];
/// Its texels are cyan and clear above, and magenta and yellow below.
const PICTURE: &str = "tests/3mf-cases/properties/3D/Textures/four texels.png";

fn case(name: &str) -> Vec<u8> {
    std::fs::read(in_project(&format!("tests/fbx-cases/{name}.fbx"))).unwrap()
}

fn text_of(name: &str) -> String {
    String::from_utf8(case(name)).unwrap()
}

/// A folder in which the case is `a.fbx`.
fn with_case(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.fbx", case(name));
    folder
}

fn assert_bounds(folder: &Folder, flags: &str, expected: [[f64; 3]; 2]) {
    let bounds = &folder.json(&format!("pinhole info a.fbx {flags}"))["bounds"];
    let found = [&bounds["min"], &bounds["max"]].into_iter().flat_map(|corner| corner.as_array().unwrap());
    let is_near = |(found, expected): (&Value, &f64)| (found.as_f64().unwrap() - expected).abs() < 1e-3;
    assert!(found.zip(expected.as_flattened()).all(is_near), "{flags}: {bounds}");
}

#[test]
fn pivots_instances_polygons_and_materials_are_read() {
    let folder = with_case("shapes");
    let facts = folder.json("pinhole info a.fbx");
    assert_bounds(&folder, "", [[0.0, -1.0, -2.0], [11.0, 4.0, 0.0]]);
    assert_eq!([&facts["triangles"], &facts["area"], &facts["unit"]], [&json!(8), &json!(14.0), &json!("inch")]);
    assert_eq!([&facts["objects"], &facts["warnings"]], [&json!(["left", "arm", "right"]), &json!([])]);
    let terms = |material: &Value| json!([material["name"], material["kd"], material["opacity"]]);
    let mut materials: Vec<Value> = facts["material_terms"].as_array().unwrap().iter().map(terms).collect();
    materials.sort_by_key(Value::to_string);
    assert_eq!(materials, [json!(["green", [0.0, 0.5, 0.0], 0.75]), json!(["red", [1.0, 0.0, 0.0], 1.0])]);
    assert_eq!(folder.color_at("a.fbx", [0.5, 0.5]), [255, 0, 0]);
    assert_eq!(folder.color_at("a.fbx --hide arm", [10.5, 0.0]), folder.color_at("a.fbx", [2.0, 2.0]));
    let trace = folder.expect(0, "pinhole trace a.fbx --eye .5,.5,50 --target .5,.5,0 --up y --size 9x9 --pixel 4,4");
    assert!(trace.stdout.contains("a.fbx, node `left`, face 1"), "{}", trace.stdout);
}

#[test]
fn it_opens_wherever_a_model_does_with_its_own_up_axis() {
    let folder = with_case("shapes");
    folder.write("scene.toml", "version = 1\nroot = \"a\"\n[nodes.a]\nmodel = \"a.fbx\"\n");
    folder.write("in/b.FBX", case("shapes-binary"));
    let render = "pinhole render --size 32x24 --backend cpu";
    folder.expect(0, &format!("gzip <a.fbx >in/c.fbx.gz && {render} in -o out && {render} scene.toml -o e.png"));
    folder.expect(0, &format!("{render} a.fbx --up z -o a.png && {render} - -o d.png <a.fbx"));
    for other in ["out/b.png", "out/c.png", "d.png", "e.png"] {
        assert_eq!(folder.picture("a.png").pixels(), folder.picture(other).pixels(), "{other}");
    }
}

#[test]
fn textures_are_embedded_or_found_nearby() {
    for (name, place) in [
        ("textures", "source/beside.png"),
        ("textures-binary", "source/a.fbm/beside.png"),
        ("textures", "Textures/beside.png"),
    ] {
        let folder = Folder::new();
        folder.write("source/a.fbx", case(name));
        assert!(folder.expect(0, "pinhole info source/a.fbx").stderr.contains("beside.png` is missing"));
        folder.write(place, std::fs::read(in_project(PICTURE)).unwrap());
        assert_eq!(folder.color_at("source/a.fbx", [1.0, 1.0]), [255, 255, 0], "{name}");
        assert_eq!(folder.color_at("source/a.fbx", [11.0, 1.0]), [0, 255, 255], "{place}");
    }
}

#[test]
fn two_embedded_pictures_of_one_name_stay_apart() {
    let red = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGP4z8AAAAMBAQDJ/pLvAAAAAElFTkSuQmCC";
    let names = "FileName: \"C:/other/inside.png\"\nRelativeFilename: \"inside.png\"";
    let video = format!("Video: 8, \"Video::other\", \"Clip\" {{\n{names}\nContent: , \"{red}\"\n}}\nTexture: 7,");
    let folder = with_case("textures");
    folder.edit("a.fbx", "FileName: \"C:\\art\\beside.png\"", names);
    folder.edit("a.fbx", "Texture: 7,", &video);
    folder.edit("a.fbx", "C: \"OO\",6,5", "C: \"OO\",6,5\nC: \"OO\",8,7");
    assert_eq!([1.0, 11.0].map(|x| folder.color_at("a.fbx", [x, 1.0])), [[255, 255, 0], [255, 0, 0]]);
}

#[test]
fn a_batch_never_writes_over_a_texture() {
    let (folder, picture) = (Folder::new(), std::fs::read(in_project(PICTURE)).unwrap());
    folder.write("in/beside.fbx", case("shapes"));
    folder.write("in/z.fbx", case("textures"));
    folder.write("in/beside.png", &picture);
    folder.run("pinhole render in -o in --size 8x8 --backend cpu");
    assert!(folder.path("in/z.png").exists());
    assert_eq!(std::fs::read(folder.path("in/beside.png")).unwrap(), picture);
}

#[test]
fn skins_and_blend_shapes_play() {
    for folder in ["moving", "moving-binary"].map(with_case) {
        let animations = json!([{ "name": "turn", "duration": 2.0 }, { "name": "rise", "duration": 1.0 }]);
        assert_eq!(folder.json("pinhole info a.fbx")["animations"], animations);
        assert_bounds(&folder, "", [[0.0, 0.0, 5.0], [2.0, 3.0, 5.0]]);
        let side = 0.5_f64.sqrt();
        assert_bounds(&folder, "--play turn --time 0.5", [[0.0, -side, 5.0], [1.0 + side, 3.0, 5.0]]);
        assert_bounds(&folder, "--play turn --time 1", [[0.0, -1.0, 5.0], [1.0, 3.0, 5.0]]);
        for (time, top) in [(0.0, 1.0), (0.5, 5.0), (0.75, 4.0), (1.0, 3.0)] {
            assert_bounds(&folder, &format!("--play rise --time {time}"), [[0.0, 0.0, 5.0], [2.0, top, 5.0]]);
        }
    }
}

#[test]
fn a_skins_posed_normals_are_made_again() {
    let folder = with_case("moving");
    let render = "pinhole render a.fbx --shading normals --size 32x24 --backend cpu";
    folder.expect(0, &format!("{render} -o plain.png"));
    let layer = "LayerElementNormal: 0 {\nMappingInformationType: \"AllSame\"\nNormals: *3 { a: 0,0.8,-0.6 }\n}\n";
    folder.edit("a.fbx", "PolygonVertexIndex:", &format!("{layer}PolygonVertexIndex:"));
    assert!(folder.expect(0, &format!("{render} -o posed.png")).stderr.contains("made again"));
    assert_eq!(folder.picture("plain.png").pixels(), folder.picture("posed.png").pixels());
}

#[test]
fn other_spellings_are_the_same_model() {
    let (folder, text) = (with_case("moving"), text_of("moving"));
    let expected = folder.json("pinhole info - <a.fbx");
    for spelling in [
        format!("\u{feff}{text}").into_bytes(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("; FBX 7.4.0 project file", "; A brace { in a comment").into_bytes(),
    ] {
        folder.write("a.fbx", spelling);
        assert_eq!(folder.json("pinhole info - <a.fbx"), expected);
    }
}

#[test]
fn files_that_are_cut_or_have_no_mesh_are_refused() {
    let message = |bytes: &[u8]| Scene::from_bytes("a.fbx", bytes).unwrap_err().to_string();
    let (text, binary) = (text_of("shapes"), case("shapes-binary"));
    let line = 1 + text.lines().position(|line| line.starts_with("Connections")).unwrap();
    let last_connection = text.rfind("C: ").unwrap();
    assert!(
        message(&text.as_bytes()[..last_connection]).starts_with(&format!("a.fbx:{line}: this FBX file is cut short"))
    );
    assert!(message(text.replacen("C: ", "\0C: ", 1).as_bytes()).starts_with(&format!("a.fbx:{}: ", line + 1)));
    for length in (30..binary.len() - 30).step_by(41) {
        assert!(message(&binary[..length]).contains("cut short"), "{length}: {}", message(&binary[..length]));
    }
    assert!(message(text.replace("C: \"OO\",1,", "C: \"OO\",9,").as_bytes()).contains("no node has a mesh"));
    assert!(message(text.replace("C: \"OO\",3,0", "C: \"OO\",3,4").as_bytes()).starts_with("a.fbx: "));
}

#[test]
fn a_small_file_cannot_ask_for_any_number_of_copies() {
    // The mesh counts as large for its vertices, though only three are used.
    let mut objects = format!(
        "Geometry: 1, \"Geometry::\", \"Mesh\" {{\nVertices: *90000 {{ a: 1,0,0,0,1{} }}\n",
        ",0".repeat(89_995)
    );
    objects += "PolygonVertexIndex: *3 { a: 0,1,-3 }\n}\n";
    let mut connections = String::new();
    for (node, material) in (1000..1200).zip(2000..) {
        objects += &format!(
            "Model: {node}, \"Model::a\", \"Mesh\" {{\n}}\nMaterial: {material}, \"Material::a\", \"\" {{\n}}\n"
        );
        connections += &format!("C: \"OO\",{node},0\nC: \"OO\",1,{node}\nC: \"OO\",{material},{node}\n");
    }
    let text = format!(
        "FBXHeaderExtension: {{\nFBXVersion: 7400\n}}\nObjects: {{\n{objects}}}\nConnections: {{\n{connections}}}\n"
    );
    let message = Scene::from_bytes("a.fbx", text.as_bytes()).unwrap_err().to_string();
    assert!(message.contains("triangles for this file"), "{message}");
}

#[test]
fn mutated_files_never_panic() {
    let words = ["0", "1", "3", "-1", "7", "2147483647", "1e308", "-1e30", "1.#QNAN"];
    let (mut opened, mut tried) = (0, 0);
    for text in CASES.map(text_of) {
        let pieces: Vec<&str> = text.split(',').collect();
        for place in (0..pieces.len()).filter(|&place: &usize| pieces[place].trim().parse::<f64>().is_ok()) {
            let mut changed = pieces.clone();
            changed[place] = words[tried % words.len()];
            opened += usize::from(Scene::from_bytes("a.fbx", changed.join(",").as_bytes()).is_ok());
            tried += 1;
        }
    }
    for binary in CASES.map(|name: &str| case(&format!("{name}-binary"))) {
        for place in (27..binary.len()).step_by(7) {
            let mut changed = binary.clone();
            changed[place] ^= 1 << (place % 8);
            opened += usize::from(Scene::from_bytes("a.fbx", &changed).is_ok());
            tried += 1;
        }
    }
    assert!(opened > tried / 4 && opened < tried, "{opened} of {tried}");
}
