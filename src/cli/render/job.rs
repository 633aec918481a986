//! What `render` is asked for, and the drawing of one scene.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use crate::cli::flags::ModelArgs;
use crate::cli::overwrite::{OverwriteGuard, check_overwrite, write_png};
use crate::cli::terminal::{Outcome, is_stdout, report, warn};
use crate::cli::warnings::warning_if_empty;
use crate::error::Result;
use crate::limits::FRAMES;
use crate::output::make_folder;
use crate::picture::{Golden, TOLERANCE, encode_animation};
use crate::render::{Renderer, stray_warning};
use crate::scene::Scene;
use crate::view::View;

const EXAMPLES: &str = "\
Examples:
  pinhole render teapot.obj -o teapot.png --view top --background transparent
  pinhole render models/ -o thumbnails --size 256x256
  pinhole render teapot.obj -o spin.png --turntable 60
  pinhole render teapot.obj --reference golden.png --update";

/// Write a PNG without a display, or test a picture against a golden
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The PNG, or - for stdout. With several files it is a folder, made if missing, that gets <stem>.png
    #[arg(short, long, value_name = "OUT", required_unless_present = "reference")]
    pub output: Option<PathBuf>,
    /// Draw several files in one picture, instead of one each
    #[arg(long)]
    pub together: bool,
    /// N frames of one orbit: an animated PNG, or numbered PNGs if OUT is a folder
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(FRAMES)))]
    pub turntable: Option<u32>,
    /// N frames of time running from 0 to 1, written as --turntable's are. Without --play, a glTF's first animation runs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(FRAMES)), conflicts_with = "time")]
    pub animation: Option<u32>,
    /// Frames a second in an animated PNG
    #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u16).range(1..))]
    fps: u16,
    /// Exit 1 unless the picture matches this PNG; with several files, a folder of them. The back end defaults to cpu
    #[arg(long, value_name = "GOLDEN", conflicts_with_all = ["turntable", "animation"])]
    pub reference: Option<PathBuf>,
    /// Write the golden instead of judging by it
    #[arg(long, requires = "reference")]
    update: bool,
    /// How many levels a channel may be off before its pixel differs
    #[arg(long, value_name = "LEVELS", default_value_t = TOLERANCE, requires = "reference")]
    tolerance: u8,
    /// How many pixels may differ
    #[arg(long, value_name = "PIXELS", default_value_t = 0, requires = "reference")]
    max_differing: usize,
    #[command(flatten)]
    pub model: ModelArgs,
}

/// Where one scene's picture goes.
pub struct Job {
    pub output: Option<PathBuf>,
    pub reference: Option<PathBuf>,
}

/// How a job went, and what there is to say of it.
pub struct Finished {
    pub outcome: Outcome,
    pub warning: Option<String>,
    pub verdict: Option<String>,
}

/// Whether the path is a folder, or ends in a separator.
pub fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator)
}

impl Finished {
    pub fn tell(self, job: &Job) -> Result<Outcome> {
        self.warning.iter().for_each(warn);
        self.verdict.iter().try_for_each(|verdict| report(verdict, job.output.as_deref()))?;
        Ok(self.outcome)
    }
}

impl Args {
    pub fn frames(&self) -> Option<u32> {
        self.turntable.or(self.animation)
    }

    /// Refuses to write over a texture. This is for a job whose files were named after the model, and not by the user.
    pub fn check_names(&self, guard: &OverwriteGuard, job: &Job) -> Result<()> {
        let golden = job.reference.as_ref().filter(|_| self.update);
        job.output.iter().chain(golden).try_for_each(|picture: &PathBuf| guard.check(picture))
    }

    pub fn draw(
        &self,
        job: &Job,
        scene: &Scene,
        view: &View,
        renderer: &mut Renderer,
        bar: &ProgressBar,
    ) -> Result<Finished> {
        if let (Some(count), Some(output)) = (self.frames(), &job.output) {
            let warning = self.draw_frames(count, output, scene, view, renderer, bar)?;
            return Ok(Finished { outcome: Outcome::Done, warning, verdict: None });
        }
        let picture = renderer.render(scene, view)?;
        let check = |path: &PathBuf| {
            check_overwrite(path, if self.update { scene.sources() } else { &[] })?;
            Golden::new(path)
                .tolerance(self.tolerance)
                .max_differing(self.max_differing)
                .update(self.update)
                .check(&picture)
        };
        let verdict = job.reference.as_ref().map(check).transpose()?;
        if let Some(output) = &job.output {
            write_png(output, &picture.to_png()?, scene.sources())?;
        }
        let warning = warning_if_empty(&picture, scene, view)?;
        renderer.recycle(picture);
        Ok(Finished {
            outcome: Outcome::agreeing(verdict.as_ref().is_none_or(|verdict| verdict.agree)),
            warning,
            verdict: verdict.map(|verdict| verdict.to_string()),
        })
    }

    /// Returns a warning, if there is cause for one.
    fn draw_frames(
        &self,
        count: u32,
        output: &Path,
        scene: &Scene,
        view: &View,
        renderer: &mut Renderer,
        bar: &ProgressBar,
    ) -> Result<Option<String>> {
        let (orbits, time_runs) = (self.turntable.is_some(), self.animation.is_some());
        let first_animation = (time_runs && !scene.animations().is_empty()).then(|| "0".to_owned());
        let view = &View { play: view.play.clone().or(first_animation), ..view.clone() };
        let time_of = |index: u32| if time_runs { f64::from(index) / f64::from((count - 1).max(1)) } else { view.time };
        let mut times = if time_runs { view.times_to_fit(scene) } else { vec![view.time] };
        if time_runs && view.play.is_some() {
            times.extend((0..count).map(time_of));
        }
        let camera = view.camera_for_times(scene, orbits, &times)?;
        let mut warning = if time_runs && !view.is_animated(scene) {
            Some("there is no animation, and nothing has a range A..B, so nothing moves".to_owned())
        } else {
            stray_warning(scene, view)?
        };
        let mut frame = |index: u32| {
            let turned = camera.orbited(
                view.viewpoint.up.unit(),
                if orbits { 360.0 * f64::from(index) / f64::from(count) } else { 0.0 },
            );
            // An animation may move a file's own camera, so that is not held still.
            let follows_file = !orbits && view.placing_camera().is_some();
            let viewpoint = if follows_file { view.viewpoint } else { view.viewpoint.with_camera(turned) };
            let view = View { viewpoint, time: time_of(index), ..view.clone() };
            let picture = renderer.render(scene, &view)?;
            if warning.is_none() {
                warning = warning_if_empty(&picture, scene, &view)?.map(|why| format!("in frame {index}, {why}"));
            }
            bar.inc(1);
            Ok(picture)
        };
        if is_stdout(output) || output.extension().is_some() && !is_folder(output) {
            check_overwrite(output, scene.sources())?;
            write_png(output, &encode_animation(count, self.fps, frame)?, scene.sources())?;
        } else {
            make_folder(output)?;
            for index in 0..count {
                write_png(&output.join(format!("{index:04}.png")), &frame(index)?.to_png()?, scene.sources())?;
            }
            if output.join(format!("{count:04}.png")).exists() {
                warning = Some(format!("the frames from {count:04}.png on are left from an earlier run"));
            }
        }
        Ok(warning)
    }
}
