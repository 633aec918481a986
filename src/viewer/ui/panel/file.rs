//! The rows that choose among what a glTF file offers. Each shows only if the file has something to choose from.

use egui::Ui;

use super::widgets::{heading, row};
use crate::error::printable;
use crate::scene::{Animation, Play, find_listed, find_plate};
use crate::viewer::session::Session;

/// A drop-down list. Each choice is what its flag would be given, and its title. Returns the one that is clicked.
fn drop_down(
    ui: &mut Ui,
    [label, hint]: [&str; 2],
    choices: Vec<(Option<String>, String)>,
    current: usize,
) -> Option<Option<String>> {
    let mut clicked = None;
    row(ui, label, hint, |ui| {
        let list = egui::ComboBox::from_id_salt(label).width(ui.available_width()).truncate();
        list.selected_text(&choices[current].1).show_ui(ui, |ui| {
            for (place, (choice, title)) in choices.iter().enumerate() {
                if ui.selectable_label(place == current, title).clicked() {
                    clicked = Some(choice.clone());
                }
            }
        });
    });
    clicked
}

/// A drop-down list of a default and then some items, of which `current` has the number.
fn choose(
    ui: &mut Ui,
    [label, hint, default]: [&str; 3],
    names: &[&str],
    current: Option<usize>,
) -> Option<Option<String>> {
    let item = |(number, &name): (usize, &&str)| {
        // A name is better than a number, since it still means the same item after the file has been edited.
        let is_unambiguous = !name.is_empty() && find_listed("", names, name).is_ok_and(|found| found == number);
        (Some(if is_unambiguous { name.into() } else { number.to_string() }), format!("{number}  {}", printable(name)))
    };
    let choices = [(None, default.into())].into_iter().chain(names.iter().enumerate().map(item));
    drop_down(ui, [label, hint], choices.collect(), current.map_or(0, |number| number + 1))
}

pub fn animation(ui: &mut Ui, session: &mut Session) {
    let Some(scene) = session.documents.scene.clone() else { return };
    let animations = scene.animations();
    if animations.is_empty() {
        return;
    }
    let item = |(number, animation): (usize, &&Animation)| {
        (
            Some(number.to_string()),
            format!("{number}  {}  ({:.2} s)", printable(animation.name()), animation.duration()),
        )
    };
    let mut choices = vec![(None, "At rest".into())];
    choices.extend(animations.iter().enumerate().map(item));
    choices.push((Some(Play::ALL.into()), "All together".into()));
    let current = match session.view.play.as_deref().map(|wanted| scene.play(wanted)) {
        Some(Ok(Play::One(played))) => 1 + animations.iter().take_while(|&&other| !std::ptr::eq(other, played)).count(),
        Some(Ok(Play::All { .. })) => choices.len() - 1,
        _ => 0,
    };
    if let Some(choice) = drop_down(ui, ["Play", "The file's animations"], choices, current) {
        session.choose_animation(choice);
    }
}

pub fn camera(ui: &mut Ui, session: &mut Session) {
    let Some(scene) = session.documents.scene.clone().filter(|scene| !scene.cameras().is_empty()) else { return };
    let current = session.view.camera.as_deref().and_then(|wanted| scene.camera_number(wanted).ok());
    let texts = ["Camera", "The file's cameras. Moving the view leaves the one that is chosen", "Free"];
    if let Some(choice) = choose(ui, texts, &scene.cameras(), current) {
        session.choose_camera(choice);
    }
}

/// Which of a slicer's plates is shown. Choosing one makes the file load again.
pub fn plate(ui: &mut Ui, session: &mut Session) {
    let Some(scene) = session.documents.scene.clone().filter(|scene| scene.plates.len() > 1) else { return };
    let item = |(number, name): (usize, &String)| (Some(number.to_string()), format!("{number}  {}", printable(name)));
    let choices = [(None, "All".into())].into_iter().chain((1..).zip(&scene.plates).map(item)).collect();
    let current = session.documents.loader.plate.as_deref().and_then(|wanted| find_plate(&scene.plates, wanted).ok());
    if let Some(choice) =
        drop_down(ui, ["Plate", "The project's plates"], choices, current.map_or(0, |index| index + 1))
    {
        session.documents.loader.plate = choice;
        session.documents.load(false);
    }
}

/// The choices that make the file load again: its scene, its variant, and the extensions that are read.
pub fn reading(ui: &mut Ui, session: &mut Session) {
    let Some(scene) = session.documents.scene.clone() else { return };
    let (loader, extensions) = (&mut session.documents.loader, scene.extensions());
    let mut lists = vec![
        (["Scene", "The file's scenes", "Default"], scene.scenes(), &mut loader.scene, 2),
        (["Variant", "The file's sets of materials", "Default"], scene.variants(), &mut loader.variant, 1),
    ];
    lists.retain(|(_, names, _, fewest_to_choose_from)| names.len() >= *fewest_to_choose_from);
    if !lists.is_empty() || !extensions.is_empty() {
        heading(ui, "glTF");
    }
    let mut has_changed = false;
    for (texts, names, field, _) in lists {
        let current = field.as_deref().and_then(|wanted| find_listed("", &names, wanted).ok());
        if let Some(choice) = choose(ui, texts, &names, current) {
            (*field, has_changed) = (choice, true);
        }
    }
    for extension in extensions {
        let mut is_read = !loader.without.iter().any(|name| name == extension);
        if ui.checkbox(&mut is_read, extension).on_hover_text("Whether the extension is read").changed() {
            loader.without.retain(|name| name != extension);
            loader.without.extend((!is_read).then(|| extension.into()));
            has_changed = true;
        }
    }
    if has_changed {
        session.documents.load(false);
    }
}
