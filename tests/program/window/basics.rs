//! Keys, the mouse, the panel, reloading and resizing.

use std::time::Duration;

use super::driver::{PICTURE, Viewer, eventually};
use crate::support::{Folder, TRIANGLE, WITHOUT_ADAPTER, differing};

#[test]
fn keys_switch_the_shading_and_the_back_end() {
    switch_shadings_and_back_ends("", "");
}

#[test]
fn they_do_so_too_where_the_model_has_a_device_of_its_own() {
    switch_shadings_and_back_ends("unset PINHOLE_AS_HARDWARE;", "--backend gpu");
    switch_shadings_and_back_ends("export WGPU_BACKEND=gl;", "");
}

fn switch_shadings_and_back_ends(setup: &str, arguments: &str) {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, setup, arguments);
    viewer.shows("--built-in");
    viewer.has_title("pinhole - rocket.obj - Phong - GPU");
    viewer.input("key g 3 5 e");
    viewer.shows("--built-in --shading gouraud --view right --projection orthographic --edges");
    viewer.input("key t e Return c");
    viewer.has_title("pinhole - rocket.obj - Toon - CPU");
    viewer.shows("--built-in --shading toon");
    viewer.input("key c");
    viewer.has_title("pinhole - rocket.obj - Toon - split");
    viewer.input("key c");
    eventually("the grey difference", || {
        viewer.capture(PICTURE).pixel(330, 200).filter(|&[r, g, b, _]| r == g && g == b && r > 30)
    });
    viewer.quit();
}

#[test]
fn a_copied_command_draws_the_view_and_screenshots_keep_apart() {
    let folder = Folder::new();
    folder.expect(0, "cp assets/knot.obj \"it's a \\$knot.obj\"");
    let viewer = Viewer::start(&folder, "", "it*.obj --transform 'shear xy 0.2; scale 2'");
    viewer.shows("it*.obj --transform 'shear xy 0.2; scale 2'");
    viewer.drag(1, [300, 200], [80, 40]);
    viewer.drag(2, [300, 200], [-30, 10]);
    viewer.input("click 4 sleep 0.3 key t d");
    let arguments = viewer.copied_arguments();
    assert!(arguments.contains("--vpn="), "{arguments}");
    viewer.shows(&arguments);
    for name in ["screenshot.png", "screenshot-2.png"] {
        viewer.input("key F12");
        viewer.says(name);
        assert_eq!(folder.picture(&format!("it's a $knot-{name}")), folder.picture("expected.png"));
    }
}

#[test]
fn a_saved_file_reloads_and_a_broken_one_leaves_the_picture() {
    let folder = Folder::new();
    folder.write("model.obj", format!("mtllib model.mtl\nusemtl m\n{TRIANGLE}"));
    folder.write("model.mtl", "newmtl m\nKd 1 0 0\n");
    let viewer = Viewer::start(&folder, "", "model.obj");
    viewer.shows("model.obj");
    let camera = folder.json(&format!("pinhole info model.obj --size {PICTURE}"))["camera"].clone();
    let kept = format!("model.obj --eye {} --target {}", camera["eye"], camera["vrp"]).replace(['[', ']'], "");

    folder.write("model.mtl", "newmtl m\nmap_Kd skin.png\n");
    folder.expect(0, "cp assets/planet-clouds.png skin.png");
    viewer.shows(&kept);
    folder.expect(0, "convert -size 4x4 xc:blue new.png && mv new.png skin.png");
    viewer.shows(&kept);
    folder.edit("model.obj", "v 0 1 0", "v 0.3 0.6 0");
    viewer.shows(&kept);

    let good = viewer.capture(PICTURE);
    folder.edit("model.obj", "f 1 2 3", "f 1 2 9");
    viewer.says("model.obj:6: vertex index 9 is out of range");
    let with_notice =
        eventually("the error", || Some(viewer.capture(PICTURE)).filter(|seen| differing(seen, &good) > 1000));
    assert_eq!(with_notice.pixels()[640 * 130..], good.pixels()[640 * 130..], "under the notice, the picture stays");
    folder.edit("model.obj", "f 1 2 9", "f 1 2 3");
    viewer.shows(&kept);
}

#[test]
fn a_saved_shader_reloads_and_a_broken_one_leaves_the_last() {
    let folder = Folder::new();
    folder.expect(0, "pinhole shaders mine");
    let viewer = Viewer::start(&folder, "", "--shaders mine");
    viewer.shows("--built-in");
    folder.edit("mine/lighting.wgsl", "encoded * opacity", "encoded.bgr * opacity");
    viewer.shows("--built-in --shaders mine");
    folder.expect(0, "pinhole render --built-in --shaders mine --view top --size 640x400 -o last.png");
    folder.edit("mine/lighting.wgsl", "encoded.bgr", "encoded.oops");
    viewer.says("error: mine/lighting.wgsl:");
    viewer.input("key 7");
    eventually("the last good shader", || {
        (viewer.capture(PICTURE).pixels()[640 * 150..] == folder.picture("last.png").pixels()[640 * 150..])
            .then_some(())
    });
}

#[test]
fn a_click_traces_its_pixel_at_double_scale() {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, "export WINIT_X11_SCALE_FACTOR=2;", "assets/rocket.obj");
    viewer.shows_at("1280x800", "assets/rocket.obj");
    viewer.input("mousemove --window $WINDOW 700 300 sleep 0.3 click 1");
    let traced = folder.expect(0, "pinhole trace assets/rocket.obj --samples 4 --size 1280x800 --pixel 700,300").stdout;
    let lines: Vec<&str> = traced.lines().collect();
    assert_eq!(viewer.says("pixel "), format!("{}; {}", lines[0], lines[2]));
    eventually("the trace", || {
        (differing(&viewer.capture("1280x800"), &folder.picture("expected.png")) > 50_000).then_some(())
    });
}

#[test]
fn the_panel_explains_an_impossible_camera_and_keeps_the_picture() {
    let folder = Folder::new();
    let camera = "--built-in --vrp 0,0,0 --vpn 0,0,1 --vup 0,1,0 --focal 9 --fov 40";
    let viewer = Viewer::start(&folder, "", camera);
    viewer.shows(camera);
    viewer.input("key Tab");
    viewer.shows_at("296x400", camera);
    // The focal length's field.
    let type_focal = |value: &str| {
        viewer
            .input(&format!("mousemove --window $WINDOW 410 130 sleep 0.5 click 1 sleep 0.7 key ctrl+a {value} Return"))
    };
    type_focal("0");
    let good = folder.picture("expected.png");
    let with_notice =
        eventually("the explanation", || Some(viewer.capture("296x400")).filter(|seen| differing(seen, &good) > 1000));
    assert!(
        with_notice.pixels()[296 * 170..]
            .iter()
            .zip(&good.pixels()[296 * 170..])
            .all(|(a, b)| a[0].abs_diff(b[0]) < 70)
    );
    type_focal("4");
    let half = 9.0 * 20_f64.to_radians().tan();
    viewer.shows_at(
        "296x400",
        &camera.replace("9 --fov 40", &format!("4 --window -{0},{0},-{half},{half}", half * 0.74)),
    );
}

#[test]
fn a_typed_path_opens_where_the_desktop_has_no_dialog() {
    let folder = Folder::new();
    let viewer = Viewer::start(
        &folder,
        "export DBUS_SESSION_BUS_ADDRESS=unix:path=/none; mkdir bin; ln -s \"$(command -v pinhole)\" bin; PATH=$PWD/bin;",
        "",
    );
    viewer.shows("--built-in");
    viewer.input("key ctrl+o");
    eventually("the dialog", || {
        (differing(&viewer.capture(PICTURE), &folder.picture("expected.png")) > 50_000).then_some(())
    });
    viewer.input("sleep 0.5 type assets/planet.obj");
    viewer.input("key Return");
    viewer.has_title("pinhole - planet.obj - Phong - GPU");
}

#[test]
fn it_survives_resizing_and_hiding_and_draws_nothing_while_idle() {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, "", "");
    viewer.shows("--built-in");
    viewer.input("windowsize $WINDOW 1 1 sleep 0.3 windowunmap --sync $WINDOW sleep 0.3 windowmap --sync $WINDOW windowsize $WINDOW 500 326");
    viewer.shows_at("500x300", "--built-in");
    // An idle program is never woken: none of its threads is switched to.
    let switches = || viewer.shell(&format!("cat /proc/{}/task/*/status | grep ctxt_switches", viewer.program.0.id()));
    eventually("a second of rest", || {
        let before = switches();
        std::thread::sleep(Duration::from_secs(1));
        (switches() == before).then_some(())
    });
}

#[test]
fn without_an_adapter_the_window_runs_on_the_cpu() {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, WITHOUT_ADAPTER, "assets/knot.obj");
    viewer.shows("assets/knot.obj --backend cpu");
    viewer.input("key Right");
    viewer.has_title("pinhole - planet.obj - Phong - CPU");
    viewer.shows("assets/planet.obj --backend cpu");
}
