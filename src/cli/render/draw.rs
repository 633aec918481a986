//! Drawing one scene: as one picture, as frames, or as views from all round.

use std::path::Path;

use indicatif::ProgressBar;

use super::files::{beside, is_written};
use super::job::{Args, Finished, Job, numbered};
use super::sheet::Sheet;
use super::transforms;
use crate::cli::overwrite::{check_overwrite, write_png};
use crate::cli::terminal::Outcome;
use crate::cli::warnings::warning_if_empty;
use crate::error::{Error, Result};
use crate::input::read_small;
use crate::output::{make_folder, write_whole};
use crate::picture::{Picture, Verdict, encode_animation};
use crate::render::{Layers, Renderer, stray_warning};
use crate::scene::Scene;
use crate::view::View;

pub fn draw(
    args: &Args,
    job: &Job,
    scene: &Scene,
    view: &View,
    renderer: &mut Renderer,
    bar: &ProgressBar,
) -> Result<Finished> {
    let mut drawing = Drawing { args, scene, renderer, bar, warning: None };
    let verdict = match (args.frames(), &args.views, job.output.as_deref()) {
        (Some(count), _, Some(output)) => {
            let frames = drawing.plan_frames(count, view)?;
            match args.fills_folder(output) {
                true => drawing.folder(&frames, output)?,
                false => drawing.animation(&frames, output)?,
            }
            None
        }
        (_, Some(views), output) => {
            drawing.warning = stray_warning(scene, view)?;
            let views = view.all_round(scene, views)?;
            match output.filter(|output| args.fills_folder(output)) {
                Some(folder) => drawing.folder_with_transforms(&views, folder).map(|()| None)?,
                None => drawing.sheet(&views, job)?,
            }
        }
        _ => drawing.single(view, job)?,
    };
    Ok(Finished {
        outcome: Outcome::agreeing(verdict.as_ref().is_none_or(|verdict| verdict.agree)),
        warning: drawing.warning,
        verdict: verdict.map(|verdict| verdict.to_string()),
    })
}

struct Drawing<'a> {
    args: &'a Args,
    scene: &'a Scene,
    renderer: &'a mut Renderer,
    bar: &'a ProgressBar,
    /// One warning is enough for a scene.
    warning: Option<String>,
}

impl Drawing<'_> {
    fn single(&mut self, view: &View, job: &Job) -> Result<Option<Verdict>> {
        let Self { args, scene, .. } = *self;
        let (picture, layers) = self.renderer.render_with_layers(scene, view, &args.layers.layers)?;
        let verdict = job.reference.as_ref().map(|golden| args.judge(&picture, golden, scene)).transpose()?;
        if let Some(output) = &job.output {
            args.layers.write_with(output, &picture.to_png()?, &layers, scene.sources())?;
        }
        self.warning = warning_if_empty(&picture, scene, view)?;
        self.renderer.recycle(picture);
        Ok(verdict)
    }

    /// Draws one of several frames or views.
    fn one_of(&mut self, views: &[View], index: u32) -> Result<(Picture, Layers)> {
        let (view, noun) = (&views[index as usize], if self.args.views.is_some() { "view" } else { "frame" });
        let (picture, layers) = self.renderer.render_with_layers(self.scene, view, &self.args.layers.layers)?;
        if self.warning.is_none() {
            self.warning = warning_if_empty(&picture, self.scene, view)?.map(|why| format!("in {noun} {index}, {why}"));
        }
        self.bar.inc(1);
        Ok((picture, layers))
    }

    /// The view of each frame of a turntable or an animation.
    fn plan_frames(&mut self, count: u32, view: &View) -> Result<Vec<View>> {
        let (scene, orbits, time_runs) = (self.scene, self.args.turntable.is_some(), self.args.animation.is_some());
        let first_animation = (time_runs && !scene.animations().is_empty()).then(|| "0".to_owned());
        let view = &View { play: view.play.clone().or(first_animation), ..view.clone() };
        let time_of = |index: u32| if time_runs { f64::from(index) / f64::from((count - 1).max(1)) } else { view.time };
        let mut times = if time_runs { view.times_to_fit(scene) } else { vec![view.time] };
        if time_runs && view.play.is_some() {
            times.extend((0..count).map(time_of));
        }
        let camera = view.camera_for_times(scene, orbits, &times)?;
        self.warning = if time_runs && !view.is_animated(scene) {
            Some("there is no animation, and nothing has a range A..B, so nothing moves".to_owned())
        } else {
            stray_warning(scene, view)?
        };
        let frame = |index: u32| {
            let turned = camera.orbited(
                view.viewpoint.up.unit(),
                if orbits { 360.0 * f64::from(index) / f64::from(count) } else { 0.0 },
            );
            // An animation may move a file's own camera, so that is not held still.
            let follows_file = !orbits && view.placing_camera().is_some();
            let viewpoint = if follows_file { view.viewpoint } else { view.viewpoint.with_camera(turned) };
            View { viewpoint, time: time_of(index), ..view.clone() }
        };
        Ok((0..count).map(frame).collect())
    }

    /// The layers of each frame go beside the animation, as `NAME.0000.depth.npy` and so on.
    fn animation(&mut self, frames: &[View], output: &Path) -> Result<()> {
        let (args, sources) = (self.args, self.scene.sources());
        check_overwrite(output, sources)?;
        let frame = |index: u32| {
            let (picture, layers) = self.one_of(frames, index)?;
            let camera = layers.camera_json(args.layers.layer_format);
            args.layers.write_beside(&beside(output, &numbered(index)), &layers, &camera, sources)?;
            Ok(picture)
        };
        write_png(output, &encode_animation(frames.len() as u32, args.fps, frame)?, sources)
    }

    fn folder(&mut self, views: &[View], folder: &Path) -> Result<()> {
        let (args, count) = (self.args, views.len() as u32);
        make_folder(folder)?;
        for index in 0..count {
            let file = folder.join(numbered(index));
            if args.skip_existing && args.layers.files_with(&file).iter().all(|file| is_written(file)) {
                self.bar.inc(1);
                continue;
            }
            let (picture, layers) = self.one_of(views, index)?;
            args.layers.write_with(&file, &picture.to_png()?, &layers, self.scene.sources())?;
            self.renderer.recycle(picture);
        }
        if folder.join(numbered(count)).exists() {
            self.warning = Some(format!("the frames from {} on are left from an earlier run", numbered(count)));
        }
        Ok(())
    }

    fn folder_with_transforms(&mut self, views: &[View], folder: &Path) -> Result<()> {
        let camera = |(index, view): (u32, &View)| Ok((numbered(index), view.matrices(self.scene)?));
        let cameras: Vec<_> = (0..).zip(views).map(camera).collect::<Result<_>>()?;
        let (file, text) = (folder.join(transforms::FILE_NAME), transforms::text(views[0].size, &cameras)?);
        if self.args.skip_existing && is_written(&file) && read_small(&file)? != text.as_bytes() {
            let cause = "it has other cameras, so the pictures beside it cannot be kept; run without --skip-existing";
            return Err(Error::in_file(&file, cause));
        }
        if !is_written(&file) {
            // Without it, a run that goes on after a crash could not tell that its cameras are others.
            make_folder(folder)?;
            write_whole(&file, text.as_bytes())?;
        }
        self.folder(views, folder)?;
        write_whole(&file, text.as_bytes())
    }

    fn sheet(&mut self, views: &[View], job: &Job) -> Result<Option<Verdict>> {
        let (args, scene, count) = (self.args, self.scene, views.len() as u32);
        let mut sheet = Sheet::new(count, &views[0])?;
        for index in 0..count {
            let (picture, layers) = self.one_of(views, index)?;
            sheet.add(&picture, &layers);
            self.renderer.recycle(picture);
        }
        let (picture, layers, cameras) = sheet.finish(args.layers.layer_format)?;
        let verdict = job.reference.as_ref().map(|golden| args.judge(&picture, golden, scene)).transpose()?;
        if let Some(output) = &job.output {
            args.layers.write_beside(output, &layers, &cameras, scene.sources())?;
            write_png(output, &picture.to_png()?, scene.sources())?;
        }
        Ok(verdict)
    }
}
