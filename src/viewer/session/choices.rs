//! Choices that name something in the model, and what becomes of them when the model is loaded again.
//!
//! A choice that is no longer possible goes back to its default. Left as it is, it would make every frame an error.

use std::collections::BTreeSet;

use crate::error::{Result, printable};
use crate::import::Loader;
use crate::scene::{Animation, Mesh, Scene, without_hidden};
use crate::view::View;

/// A field of the view that picks one item of a list in the scene, by name or by number.
struct ListChoice {
    what: &'static str,
    field: fn(&mut View) -> &mut Option<String>,
    names: fn(&Scene) -> Vec<&str>,
    /// Whether the scene accepts a choice. It may accept more than the list has, such as `all`.
    accepts: fn(&Scene, &str) -> bool,
}

const LIST_CHOICES: [ListChoice; 2] = [
    ListChoice {
        what: "animation",
        field: |view| &mut view.play,
        names: |scene| scene.animations().into_iter().map(Animation::name).collect(),
        accepts: |scene, chosen| scene.play(chosen).is_ok(),
    },
    ListChoice {
        what: "camera",
        field: |view| &mut view.camera,
        names: Scene::cameras,
        accepts: |scene, chosen| scene.lens(chosen).is_ok(),
    },
];

/// Sets every such choice to its default, for another model.
pub fn forget(view: &mut View) {
    LIST_CHOICES.iter().for_each(|choice| *(choice.field)(view) = None);
    view.hidden.clear();
}

/// Carries the view's choices over from the scene `before`, if there was one. Returns a message for each that is lost.
pub fn carry_over(view: &mut View, before: Option<&Scene>, scene: &Scene) -> Vec<String> {
    let mut messages = Vec::new();
    for ListChoice { what, field, names, accepts } in LIST_CHOICES {
        let Some(chosen) = field(view).take() else { continue };
        match find_again(chosen.clone(), &before.map_or(Vec::new(), names), &names(scene)) {
            Ok(found) if accepts(scene, &found) => *field(view) = Some(found),
            Err(name) if name == chosen && accepts(scene, &chosen) => *field(view) = Some(chosen),
            Ok(name) | Err(name) => {
                messages.push(format!("The model has no {what} `{}`, so none is chosen", printable(&name)))
            }
        }
    }
    messages
}

/// What names the same item in the new list. The error is the name of the item that is gone.
fn find_again(chosen: String, before: &[&str], now: &[&str]) -> std::result::Result<String, String> {
    let number_in = |names: &[&str]| {
        let numbered = chosen.parse().ok().filter(|&number: &usize| number < names.len());
        numbered.or_else(|| names.iter().position(|&name| name == chosen))
    };
    // A number may now be another item's, so an item that has a name is followed by that.
    let name = number_in(before).map(|number| before[number]).filter(|name| !name.is_empty());
    match (name, number_in(now)) {
        (None, None) => Err(chosen),
        (None, Some(_)) => Ok(chosen),
        (Some(name), Some(number)) if now[number] == name => Ok(chosen),
        (Some(name), _) => {
            now.iter().position(|&other| other == name).map(|number| number.to_string()).ok_or_else(|| name.into())
        }
    }
}

/// Opens a model with `open`. If the loader's scene, variant, plate or left-out extensions are in the way, those go back to
/// their defaults, and the error that they caused is returned too.
pub fn open_or_reset(
    loader: &mut Loader,
    mut open: impl FnMut(&Loader) -> Result<Scene>,
) -> Result<(Scene, Option<String>)> {
    let error = match open(loader) {
        Ok(scene) => return Ok((scene, None)),
        Err(error) => error,
    };
    let choices =
        |loader: &Loader| (loader.scene.clone(), loader.variant.clone(), loader.plate.clone(), loader.without.clone());
    let mut tried = vec![choices(loader)];
    for plainer in [
        Loader { variant: None, ..loader.clone() },
        Loader { scene: None, ..loader.clone() },
        Loader { plate: None, ..loader.clone() },
        Loader { without: Vec::new(), ..loader.clone() },
        Loader { scene: None, variant: None, plate: None, without: Vec::new(), ..loader.clone() },
    ] {
        if tried.contains(&choices(&plainer)) {
            continue;
        }
        tried.push(choices(&plainer));
        if let Ok(scene) = open(&plainer) {
            // The first try may have failed only because the file was still being written.
            let error = match open(loader) {
                Ok(as_chosen) => return Ok((as_chosen, None)),
                Err(error) => error,
            };
            *loader = plainer;
            return Ok((scene, Some(format!("Back to the default, since {error}"))));
        }
    }
    Err(error)
}

/// Which of the view's hidden names stay hidden: those that the scene still has. None does if that would newly leave
/// nothing to see, as when an object was isolated and has been deleted. This is slow for a large scene.
pub fn still_hidden(view: &View, before: Option<&Scene>, scene: &Scene) -> BTreeSet<String> {
    let hides_all = |scene: &Scene| {
        let at_rest = View::default().instances(scene, &view.hidden);
        at_rest.is_ok_and(|instances| without_hidden(instances, &view.hidden).is_empty())
    };
    if view.hidden.is_empty() || hides_all(scene) && before.is_some_and(|before| !hides_all(before)) {
        return BTreeSet::new();
    }
    let known: BTreeSet<&str> = scene.objects().into_iter().flat_map(Mesh::names_of).collect();
    view.hidden.iter().filter(|name| known.contains(name.as_str())).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn a_choice_stays_if_the_file_is_finished_between_two_tries() {
        let mut loader = Loader { variant: Some("red".into()), ..Loader::default() };
        let mut tries = 0;
        let open = |_: &Loader| {
            tries += 1;
            if tries == 1 { Err(Error::Invalid("the file ends early".into())) } else { Loader::default().built_in() }
        };
        let (_, lost_choice) = open_or_reset(&mut loader, open).unwrap();
        assert_eq!((loader.variant.as_deref(), lost_choice), (Some("red"), None));
    }
}
