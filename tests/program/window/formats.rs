//! Formats other than OBJ, and the flags that came with them.

use super::driver::{PICTURE, Viewer};
use crate::desktop::{PLY, STL};
use crate::support::{Folder, TRIANGLE, differing};
use crate::threemf::Package;

#[test]
fn the_arrows_step_through_every_format_with_its_own_up_axis() {
    let folder = Folder::new();
    for (name, text) in [("a.stl", STL), ("b.ply", PLY), ("c.stl", STL), ("d.obj", TRIANGLE)] {
        folder.write(&format!("models/{name}"), text);
    }
    folder.expect(0, "gzip models/c.stl");
    let viewer = Viewer::start(&folder, "", "models");
    for name in ["a.stl", "b.ply", "c.stl.gz", "d.obj"] {
        viewer.has_title(&format!("pinhole - {name} - Phong - GPU"));
        viewer.shows(&format!("models/{name}"));
        viewer.input("key Right");
    }
    viewer.shows("models/a.stl");
    folder.edit("models/a.stl", "vertex 0 1 0", "vertex 0 1 1");
    viewer.says("Reloaded a.stl");
    viewer.shows(&viewer.copied_arguments());
}

#[test]
fn a_plate_stays_through_a_reload_and_is_copied() {
    let folder = Folder::new();
    folder.write("a.3mf", Package::case("bambu").packed());
    let viewer = Viewer::start(&folder, "", "a.3mf --plate 2");
    viewer.shows("a.3mf --plate 2");
    folder.write("a.3mf", Package::case("bambu").edited("300", "301").packed());
    viewer.says("Reloaded a.3mf");
    let copied = viewer.copied_arguments();
    assert!(copied.contains("--plate=2"), "{copied}");
    viewer.shows(&copied);
}

#[test]
fn a_given_up_axis_stays_and_is_copied() {
    let folder = Folder::new();
    folder.write("a.stl", STL);
    let viewer = Viewer::start(&folder, "", "a.stl --up y");
    viewer.shows("a.stl --up y");
    viewer.shows(&viewer.copied_arguments());
}

#[test]
fn standard_input_opens_and_reloads() {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, "exec < <(gzip -c assets/knot.obj);", "-");
    viewer.has_title("pinhole - standard input - Phong - GPU");
    viewer.shows("- < assets/knot.obj");
    viewer.input("key F5");
    viewer.says("Reloaded standard input");
    viewer.shows(&format!("{} < assets/knot.obj", viewer.copied_arguments()));
}

#[test]
fn the_new_flags_are_shown_and_copied() {
    let folder = Folder::new();
    let flags = "--backend=reference --cull=front --texture-filter=nearest --vertex-colors=linear --reflection=course \
        --metallic=0.5 --roughness=0.25 --keep-winding";
    let viewer = Viewer::start(&folder, "", &format!("assets/rocket.obj {flags}"));
    viewer.has_title("pinhole - rocket.obj - Phong - reference");
    viewer.shows(&format!("assets/rocket.obj {flags}"));
    let copied = viewer.copied_arguments().replace("--backend ", "--backend=");
    assert!(flags.split_whitespace().all(|flag| copied.contains(flag)), "{copied}");
}

#[test]
fn the_panel_reads_vertex_colours_again() {
    let folder = Folder::new();
    folder.write("a.obj", "v 0 0 0 .9 .5 .5\nv 1 0 0 .5 .9 .5\nv 0 1 0 .5 .5 .9\nf 1 2 3\n");
    let camera = "a.obj --eye 0,0,5 --target 0,0,0";
    let viewer = Viewer::start(&folder, "", camera);
    viewer.input("key Tab");
    viewer.shows_at("296x400", camera);
    // The Material page, and Linear.
    viewer.click([515, 18]);
    viewer.click([498, 103]);
    viewer.shows_at("296x400", &format!("{camera} --vertex-colors linear"));
    assert!(viewer.copied_arguments().contains("--vertex-colors=linear"));
}

#[test]
fn a_cloud_with_far_points_opens_as_the_flags_in_renders_warning_draw_it() {
    let folder = Folder::new();
    let cube = (0..1000).map(|index: u32| format!("v {} {} {}\n", index % 10, index / 10 % 10, index / 100));
    folder.write("scan.obj", cube.collect::<String>() + "v 9000 0 0\nv 0 -7000 50\n");
    let flags_for = |side: &str| {
        let warning = folder.expect(0, &format!("pinhole render scan.obj {side} --size {PICTURE} -o far.png")).stderr;
        let flags = warning.lines().find_map(|line| line.split_once("frame the rest with ")).unwrap().1;
        format!("scan.obj {side} {flags}")
    };
    let viewer = Viewer::start(&folder, "", "scan.obj");
    viewer.shows(&flags_for(""));
    assert!(differing(&folder.picture("far.png"), &folder.picture("expected.png")) > 1000);
    viewer.shows(&viewer.copied_arguments());
    viewer.input("key 7");
    viewer.shows(&flags_for("--view top"));
}

#[test]
fn a_metallic_roughness_model_opens_in_the_studio_look_under_the_flags() {
    let folder = Folder::new();
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl metal\n{TRIANGLE}"));
    folder.write("a.mtl", "newmtl metal\nKd 1 0.8 0.4\nPm 1\nPr 0.5\n");
    let flags = "a.obj --no-occlusion --no-shadows --background 808080";
    let viewer = Viewer::start(&folder, "", flags);
    viewer.shows(&format!("{flags} --look studio --backend gpu"));
    let copied = viewer.copied_arguments();
    assert!(copied.ends_with("--look=studio --no-shadows --no-occlusion"), "{copied}");
    viewer.input("key l");
    viewer.shows(flags);
}
