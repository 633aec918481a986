//! What there is to say of a scene that loaded, and of a picture that was drawn.

use crate::error::{Result, printable};
use crate::picture::{Picture, Rgba};
use crate::render::{is_nearly_empty, stray_warning, why_nothing_shows};
use crate::scene::{Mesh, Scene};
use crate::view::{Background, Layout, Overlays, View};

/// The loader's warnings, any hidden name that the scene does not have, and any of its lights that cannot shine.
pub fn warnings(scene: &Scene, view: &View) -> Vec<String> {
    let objects = if view.hidden.is_empty() { Vec::new() } else { scene.objects() };
    let is_known = |name: &str| objects.iter().copied().flat_map(Mesh::names_of).any(|known: &str| known == name);
    let unknown = view.hidden.iter().filter(|name: &&String| !is_known(name) && !scene.names_a_light(name));
    let unknown = unknown
        .map(|name: &String| format!("there is no object `{}` to hide; `pinhole info` lists them", printable(name)));
    scene.warnings().iter().map(ToString::to_string).chain(unknown).chain(view.file_lights_warning(scene)).collect()
}

/// Says why the picture shows nothing of the model, or next to nothing.
pub fn warning_if_empty(picture: &Picture, scene: &Scene, view: &View) -> Result<Option<String>> {
    let background = view.background.bytes();
    let is_drawn = |&&pixel: &&Rgba| u32::from_ne_bytes(pixel) != u32::from_ne_bytes(background);
    let drawn = picture.pixels().iter().filter(is_drawn).count();
    let has_more_than_the_model = view.overlays != Overlays::default()
        || view.layout != Layout::Single
        || view.background == Background::Environment;
    if (has_more_than_the_model || is_nearly_empty(drawn, picture.size()))
        && let Some(warning) = stray_warning(scene, view)?
    {
        return Ok(Some(warning));
    }
    let is_blank = drawn == 0;
    let why = if is_blank || has_more_than_the_model { why_nothing_shows(scene, view)? } else { None };
    let why = why
        .or(is_blank.then(|| "the model is drawn in the background's own colour, or the shaders draw nothing".into()));
    let state = if is_blank { "is empty" } else { "shows none of the model" };
    Ok(why.map(|why: String| format!("the picture {state}: {why}")))
}
