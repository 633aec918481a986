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
