//! What makes the window pleasant: quick drags, slow frames, the ruler, the help and the background.

use super::driver::{PICTURE, Viewer, eventually};
use crate::support::{Folder, TRIANGLE, differing};

#[test]
fn a_flick_turns_the_model() {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, "", "--eye 0,0,9 --target 0,0,0");
    viewer.shows("--built-in --eye 0,0,9 --target 0,0,0");
    // Stopped meanwhile, it gets the whole drag at once. 225 points are a quarter turn.
    let flick = "mousemove --window $WINDOW 100 200 mousedown 1 mousemove --window $WINDOW 325 200 mouseup 1";
    viewer.shell(&format!("kill -STOP {0}; xdotool {flick}; kill -CONT {0}", viewer.program.0.id()));
    viewer.shows("--built-in --eye -9,0,0 --target 0,0,0");
}

#[test]
fn the_help_keeps_off_the_panel() {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, "", "");
    viewer.input("key Tab");
    viewer.shows_at("296x400", "--built-in");
    // The panel's numbers are a frame behind the picture, and the title changes after a frame.
    viewer.input("key b");
    viewer.has_title("pinhole - rocket.obj - Phong, Blinn highlight - GPU");
    let panel = || viewer.capture_at("340x400", [300, 0]);
    let plain = panel();
    viewer.input("key h");
    eventually("the help", || {
        (differing(&viewer.capture("296x400"), &folder.picture("expected.png")) > 50_000).then_some(())
    });
    assert_eq!(differing(&panel(), &plain), 0);
}

#[test]
fn the_ruler_measures_between_two_clicks() {
    let folder = Folder::new();
    // A slope, z = x, seen square on at 100 pixels to the unit.
    folder.write("a.obj", "v -2 -2 -2\nv 2 -2 2\nv 2 2 2\nv -2 2 -2\nf 1 2 3 4\n");
    let view = "a.obj --vrp 0,0,0 --vpn 0,0,1 --focal 9 --window -3.2,3.2,-2,2 --projection orthographic --edges";
    let viewer = Viewer::start(&folder, "", view);
    viewer.shows(view);
    viewer.input("key r");
    viewer.click([20, 200]);
    viewer.says("Click on the model");
    viewer.click([220, 250]);
    viewer.says("Click the second point");
    viewer.click([420, 150]);
    assert_eq!(viewer.says("Distance"), "Distance 3: 2 along x, 1 along y, 2 along z");
    eventually("the line", || {
        viewer.capture(PICTURE).pixel(270, 225).filter(|&[red, _, blue, _]| red > 200 && blue < 110)
    });
    viewer.input("key Escape");
    viewer.shows(view);
}

#[test]
fn a_dark_model_gets_a_light_background_unless_one_is_given() {
    let folder = Folder::new();
    folder.write("dark/a.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 0.05 0 0\nv 0 1 0\nf 1 2 3\n");
    folder.write("dark/a.mtl", "newmtl m\nKd 0.04 0.05 0.07\n");
    folder.write("dark/b.obj", TRIANGLE);
    let viewer = Viewer::start(&folder, "", "dark/a.obj");
    viewer.shows("dark/a.obj --background b4bcc8");
    viewer.shows(&viewer.copied_arguments());
    viewer.input("key Right");
    viewer.shows("dark/b.obj");
    drop(viewer);
    Viewer::start(&folder, "", "dark/a.obj --background 38404e").shows("dark/a.obj");
}

/// A square of 80,000 triangles.
fn write_large_model(folder: &Folder, name: &str) {
    let corners = (0..201 * 201).map(|index: u32| format!("v {} {} 0\n", index % 201, index / 201));
    let first_corners = (0..200 * 200).map(|cell: u32| cell / 200 * 201 + cell % 200 + 1);
    let cells = first_corners.map(|first| format!("f {first} {} {} {}\n", first + 1, first + 202, first + 201));
    folder.write(name, corners.chain(cells).collect::<String>());
}

#[test]
fn a_software_adapter_starts_a_large_model_on_the_cpu_unless_told() {
    let folder = Folder::new();
    write_large_model(&folder, "models/a.obj");
    let lavapipe = "unset PINHOLE_AS_HARDWARE; export WGPU_BACKEND=vulkan VK_ICD_FILENAMES=$(ls /usr/share/vulkan/icd.d/lvp_icd*.json | paste -sd:);";
    let viewer = Viewer::start(&folder, lavapipe, "models/a.obj");
    viewer.says("the model is large, so it starts on the CPU pipeline");
    viewer.shows("models/a.obj");
    drop(viewer);
    let viewer = Viewer::start(&folder, lavapipe, "models/a.obj --backend gpu");
    viewer.shows("models/a.obj");
    viewer.has_title("pinhole - a.obj - Phong - GPU");
}

/// Triangles one behind another. Blended, they make the reference shade every one, which is slow on any machine.
fn write_sheets(folder: &Folder, count: u32) {
    let sheet = |z: f64| format!("v -1 -1 {z}\nv 1 -1 {z}\nv 0 1 {z}\nf -3 -2 -1\n");
    folder
        .write("a.obj", (0..count).map(|index| sheet(0.02 * f64::from(index) / f64::from(count))).collect::<String>());
}

#[test]
fn a_slow_picture_is_dragged_with_one_sample_and_finished_on_release() {
    let folder = Folder::new();
    write_sheets(&folder, 20);
    let look = "a.obj --target 0,0,0 --opacity 0.5";
    let viewer = Viewer::start(&folder, "", &format!("{look} --eye 0,0,4 --backend reference"));
    viewer.shows(&format!("{look} --eye 0,0,4"));
    viewer.input("key g");
    viewer.shows(&format!("{look} --eye 0,0,4 --shading gouraud"));
    // 75 points are 30 degrees.
    viewer.input("mousemove --window $WINDOW 100 200 mousedown 1 mousemove --window $WINDOW 175 200");
    let turned = format!("{look} --eye -2,0,{} --shading gouraud", 12_f64.sqrt());
    viewer.shows(&format!("{turned} --samples 1"));
    viewer.input("mouseup 1");
    viewer.shows(&format!("{turned} --samples 4"));
}

#[test]
fn the_window_answers_while_a_frame_is_still_being_drawn() {
    let folder = Folder::new();
    // The reference would take many minutes over so many blended sheets.
    write_sheets(&folder, 20_000);
    let flags = "--eye 0,0,4 --target 0,0,0 --opacity 0.5 --background 38404e --backend reference";
    let viewer = Viewer::start(&folder, "", &format!("a.obj {flags}"));
    eventually("the word that it is drawing", || {
        let status = viewer.capture_at("70x26", [375, 400]);
        status.pixels().iter().any(|pixel| pixel[0] > 150).then_some(())
    });
    let waiting = viewer.capture(PICTURE);
    viewer.input("key g h");
    viewer.has_title("pinhole - a.obj - Gouraud - reference");
    eventually("the help", || (differing(&viewer.capture(PICTURE), &waiting) > 50_000).then_some(()));
    viewer.quit();
}
