//! 3MF: the cases in `tests/3mf-cases`, other spellings of them, and damage to them.

use std::collections::BTreeMap;
use std::io::Write;

use pinhole::Scene;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use serde_json::json;

use crate::support::{Folder, files_under, in_project};

const MODEL: &str = "3D/3dmodel.model";
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const YELLOW: [u8; 3] = [255, 255, 0];

/// The parts of an archive, by name.
#[derive(Clone)]
pub struct Package(BTreeMap<String, Vec<u8>>);

impl Package {
    pub fn case(name: &str) -> Self {
        let root = in_project("tests/3mf-cases").join(name);
        let name_of = |file: &std::path::Path| file.strip_prefix(&root).unwrap().to_str().unwrap().to_owned();
        Self(files_under(&root).iter().map(|file| (name_of(file), std::fs::read(file).unwrap())).collect())
    }

    fn text(&self, part: &str) -> String {
        String::from_utf8(self.0[part].clone()).unwrap()
    }

    fn with(mut self, part: &str, contents: impl Into<Vec<u8>>) -> Self {
        self.0.insert(part.into(), contents.into());
        self
    }

    fn without(mut self, part: &str) -> Self {
        self.0.remove(part).unwrap();
        self
    }

    /// Replaces every occurrence in the root part; there must be one.
    pub fn edited(self, old: &str, new: &str) -> Self {
        let text = self.text(MODEL);
        assert!(text.contains(old), "there is no {old}");
        self.with(MODEL, text.replace(old, new))
    }

    pub fn packed(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut archive = ZipArchiveWriter::new(&mut bytes);
        for (name, contents) in &self.0 {
            let (mut entry, config) =
                archive.new_file(name).compression_method(CompressionMethod::DEFLATE).start().unwrap();
            let mut writer = config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
            writer.write_all(contents).unwrap();
            let (encoder, descriptor) = writer.finish().unwrap();
            encoder.finish().unwrap();
            entry.finish(descriptor).unwrap();
        }
        archive.finish().unwrap();
        bytes
    }

    fn open(&self) -> pinhole::Result<Scene> {
        Scene::from_bytes("a.3mf", &self.packed())
    }

    /// A folder in which it is `a.3mf`.
    fn in_folder(&self) -> Folder {
        let folder = Folder::new();
        folder.write("a.3mf", self.packed());
        folder
    }

    fn is_refused(&self, cause: &str) {
        let message = self.open().unwrap_err().to_string();
        assert!(message.starts_with("a.3mf: ") && message.contains(cause), "{message}");
    }

    fn warns(&self, triangles: u64, cause: &str) {
        let scene = self.open().unwrap();
        assert_eq!(scene.triangles(), triangles, "{cause}");
        assert!(scene.warnings().iter().any(|warning| warning.message.contains(cause)), "{:?}", scene.warnings());
    }
}

#[test]
fn components_units_and_names_are_read() {
    let folder = Package::case("core").in_folder();
    let facts = folder.json("pinhole info a.3mf");
    assert_eq!(facts["bounds"], json!({ "min": [0.0, 0.0, -6.0], "max": [20.0, 18.0, 0.0] }));
    assert_eq!([&facts["triangles"], &facts["unit"], &facts["warnings"]], [&json!(9), &json!("inch"), &json!([])]);
    assert_eq!(facts["objects"], json!(["nut & bolt", "pair", "object-4"]));
    assert!(folder.expect(0, "pinhole info a.3mf").stdout.contains("unit       inch (in)"));
    assert_eq!(folder.color_at("a.3mf", [19.0, 11.0]), RED);
    assert_ne!(folder.color_at("a.3mf --hide pair", [19.0, 11.0]), RED);
    let trace = folder.expect(0, "pinhole trace a.3mf --eye 1,11,50 --target 1,11,0 --up y --size 9x9 --pixel 4,4");
    assert!(trace.stdout.contains("a.3mf, object 2 `nut & bolt`, triangle 1"), "{}", trace.stdout);
}

#[test]
fn it_opens_wherever_a_model_does_with_z_up() {
    let folder = Package::case("core").in_folder();
    folder.write("scene.toml", "version = 1\nroot = \"a\"\n[nodes.a]\nmodel = \"a.3mf\"\n");
    folder.expect(0, "mkdir in && cp a.3mf in/b.3MF && gzip <a.3mf >in/c.3mf.gz");
    let render = "pinhole render --size 32x24 --backend cpu";
    folder.expect(0, &format!("{render} a.3mf --up z -o a.png && {render} - -o d.png <a.3mf && {render} in -o out"));
    folder.expect(0, &format!("{render} scene.toml -o e.png"));
    for other in ["out/b.png", "out/c.png", "d.png", "e.png"] {
        assert_eq!(folder.picture("a.png").pixels(), folder.picture(other).pixels(), "{other}");
    }
    assert_eq!(folder.json("pinhole info a.3mf assets/egg.obj")["unit"], json!(null));
}

#[test]
fn each_kind_of_property_gives_its_colour() {
    let folder = Package::case("properties").in_folder();
    let expected = [RED, BLUE, GREEN, [0, 255, 255], RED, [51, 0, 204], BLUE, GREEN, [51, 51, 255]];
    for (place, color) in expected.into_iter().enumerate() {
        assert_eq!(folder.color_at("a.3mf", [10.0 * place as f64 + 1.0, 1.0]), color, "triangle {place}");
    }
    // Half of the way from green to black is half of the light.
    assert_eq!(folder.color_at("a.3mf", [92.0, 2.0]), [0, 188, 0]);
}

#[test]
fn prusa_volumes_and_paint_are_drawn_as_sliced() {
    let folder = Package::case("prusa").in_folder();
    let facts = folder.json("pinhole info a.3mf");
    assert_eq!([&facts["triangles"], &facts["bounds"]["max"]], [&json!(8), &json!([38.0, 18.0, 0.0])]);
    assert_eq!(facts["objects"], json!(["painted", "plain", "sign"]));
    let one_side = [([5.0, 1.0], GREEN), ([1.0, 5.0], RED)];
    let two_sides = [([17.0, 0.5], BLUE), ([14.0, 3.0], BLUE), ([13.0, 3.0], GREEN), ([10.5, 2.0], RED)];
    let three_sides = [([21.0, 1.0], YELLOW), ([25.0, 1.0], BLUE), ([21.0, 5.0], GREEN), ([23.0, 3.0], RED)];
    for (point, color) in one_side.into_iter().chain(two_sides).chain(three_sides).chain([([31.0, 11.0], GREEN)]) {
        assert_eq!(folder.color_at("a.3mf", point), color, "{point:?}");
    }
    Package::case("prusa").warns(8, "negative volume");
    Package::case("prusa").warns(8, "1 of 3 items");
    Package::case("prusa").without("Metadata/Slic3r_PE.config").warns(8, "no colour");
}

#[test]
fn prusas_parts_in_json_give_volumes_and_mixed_filaments() {
    let folder = Package::case("prusa-3").in_folder();
    let facts = folder.json("pinhole info a.3mf");
    assert_eq!([&facts["triangles"], &facts["warnings"]], [&json!(2), &json!([])]);
    assert_eq!([1.0, 11.0].map(|x| folder.color_at("a.3mf", [x, 1.0])), [GREEN, YELLOW]);
    Package::case("prusa-3").with("Metadata/PrusaSlicer3_project.json", "{").warns(3, "drawn as solids");

    let mixed = r##"{"virtual_extruders": [{"id": 9, "color": "#800080"}]}"##;
    let package = Package::case("prusa").with("Metadata/Prusa_Slicer_full_spectrum.json", mixed);
    assert_eq!(package.edited("\"841\"", "\"6C\"").in_folder().color_at("a.3mf", [1.0, 1.0]), [128, 0, 128]);
    let damaged = Package::case("prusa").with("Metadata/Prusa_Slicer_full_spectrum.json", "{");
    assert_eq!(damaged.in_folder().color_at("a.3mf", [5.0, 1.0]), GREEN);
    damaged.edited("\"841\"", "\"6C\"").warns(8, "Prusa_Slicer_full_spectrum.json");
}

#[test]
fn each_slicer_writes_paint_past_filament_16_in_its_own_way() {
    let colors = format!("; extruder_colour = {}#0000FF\n", "#FFFFFF;".repeat(19));
    for paint in ["slic3rpe:mmu_segmentation=\"03EC\"", "paint_color=\"2FC\""] {
        let package = Package::case("prusa").with("Metadata/Slic3r_PE.config", colors.clone());
        let folder = package.edited("slic3rpe:mmu_segmentation=\"841\"", paint).in_folder();
        assert_eq!(folder.color_at("a.3mf", [1.0, 1.0]), BLUE, "{paint}");
    }
}

#[test]
fn bambu_parts_and_plates_are_drawn_as_sliced() {
    let folder = Package::case("bambu").in_folder();
    let facts = folder.json("pinhole info a.3mf");
    assert_eq!([&facts["plates"], &facts["warnings"]], [&json!(["", "spares"]), &json!([])]);
    // Paint leaves the four tetrahedra closed.
    assert_eq!([&facts["triangles"], &facts["open_edges"], &facts["volume"]], [&json!(16), &json!(0), &json!(256.0)]);
    for (point, color) in [([1.0, 1.0], RED), ([5.0, 1.0], GREEN), ([21.0, 1.0], BLUE), ([1.0, 11.0], GREEN)] {
        assert_eq!(folder.color_at("a.3mf", point), color, "{point:?}");
    }
    assert_eq!(folder.json("pinhole info a.3mf --plate 1")["bounds"]["max"], json!([28.0, 18.0, 0.0]));
    for plate in ["2", "spares"] {
        let facts = folder.json(&format!("pinhole info a.3mf --plate {plate}"));
        assert_eq!([&facts["objects"], &facts["bounds"]["min"][0]], [&json!(["spare hat", "spare"]), &json!(300.0)]);
    }
    folder.refused("pinhole info a.3mf --plate 0", "there is no plate `0`; the model has 1, 2 `spares`");
    folder.refused("pinhole info assets/egg.obj --plate 2", "there is no plate `2`");
    let unlisted = Package::case("core").with("Metadata/model_settings.config", "<config><plate></plate></config>");
    assert_eq!(unlisted.in_folder().json("pinhole info a.3mf --plate 1")["triangles"], 9);
}

#[test]
fn cura_extruders_take_their_materials_colours() {
    let folder = Package::case("cura").in_folder();
    assert_eq!(folder.json("pinhole info a.3mf")["objects"], json!(["left.stl", "right.stl"]));
    assert_eq!(folder.color_at("a.3mf", [1.0, 1.0]), [0xff, 0xc9, 0x24]);
    assert_eq!(folder.color_at("a.3mf", [11.0, 1.0]), [0x20, 0x40, 0xc0]);
}

#[test]
fn other_spellings_are_the_same_model() {
    let plain = Package::case("core");
    let text = plain.text(MODEL);
    let utf_16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let relationships = plain.text("_rels/.rels").replace("/3D/3dmodel.model", "Parts\\Caf%C3%A9.xml");
    let expected = plain.in_folder().json("pinhole info a.3mf");
    for (index, spelling) in [
        plain.clone().with(MODEL, utf_16),
        plain.clone().with(MODEL, format!("\u{feff}{text}")),
        plain.clone().with(MODEL, text.replace("<", "<c:").replace("<c:/", "</c:").replace("<c:?", "<?")),
        plain.clone().edited("\"", "'").edited("='", " =\r\n' "),
        plain.clone().edited("z=\"0\"/>", "z=\"+0e0\"><!-- <vertex/> --></vertex>"),
        plain.clone().without("_rels/.rels"),
        plain.clone().without(MODEL).with("_rels/.rels", relationships).with("parts/CAFÉ.xml", text.clone()),
    ]
    .iter()
    .enumerate()
    {
        assert_eq!(spelling.in_folder().json("pinhole info a.3mf"), expected, "spelling {index}");
    }
}

#[test]
fn the_fast_path_and_the_parser_agree_across_chunks() {
    let count = 9000;
    let vertex = |n: u32| format!("<vertex x=\"{}.5\" y=\"{}e-1\" z=\"-{}\"/>\n", n / 2, n % 2, n % 7);
    let triangle = |n: u32| {
        let more = if n.is_multiple_of(100) { " p1=\"0\"" } else { "" };
        format!("<triangle v1=\"{n}\" v2=\"{}\" v3=\"{}\"{more} />", n + 1 + n % 2, n + 2 - n % 2)
    };
    let (vertices, triangles): (String, String) =
        ((0..count + 2).map(vertex).collect(), (0..count).map(triangle).collect());
    let object = format!(
        "<object id=\"1\"><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"
    );
    let text = format!("<model><resources>{object}</resources><build><item objectid=\"1\"/></build></model>");
    // The fast path knows only double quotes.
    let [fast, parsed] = [text.clone(), text.replace('"', "'")]
        .map(|text: String| Package::case("core").with(MODEL, text).in_folder().json("pinhole info a.3mf"));
    assert_eq!(fast["triangles"], count);
    assert_eq!(fast, parsed);
}

#[test]
fn what_cannot_be_drawn_is_a_warning() {
    let core = || Package::case("core");
    core().edited("v1=\"2\" v2=\"3\"", "v1=\"2\" v2=\"9\"").warns(7, "object 2, triangle 4: it names a vertex");
    core().edited("v1=\"2\" v2=\"3\"", "v1=\"2\" v2=\"-1\"").warns(7, "object 2, triangle 4: it names a vertex");
    core().edited("objectid=\"4\"", "objectid=\"5\"").warns(8, "object 5 is missing");
    core().edited("pindex=\"0\"", "pindex=\"1\"").warns(9, "missing or unreadable");
    core().edited("</mesh>", "<b:beamlattice/></mesh>").warns(9, "without beam lattices");
    core().edited("<item ", "<other ").warns(9, "no items");
    Package::case("properties").without("3D/Textures/four texels.png").warns(10, "texels.png` is missing");
    Package::case("prusa").edited("\"841\"", "\"41\"").warns(8, "triangle 1: its paint cannot be read");
    Package::case("bambu").with("Metadata/project_settings.config", "{").warns(16, "colours are not known");
}

#[test]
fn no_entity_is_expanded() {
    let doctype = "<!DOCTYPE model [<!ENTITY near \"8\"><!ENTITY far SYSTEM \"file:///etc/passwd\">]>\n<model ";
    let package = Package::case("core").edited("<model ", doctype);
    assert!(package.clone().edited("pair", "&far;").open().unwrap().objects().contains(&"&far;"));
    package.edited("x=\"8\"", "x=\"&near;\"").is_refused("3D/3dmodel.model:12: x is `&near;`, which is not a number");
}

#[test]
fn graphs_that_never_end_are_refused() {
    let chain = |levels: u32, width: usize| {
        let level = |id: u32| {
            let components = format!("<component objectid=\"{}\"/>", id - 1).repeat(width);
            format!("<object id=\"{id}\"><components>{components}</components></object>")
        };
        let objects: String = (5..5 + levels).map(level).collect();
        let top = format!("{objects}</resources><build><item objectid=\"{}\"/></build>", 4 + levels);
        Package::case("core").edited("</resources>", &top)
    };
    assert_eq!(chain(10, 2).open().unwrap().triangles(), 1024 + 9);
    chain(100, 2).is_refused("instances, over the limit");
    chain(5000, 1).is_refused("nested deeper than the limit");
    Package::case("core")
        .edited("<component objectid=\"2\"/>", "<component objectid=\"3\"/>")
        .is_refused("in a circle");
}

#[test]
fn archives_that_are_cut_damaged_or_too_large_are_refused() {
    let core = Package::case("core");
    let (packed, text) = (core.packed(), core.text(MODEL));
    let message = |bytes: &[u8]| Scene::from_bytes("a.3mf", bytes).unwrap_err().to_string();
    assert!(message(&packed[..packed.len() / 2]).contains("cut short"));
    core.clone().with(MODEL, &text[..text.find("</build>").unwrap()]).is_refused("cut short");
    core.clone().with(MODEL, "").is_refused("it is empty");
    Package::case("prusa").edited("841", &"3".repeat(4_000_000)).is_refused("pieces of paint");
    core.clone().without(MODEL).is_refused("no 3MF model");
    Package::case("bambu").without("3D/Objects/object_1.model").is_refused("object_1.model` is missing");

    // The root part is the first in the archive's list, which has its checksum at 16 and its size at 24.
    let record = packed.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for (offset, value, cause) in
        [(16, 0, "checksum"), (24, 1 << 30, "over the limit"), (24, 9, "more than it declares")]
    {
        let mut changed = packed.clone();
        changed[record + offset..][..4].copy_from_slice(&u32::to_le_bytes(value));
        assert!(message(&changed).contains(cause), "{}", message(&changed));
    }
}

#[test]
fn mutated_parts_never_panic() {
    let words = ["0", "1", "2", "4", "255", "4294967295", "-1", "", "NaN", "1e300", "FFFFFFFC", "3333", "<", "/"];
    let (mut opened, mut tried) = (0, 0);
    for package in ["core", "properties", "prusa", "bambu", "cura"].map(Package::case) {
        for part in package.0.keys().filter(|name| name.ends_with(".model") || name.ends_with(".config")) {
            // Every other piece is the value of an attribute.
            let text = package.text(part);
            let pieces: Vec<&str> = text.split('"').collect();
            for place in (1..pieces.len()).step_by(2) {
                let mut changed = pieces.clone();
                changed[place] = words[tried % words.len()];
                opened += usize::from(package.clone().with(part, changed.join("\"")).open().is_ok());
                tried += 1;
            }
        }
    }
    assert!(opened > tried / 3 && opened < tried, "{opened} of {tried}");
}

#[test]
fn an_unreadable_property_and_curas_paint_cost_only_their_colours() {
    let package = Package::case("properties");
    let triangles = package.open().unwrap().triangles();
    package.clone().edited("pid=\"2\" p1=\"0\"", "pid=\"2\" p1=\"-1\"").warns(triangles, "missing or unreadable");
    package.clone().edited("id=\"9\" pid=\"1\"", "id=\"9\" pid=\"x\"").warns(triangles, "missing or unreadable");
    let painted = package.edited("v3=\"5\" p1=\"1\"", "v3=\"5\" pid=\"4\" p1=\"0\"");
    // Cura moves a mesh that has a support blocker to an object with no settings, so only the namespace tells.
    for (old, new) in [
        ("</object>", "<metadata name=\"cura:print_order\">1</metadata></object>"),
        ("<model ", "<model xmlns:cura=\"http://software.ultimaker.com/xml/cura/3mf/2015/10\" "),
    ] {
        painted.clone().edited(old, new).warns(triangles, "Cura's paint");
    }
}
