//! Desktops that are not quite the usual one.

use super::driver::Viewer;
use crate::support::{Folder, TRIANGLE};

#[test]
fn it_reloads_after_its_working_folder_is_made_anew() {
    let folder = Folder::new();
    folder.write("export/model.obj", TRIANGLE);
    let camera = "--eye 0,0,4 --target 0,0,0";
    let viewer = Viewer::start(&folder, "cd export;", &format!("model.obj {camera}"));
    viewer.shows(&format!("export/model.obj {camera}"));
    folder.expect(0, "rm -r export");
    viewer.says("error: model.obj");
    folder.write("export/model.obj", TRIANGLE.replace("v 0 1 0", "v -1 1 0"));
    viewer.shows(&format!("export/model.obj {camera}"));
}

#[test]
fn letter_keys_work_on_a_russian_layout() {
    let folder = Folder::new();
    let viewer = Viewer::start(&folder, "setxkbmap ru;", "");
    viewer.shows("--built-in");
    // The keys that have G and C on them.
    viewer.input("key Cyrillic_pe");
    viewer.has_title("pinhole - rocket.obj - Gouraud - GPU");
    viewer.input("key ctrl+Cyrillic_es");
    viewer.says("Copied: ");
}

#[test]
fn a_stale_wayland_display_gives_way_to_x11() {
    let folder = Folder::new();
    Viewer::start(&folder, "export WAYLAND_DISPLAY=wayland-gone;", "").shows("--built-in");
}

#[test]
fn when_no_display_works_it_gives_each_cause() {
    let folder = Folder::new();
    let stale = "WAYLAND_DISPLAY=wayland-gone DISPLAY=nonsense pinhole --size 32x32";
    let said = folder.expect(0, stale).stderr;
    assert!(
        said.contains("WAYLAND_DISPLAY=wayland-gone: no compositor answers; DISPLAY=nonsense: Failed to"),
        "{said}"
    );
    assert_eq!(folder.picture("rocket.png").size(), [32, 32]);
    for (library, version) in [("libXcursor.so", 1), ("libxkbcommon-x11.so", 0)] {
        // Empty files that are found before the real ones.
        folder.write(&format!("{version}/{library}"), "");
        folder.write(&format!("{version}/{library}.{version}"), "");
        let said = folder.expect(0, &format!("LD_LIBRARY_PATH={version} {stale}")).stderr;
        assert!(said.contains(&format!("{library}.{version} cannot be loaded")), "{said}");
    }
}

#[test]
fn a_gpu_that_cannot_draw_gives_way_to_the_cpu() {
    let folder = Folder::new();
    folder.expect(0, "cp /usr/share/vulkan/icd.d/lvp_icd.$(uname -m).json driver.json || cp /usr/share/vulkan/icd.d/lvp_icd.json driver.json");
    let setup = "unset PINHOLE_AS_HARDWARE; export WGPU_BACKEND=vulkan VK_ICD_FILENAMES=$PWD/driver.json;";
    let viewer = Viewer::start(&folder, setup, "--backend cpu");
    viewer.shows("--built-in");
    // The window has its device already, but the model's is opened only when it is first needed.
    folder.expect(0, "rm driver.json");
    viewer.input("key c g");
    viewer.says("The GPU cannot draw, so the CPU pipeline does");
    viewer.has_title("pinhole - rocket.obj - Gouraud - CPU");
    viewer.shows("--built-in --shading gouraud");
}
