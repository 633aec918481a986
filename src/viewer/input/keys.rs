//! The keys, in one table that both the handler and the help read.

use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, ModifiersState, PhysicalKey};

use crate::view::{NamedView, Shading};
use crate::viewer::session::Action;

/// The end of Unicode's Latin Extended-B.
const LAST_LATIN_LETTER: char = '\u{24f}';

/// A key's name, what it does, and the words for that.
pub type Binding = (&'static str, Action, &'static str);

pub const GROUPS: [(&str, &[Binding]); 4] = [
    (
        "Shading",
        &[
            ("G", Action::Shade(Shading::Gouraud), "Gouraud"),
            ("P", Action::Shade(Shading::Phong), "Phong"),
            ("T", Action::Shade(Shading::Toon), "Toon"),
            ("F", Action::Shade(Shading::Flat), "Flat"),
            ("N", Action::Shade(Shading::Normals), "Normals as colours"),
            ("U", Action::Shade(Shading::Unlit), "Unlit"),
            ("B", Action::Highlight, "Phong or Blinn highlight"),
            ("L", Action::ToggleLook, "Plain or studio look"),
            ("S", Action::SideBySide, "Three side by side"),
            ("Y", Action::NextLayer, "Depth, normal, face, object"),
            ("C", Action::NextBackend, "GPU, CPU, split, difference"),
        ],
    ),
    (
        "Camera",
        &[
            ("1", Action::Look(NamedView::Front), "Front"),
            ("3", Action::Look(NamedView::Right), "Right"),
            ("7", Action::Look(NamedView::Top), "Top"),
            ("9", Action::Look(NamedView::Isometric), "Isometric"),
            ("5", Action::Orthographic, "Orthographic"),
            ("Z", Action::NextUpAxis, "Next up axis"),
            ("Enter", Action::Reset, "Reset"),
            ("O", Action::Observer, "Observer"),
            ("Space", Action::Play, "Play the animation"),
        ],
    ),
    (
        "Show",
        &[
            ("E", Action::Edges, "Edges"),
            ("D", Action::Grid, "Grid"),
            ("X", Action::Axes, "Axes"),
            ("K", Action::Bounds, "Bounding box"),
            ("M", Action::Normals, "Normals"),
            ("V", Action::VanishingPoints, "Vanishing points"),
            ("R", Action::Ruler, "Ruler"),
            ("I", Action::FrameTime, "Frame time"),
            ("Tab", Action::Panel, "Panel"),
            ("H", Action::Help, "This help"),
        ],
    ),
    (
        "Files",
        &[
            ("Ctrl+O", Action::Open, "Open"),
            ("Left", Action::Step { forwards: false }, "Previous in the folder"),
            ("Right", Action::Step { forwards: true }, "Next in the folder"),
            ("F5", Action::Reload, "Reload"),
            ("F12", Action::Screenshot, "Screenshot"),
            ("Ctrl+C", Action::CopyCommand, "Copy as command"),
            ("Escape", Action::Close, "Close help, trace, ruler"),
            ("Q", Action::Quit, "Quit"),
        ],
    ),
];

pub fn named(name: &str) -> Option<Action> {
    GROUPS
        .iter()
        .flat_map(|group| group.1)
        .find(|binding| binding.0.eq_ignore_ascii_case(name))
        .map(|binding| binding.1)
}

pub fn action_for(event: &KeyEvent, modifiers: ModifiersState) -> Option<Action> {
    let name = name_of_key(event.physical_key, &event.logical_key)?;
    let prefix = if modifiers.control_key() || modifiers.super_key() { "Ctrl+" } else { "" };
    let may_repeat = |action: &Action| !event.repeat || matches!(action, Action::Step { .. });
    named(&format!("{prefix}{name}")).filter(may_repeat).filter(|_| !modifiers.alt_key())
}

/// A key's name in the table, from its place on the keyboard and what the layout makes of it.
pub fn name_of_key(place: PhysicalKey, meaning: &Key) -> Option<String> {
    let is_latin = |text: &str| text.chars().all(|c| c <= LAST_LATIN_LETTER);
    Some(match (place, meaning) {
        // Digits go by their place, so they work on the keypad without Num Lock, and on layouts that shift them.
        (PhysicalKey::Code(KeyCode::Digit1 | KeyCode::Numpad1), _) => "1".into(),
        (PhysicalKey::Code(KeyCode::Digit3 | KeyCode::Numpad3), _) => "3".into(),
        (PhysicalKey::Code(KeyCode::Digit5 | KeyCode::Numpad5), _) => "5".into(),
        (PhysicalKey::Code(KeyCode::Digit7 | KeyCode::Numpad7), _) => "7".into(),
        (PhysicalKey::Code(KeyCode::Digit9 | KeyCode::Numpad9), _) => "9".into(),
        // Letters of other alphabets go by their place too: such keyboards have the US letter printed on the key as well.
        (PhysicalKey::Code(code), Key::Character(text)) if !is_latin(text) => {
            format!("{code:?}").strip_prefix("Key")?.into()
        }
        (_, Key::Character(text)) => text.to_string(),
        (_, Key::Named(key)) => format!("{key:?}").replace("Arrow", ""),
        _ => return None,
    })
}
