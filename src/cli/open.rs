//! No command: the viewer, or a picture where there is no display.

use std::path::{Path, PathBuf};

use super::flags::ModelArgs;
use super::terminal::{Outcome, note, print, warn};
use super::warnings::warning_if_empty;
use crate::error::{Error, Result, place};
use crate::import::folder::{first_if_folder, stem_of};
use crate::input::is_stdin;
use crate::output::write_new_png;
use crate::render::Backend;
use crate::view::{Samples, View};

pub fn run(args: &ModelArgs) -> Result<Outcome> {
    let mut view = args.flags.view(Samples::Four)?;
    let files = args.files.iter().map(|file| existing(file)).collect::<Result<Vec<PathBuf>>>()?;
    let Some(why_not) = show(args, &files, &view)? else { return Ok(Outcome::Done) };

    let (scene, mut renderer) = args.load_for(&files, &mut view, || args.renderer(Backend::Auto))?;
    let picture = renderer.render(&scene, &view)?;
    renderer.fallback_warning().iter().for_each(warn);
    warning_if_empty(&picture, &scene, &view)?.iter().for_each(warn);
    let written = write_new_png(&stem_of(&files), &picture.to_png()?)?;
    note(format!("{why_not}, so the view is drawn to a picture instead"));
    print(format!("wrote {}", place(&written, None))).map(|()| Outcome::Done)
}

/// A folder opens at its first model. A file that is not there is refused before a window is opened for it.
fn existing(path: &Path) -> Result<PathBuf> {
    if is_stdin(path) {
        return Ok(path.into());
    }
    if !path.exists() && path.extension().is_none() {
        return Err(Error::in_file(path, "there is no such file, nor such a command; `pinhole --help` lists them"));
    }
    let file = first_if_folder(path)?;
    crate::input::open_regular(&file).map(|_| file)
}

/// Runs the viewer, or says why there can be none.
#[cfg(feature = "viewer")]
fn show(args: &ModelArgs, files: &[PathBuf], view: &View) -> Result<Option<String>> {
    // Whoever gives lights or shaders is at work on the lighting, which the studio would drown.
    let has_own_lighting = !view.lights.is_empty() || view.ambient != View::default().ambient || args.shaders.is_some();
    let studio = args.flags.look.over_studio().filter(|_| !has_own_lighting);
    let options = crate::viewer::Options {
        files: files.into(),
        loader: args.loader(),
        view: view.clone(),
        is_up_given: args.flags.gives_up(),
        is_background_given: args.flags.gives_background(),
        automatic_studio: studio.map(|flags| std::sync::Arc::new(move || flags.look()) as _),
        backend: args.backend.unwrap_or_default(),
        shaders: args.shaders.clone(),
        report: |message| note(message),
    };
    crate::viewer::run(options)
}

#[cfg(not(feature = "viewer"))]
fn show(_: &ModelArgs, _: &[PathBuf], _: &View) -> Result<Option<String>> {
    Ok(Some("this build has no viewer".into()))
}
