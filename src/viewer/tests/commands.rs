//! The keys, and the texts that the viewer shows and copies.

use winit::keyboard::{Key, KeyCode};

use super::support::{press, session};
use crate::import::Loader;
use crate::math::{Axis, Projection};
use crate::render::Backend;
use crate::testing::{asset, small_view};
use crate::view::View;
use crate::viewer::drawing::Devices;
use crate::viewer::input::keys::{GROUPS, name_of_key, named};
use crate::viewer::platform::GpuAccess;
use crate::viewer::session::ruler::length_text;
use crate::viewer::session::{Mode, command};

#[test]
fn keys_change_the_view_and_the_title() {
    let mut session = session(&[]);
    assert_eq!(session.title(), "pinhole - rocket.obj - Phong - GPU");
    press(&mut session, "G B C C 7 5 E");
    assert_eq!(session.title(), "pinhole - rocket.obj - Gouraud, Blinn highlight - split");
    assert_eq!((session.view.viewpoint.elevation, session.view.projection), (Some(90.0), Projection::Orthographic));
    press(&mut session, "P B C C E Enter");
    assert_eq!((&session.view, session.mode), (&small_view(), Mode::Gpu));
    assert!(
        GROUPS.iter().flat_map(|group| group.1).all(|binding| named(binding.0) == Some(binding.1)),
        "a key is bound twice"
    );
}

#[test]
fn latin_letters_go_by_meaning_and_others_by_place() {
    let action = |place: KeyCode, text: &str| named(&name_of_key(place.into(), &Key::Character(text.into()))?);
    assert_eq!(action(KeyCode::KeyG, "п"), named("G"), "Russian");
    assert_eq!(action(KeyCode::KeyT, "τ"), named("T"), "Greek");
    assert_eq!(action(KeyCode::KeyA, "q"), named("Q"), "French");
    assert_eq!(action(KeyCode::KeyQ, "'"), None, "Dvorak");
    assert_eq!(action(KeyCode::KeyT, "è"), None, "Bépo");
}

#[test]
fn a_key_goes_through_the_layers_and_each_has_a_picture_of_its_own() {
    let mut session = session(&[]);
    let (scene, devices) = (asset("building.toml"), Devices::new(GpuAccess::None));
    let (view, mut pictures) = (View { size: [40, 30], ..View::default() }, Vec::new());
    for name in ["Phong", "Depth layer", "Normal layer", "Face layer", "Object layer"] {
        assert_eq!(session.shading_name(), name);
        let picture = devices.screenshot(&scene, &view, Mode::Cpu, session.layer).unwrap();
        assert!(picture.pixel(0, 0) == Some(view.background.bytes()) && !pictures.contains(&picture), "{name}");
        pictures.push(picture);
        press(&mut session, "Y");
    }
    assert_eq!(session.layer, None);
    ["Y", "T"].iter().for_each(|key| press(&mut session, key));
    assert_eq!(session.shading_name(), "Toon");
}

#[test]
fn isolating_a_node_keeps_what_is_under_it() {
    let hidden = asset("building.toml").all_but("furniture");
    assert!(
        hidden.contains("walls")
            && hidden.contains("door")
            && !hidden.contains("room")
            && !hidden.contains("table")
            && !hidden.contains("chair")
    );
}

#[test]
fn odd_names_stay_text_in_a_copied_command() {
    let files = ["/it's $HOME.obj".into(), "/bell\x07.obj".into()];
    let model = command::Model { files: &files, loader: &Loader::default(), up: Axis::Y };
    let line = command::command_line(&model, None, &small_view(), Backend::Cpu);
    assert!(line.contains(r"$'/bell\x07.obj'") && !line.contains('\x07'), "{line}");
    assert_eq!(shlex::split(&line).unwrap()[2], "/it's $HOME.obj");
}

#[test]
fn lengths_have_four_digits_at_any_scale() {
    let texts = [0.0, 2.0, 0.123456, 999.96, 123_456.7, 1.5e-7].map(length_text);
    assert_eq!(texts, ["0", "2", "0.1235", "1000", "123457", "1.500e-7"]);
}
