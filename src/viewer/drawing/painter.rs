//! Drawing a view for the window. All of this may be slow, and so runs in tasks.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use egui::ColorImage;
use glam::DVec3;

use crate::error::Result;
use crate::frame::Frame;
use crate::gpu::{Gpu, Target};
use crate::math::Camera;
use crate::picture::Picture;
use crate::render::{Comparison, Layer, Renderer, is_nearly_empty};
use crate::scene::{Scene, bounds_of};
use crate::view::{Background, Matrices, Overlays, Shot, View, Viewpoint, bulk_viewpoint};
use crate::viewer::platform::{GpuAccess, lock};
use crate::viewer::session::{Mode, ModelKey};

/// With more differing pixels than this, a shader is plainly wrong, and explaining them would take too long.
const MOST_EXPLAINED: usize = 5000;

/// Gives each task a renderer. They all share one GPU device, which is opened when it is first needed.
pub struct Devices {
    is_shared_with_window: bool,
    gpu: Mutex<Option<Renderer>>,
    /// The folder that the shaders in use came from.
    shaders: Mutex<Option<PathBuf>>,
}

impl Devices {
    pub fn new(access: GpuAccess) -> Self {
        let shared = if let GpuAccess::Shared(renderer) = access { Some(*renderer) } else { None };
        Self { is_shared_with_window: shared.is_some(), gpu: Mutex::new(shared), shaders: Mutex::default() }
    }

    /// A renderer that has a GPU if the mode needs one.
    pub fn renderer(&self, mode: Mode) -> Result<Renderer> {
        if !mode.needs_gpu() {
            return Ok(Renderer::on(None));
        }
        let mut gpu = lock(&self.gpu);
        // If the window's device is lost, the window starts again by itself.
        let is_lost = |renderer: &Renderer| renderer.gpu().is_ok_and(|renderer| renderer.gpu.is_lost());
        if let Some(renderer) = gpu.as_ref().filter(|renderer| self.is_shared_with_window || !is_lost(renderer)) {
            return Ok(renderer.clone());
        }
        let mut renderer = Renderer::on(Some(Gpu::headless(false)?));
        *gpu = Some(renderer.clone());
        lock(&self.shaders).iter().try_for_each(|folder| renderer.load_shaders(folder))?;
        Ok(renderer)
    }

    pub fn load_shaders(&self, folder: &Path) -> Result<()> {
        self.renderer(Mode::Gpu)?.load_shaders(folder)?;
        *lock(&self.shaders) = Some(folder.into());
        Ok(())
    }

    /// The picture that the window shows for this view and mode, without the labels.
    pub fn screenshot(&self, scene: &Scene, view: &View, mode: Mode, layer: Option<Layer>) -> Result<Picture> {
        let (mut with_gpu, mut on_cpu) = (self.renderer(mode)?, Renderer::on(None));
        let draw = |frame: &Frame| {
            let mut picture = Picture::default();
            draw_pane(frame, mode, &mut with_gpu, &mut on_cpu, &mut picture).map(|_| picture)
        };
        let shot = Shot::new(scene, view)?;
        let mut panes: Vec<Picture> = Frame::panes_of(&shot, view)?.iter().map(draw).collect::<Result<_>>()?;
        if let Some(layer) = layer {
            panes[0] =
                draw_layer(layer, scene, &shot, view, if mode == Mode::Gpu { &mut with_gpu } else { &mut on_cpu })?;
        }
        Ok(Picture::side_by_side(panes).unpremultiplied())
    }
}

/// All that a picture depends on. `model` stands for the scene.
#[derive(Clone, PartialEq)]
pub struct Request {
    pub view: View,
    pub mode: Mode,
    pub layer: Option<Layer>,
    pub model: ModelKey,
}

pub enum Image {
    Pixels(Arc<ColorImage>),
    /// A texture on the window's own device.
    Texture(wgpu::TextureView),
}

/// Whether the GPU and the CPU agree, and the words for that.
pub type Verdict = (bool, String);

pub struct Drawn {
    pub panes: Vec<(Image, Option<Verdict>)>,
    /// What was drawn from instead, if a fitted viewpoint would have backed away to hold a few far points.
    pub bulk: Option<Viewpoint>,
    /// The camera that the view came to, before any dolly.
    pub camera: Camera,
    pub matrices: Matrices,
    /// The sides of the box round the model.
    pub model_size: Option<DVec3>,
    /// True if the model is known to cover a fair part of the picture.
    pub shows_model: bool,
    pub frame_time: Duration,
}

/// What is kept from one frame to the next.
pub struct Painter {
    /// The CPU pipeline, which keeps its buffers.
    on_cpu: Renderer,
    picture: Picture,
    targets: [Option<Target>; 3],
    /// The model's size, and where the model was when that was measured.
    measured: Option<(ModelKey, Option<DVec3>)>,
}

impl Default for Painter {
    fn default() -> Self {
        Self { on_cpu: Renderer::on(None), picture: Picture::default(), targets: Default::default(), measured: None }
    }
}

impl Painter {
    pub fn draw(&mut self, devices: &Devices, scene: &Scene, request: &Request) -> Result<Drawn> {
        let bulk = bulk_viewpoint(scene, &request.view)?;
        let view = &View { viewpoint: bulk.unwrap_or(request.view.viewpoint), ..request.view.clone() };
        let mode = request.mode;
        let (mut with_gpu, start) = (devices.renderer(mode)?, Instant::now());
        let camera = view.camera(scene)?;
        let shot = Shot::with_camera(scene, view, camera)?;
        let (mut panes, mut covered) = (Vec::new(), 0);
        for (frame, target) in Frame::panes_of(&shot, view)?.iter().zip(&mut self.targets) {
            let layer = request.layer.filter(|_| panes.is_empty());
            if mode == Mode::Gpu && layer.is_none() && devices.is_shared_with_window {
                let mut renderer = with_gpu.gpu()?;
                panes.push((Image::Texture(renderer.submit(frame, target)?.color.clone()), None));
                // Without this wait, frames would queue up on the device faster than it draws them.
                renderer.gpu.wait()?;
                continue;
            }
            let verdict = if let Some(layer) = layer {
                self.on_cpu.use_reference(mode == Mode::Reference);
                let renderer = if mode == Mode::Gpu { &mut with_gpu } else { &mut self.on_cpu };
                self.picture = draw_layer(layer, scene, &shot, view, renderer)?;
                None
            } else {
                draw_pane(frame, mode, &mut with_gpu, &mut self.on_cpu, &mut self.picture)?
            };
            let pixels = self.picture.pixels();
            let is_model_alone = view.overlays == Overlays::default() && view.background != Background::Environment;
            if panes.is_empty() && mode != Mode::Difference && is_model_alone {
                covered = pixels.iter().filter(|&&pixel| pixel != frame.background).count();
            }
            let size = frame.size.map(|side| side as usize);
            panes.push((
                Image::Pixels(Arc::new(ColorImage::from_rgba_premultiplied(size, pixels.as_flattened()))),
                verdict,
            ));
        }
        Ok(Drawn {
            panes,
            bulk,
            camera,
            matrices: shot.matrices(view)?,
            shows_model: !is_nearly_empty(covered, view.size),
            frame_time: start.elapsed(),
            model_size: self.model_size(scene, request, &shot),
        })
    }

    /// Hidden objects count too.
    fn model_size(&mut self, scene: &Scene, request: &Request, shot: &Shot) -> Option<DVec3> {
        self.measured.take_if(|(model, _)| *model != request.model);
        let measure = || {
            // The shot's instances are posed already, but lack the hidden nodes.
            let is_whole = request.view.hidden.is_empty();
            let bounds = if is_whole { Some(bounds_of(&shot.instances)) } else { scene.bounds(&request.view).ok() };
            (request.model.clone(), bounds.filter(|bounds| !bounds.is_empty()).map(|bounds| bounds.max - bounds.min))
        };
        self.measured.get_or_insert_with(measure).1
    }
}

fn draw_layer(layer: Layer, scene: &Scene, shot: &Shot, view: &View, renderer: &mut Renderer) -> Result<Picture> {
    renderer.layers_of_shot(scene, shot, view, &[layer])?.in_false_color(layer, view.background.bytes())
}

/// Draws one pane into `picture`, with premultiplied colours. Only the difference has a verdict.
fn draw_pane(
    frame: &Frame,
    mode: Mode,
    with_gpu: &mut Renderer,
    on_cpu: &mut Renderer,
    picture: &mut Picture,
) -> Result<Option<Verdict>> {
    on_cpu.use_reference(mode == Mode::Reference);
    match mode {
        Mode::Gpu => with_gpu.gpu()?.draw_into(frame, picture)?,
        Mode::Cpu | Mode::Reference => on_cpu.draw_on_cpu(frame, picture)?,
        Mode::Split => {
            on_cpu.draw_on_cpu(frame, picture)?;
            let (left, width) = (with_gpu.gpu()?.draw(frame)?, frame.size[0] as usize);
            picture.paste([0, 0], left.pixels().chunks(width).map(|row| &row[..width / 2]));
        }
        Mode::Difference => {
            let comparison = with_gpu.compare_frame(frame, MOST_EXPLAINED)?;
            let verdict = verdict(&comparison);
            *picture = comparison.difference;
            return Ok(Some(verdict));
        }
    }
    Ok(None)
}

fn verdict(comparison: &Comparison) -> Verdict {
    let Comparison { agree, covered, differing, unexplained, .. } = *comparison;
    let counts = match differing {
        0 => format!("all {covered} covered pixels are within 2 levels"),
        1..=MOST_EXPLAINED => format!("{differing} of {covered} pixels differ, {unexplained} unexplained"),
        _ => format!("{differing} of {covered} pixels differ"),
    };
    if let Some(pass) = comparison.wrong_pass() {
        return (
            agree,
            format!("GPU and CPU disagree in the {}: {} of {} pixels differ", pass.name, pass.differing, pass.covered),
        );
    }
    (agree, format!("GPU and CPU {}: {counts}", if agree { "agree" } else { "disagree" }))
}
