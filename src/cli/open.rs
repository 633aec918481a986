//! No command: the viewer, or a picture where there is no display.

use std::path::{Path, PathBuf};

use super::Outcome;
use super::model::ModelArgs;
use super::render::warning_if_empty;
use super::terminal::{note, print, warn};
use crate::error::{Error, Result, place};
use crate::import::{BUILT_IN_NAME, files_in};
use crate::output::write_new_png;
use crate::render::Backend;
use crate::scene::{Samples, View};

pub fn run(args: &ModelArgs) -> Result<Outcome> {
    let view = args.flags.view(Samples::Four)?;
    let files = args.files.iter().map(|file| first_if_folder(file)).collect::<Result<Vec<PathBuf>>>()?;
    let Some(why_not) = show(args, &files, &view)? else { return Ok(Outcome::Done) };

    let (scene, mut renderer) = args.load_while(&files, &view, || args.renderer(Backend::Auto))?;
    let picture = renderer.render(&scene, &view)?;
    warning_if_empty(&picture, &scene, &view)?.iter().for_each(warn);
    let name = files.first().map_or(Path::new(BUILT_IN_NAME), PathBuf::as_path);
    let written = write_new_png(&name.file_stem().unwrap_or_default().to_string_lossy(), &picture.to_png()?)?;
    note(format!("{why_not}, so the view is drawn to a picture instead"));
    print(format!("wrote {}", place(&written, None))).map(|()| Outcome::Done)
}

/// A folder opens at its first model; the arrow keys step on from there.
fn first_if_folder(path: &Path) -> Result<PathBuf> {
    if !path.is_dir() {
        return crate::input::open_regular(path).map(|_| path.into());
    }
    files_in(path)?
        .into_iter()
        .next()
        .ok_or_else(|| Error::in_file(path, "there is no .obj or scene file in this folder"))
}

/// Runs the viewer, or says why there can be none.
#[cfg(feature = "viewer")]
fn show(args: &ModelArgs, files: &[PathBuf], view: &View) -> Result<Option<&'static str>> {
    let options = crate::viewer::Options {
        files: files.into(),
        loader: args.loader(),
        view: view.clone(),
        backend: args.backend.unwrap_or_default(),
        shaders: args.shaders.clone(),
        report: |message| note(message),
    };
    Ok((!crate::viewer::run(options)?).then_some("there is no display"))
}

#[cfg(not(feature = "viewer"))]
fn show(_: &ModelArgs, _: &[PathBuf], _: &View) -> Result<Option<&'static str>> {
    Ok(Some("this build has no viewer"))
}
