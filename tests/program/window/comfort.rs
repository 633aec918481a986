//! What makes the window pleasant: quick drags, slow frames, the ruler, the help and the background.

use super::driver::{Viewer, eventually};
use crate::support::{Folder, differing};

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
    let panel = || viewer.capture_at("340x400", [300, 0]);
    let plain = eventually("the panel at rest", || Some(panel()).filter(|seen| *seen == panel()));
    viewer.input("key h");
    eventually("the help", || {
        (differing(&viewer.capture("296x400"), &folder.picture("expected.png")) > 50_000).then_some(())
    });
    assert_eq!(differing(&panel(), &plain), 0);
}
