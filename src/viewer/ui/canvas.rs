//! The pictures in the window. They are drawn again only when something that they depend on has changed.

use std::time::{Duration, Instant};

use egui::{Align2, Color32, Rect, TextureHandle, TextureId, pos2, vec2};

use super::labels::{paint_ruler, tag};
use super::pace::{Activity, Pace, Quality};
use crate::error::Result;
use crate::frame::Frame;
use crate::gpu::{Gpu, Target};
use crate::math::Camera;
use crate::overlay::OBSERVER_LEGEND;
use crate::picture::Picture;
use crate::render::{Comparison, Renderer, stray_warning, why_nothing_shows};
use crate::scene::Scene;
use crate::view::{Layout, Matrices, Samples, Shot, View};
use crate::viewer::platform::Screen;
use crate::viewer::session::ruler::Ruler;
use crate::viewer::session::{Mode, Session};

/// With more differing pixels than this, a shader is plainly wrong, and explaining them would stall the window.
const MOST_EXPLAINED: usize = 5000;
/// Checking for an empty picture costs a frame on the CPU, so it waits until the view has rested this long.
const SETTLED: Duration = Duration::from_millis(400);

#[derive(Default)]
struct Pane {
    target: Option<Target>,
    gpu_texture: TextureId,
    /// The CPU pipeline's picture, or the difference.
    picture: Picture,
    picture_texture: Option<TextureHandle>,
    verdict: Option<(bool, String)>,
}

/// What is in the window, which may lag behind what the session asks for.
pub struct Shown {
    pub view: View,
    pub mode: Mode,
    pub matrices: Matrices,
    pub frame_time: Duration,
}

pub struct Canvas {
    pub renderer: Renderer,
    pub shown: Option<Shown>,
    /// Why the session's view is not the one shown.
    pub view_error: Option<String>,
    pub shader_error: Option<String>,
    pub empty_because: Option<String>,
    pub pace: Pace,
    /// Names an object so far off that the fitted picture is nearly empty.
    pub stray: Option<String>,
    /// Counts the times that the pictures have changed.
    pub generation: u64,
    /// When the pictures changed, until it has been checked that they show something.
    unchecked_since: Option<Instant>,
    tried: Option<(View, Mode, u64, bool)>,
    panes: [Pane; 3],
}

fn verdict(comparison: &Comparison) -> (bool, String) {
    let Comparison { agree, covered, differing, unexplained, .. } = *comparison;
    let counts = match differing {
        0 => format!("all {covered} covered pixels are within 2 levels"),
        1..=MOST_EXPLAINED => format!("{differing} of {covered} pixels differ, {unexplained} unexplained"),
        _ => format!("{differing} of {covered} pixels differ"),
    };
    (agree, format!("GPU and CPU {}: {counts}", if agree { "agree" } else { "disagree" }))
}

impl Canvas {
    pub fn new(gpu: Option<Gpu>) -> Self {
        Self {
            renderer: Renderer::on(gpu),
            shown: None,
            view_error: None,
            shader_error: None,
            empty_because: None,
            pace: Pace::default(),
            stray: None,
            generation: 0,
            unchecked_since: None,
            tried: None,
            panes: Default::default(),
        }
    }

    pub fn update(&mut self, context: &egui::Context, session: &mut Session, screen: &mut Screen, activity: Activity) {
        if let (true, Some(folder)) = (std::mem::take(&mut session.documents.shaders_changed), &session.options.shaders)
        {
            self.shader_error = self.renderer.load_shaders(folder).err().map(|error| error.to_string());
            match &self.shader_error {
                Some(error) => (session.options.report)(&format!("error: {error}")),
                None => session.say(format!("Shaders loaded from {}", crate::error::place(folder, None))),
            }
            session.revision += 1;
        }
        let Some(scene) = &session.documents.scene else { return };
        let wanted = Some((session.view.clone(), session.mode, session.revision, session.shows_frame_time));
        if self.tried.as_ref().is_none_or(|&(_, _, revision, _)| revision != session.revision) {
            let warning = self.renderer.shader_warning(scene);
            warning.iter().for_each(|warning| (session.options.report)(&format!("warning: {warning}")));
        }
        if let Some(quality) = self.pace.plan(self.tried != wanted, activity, Instant::now()) {
            self.tried = wanted;
            let samples = if quality == Quality::Draft { Samples::One } else { session.view.samples };
            let drawn = self.draw(context, scene, &View { samples, ..session.view.clone() }, session, screen);
            self.view_error = drawn.as_ref().err().map(ToString::to_string);
            session.camera = drawn.ok().or(session.camera);
        }
        if let (Some(_), Some(shown)) = (self.unchecked_since.take_if(|since| since.elapsed() >= SETTLED), &self.shown)
        {
            self.empty_because = why_nothing_shows(scene, &shown.view).ok().flatten();
            self.stray = stray_warning(scene, &shown.view).ok().flatten();
        } else if let Some(since) = self.unchecked_since {
            context.request_repaint_after(SETTLED.saturating_sub(since.elapsed()));
        }
    }

    /// Returns the camera that the view came to.
    fn draw(
        &mut self,
        context: &egui::Context,
        scene: &Scene,
        view: &View,
        session: &Session,
        screen: &mut Screen,
    ) -> Result<Camera> {
        let (mode, start) = (session.mode, Instant::now());
        let camera = view.camera(scene)?;
        let shot = Shot::with_camera(scene, view, camera)?;
        let frames = Frame::panes_of(&shot, view)?;
        self.renderer.use_reference(mode == Mode::Reference);
        for (index, (frame, pane)) in frames.iter().zip(&mut self.panes).enumerate() {
            pane.verdict = None;
            if matches!(mode, Mode::Gpu | Mode::Split) {
                pane.gpu_texture =
                    screen.register_pane(index, &self.renderer.gpu()?.submit(frame, &mut pane.target)?.color);
            }
            match mode {
                Mode::Gpu => continue,
                Mode::Cpu | Mode::Reference | Mode::Split => _ = self.renderer.draw_on_cpu(frame, &mut pane.picture),
                Mode::Difference => {
                    let comparison = self.renderer.compare_frame(frame, MOST_EXPLAINED)?;
                    (pane.verdict, pane.picture) = (Some(verdict(&comparison)), comparison.difference);
                }
            }
            let image = egui::ColorImage::from_rgba_premultiplied(
                frame.size.map(|side| side as usize),
                pane.picture.pixels().as_flattened(),
            );
            match &mut pane.picture_texture {
                Some(texture) if texture.resolution() == image.resolution() => {
                    texture.set_partial([0, 0], image, egui::TextureOptions::NEAREST)
                }
                other => *other = Some(context.load_texture("pane", image, egui::TextureOptions::NEAREST)),
            }
        }
        if session.shows_frame_time {
            screen.gpu().map_or(Ok(()), Gpu::wait)?;
        }
        let frame_time = start.elapsed();
        (self.empty_because, self.stray, self.unchecked_since) = (None, None, Some(Instant::now()));
        self.shown = Some(Shown { view: view.clone(), mode, matrices: shot.matrices(view)?, frame_time });
        self.generation += 1;
        Ok(camera)
    }

    /// What is shown, without the labels.
    pub fn snapshot(&mut self, scene: &Scene) -> Result<Option<Picture>> {
        let Some(Shown { view, mode, .. }) = &self.shown else { return Ok(None) };
        let mut pictures = Vec::new();
        for (frame, pane) in Frame::panes(scene, view)?.iter().zip(&self.panes) {
            let mut picture = if *mode == Mode::Gpu { self.renderer.gpu()?.draw(frame)? } else { pane.picture.clone() };
            if *mode == Mode::Split {
                let (left, width) = (self.renderer.gpu()?.draw(frame)?, frame.size[0] as usize);
                picture.paste([0, 0], left.pixels().chunks(width).map(|row| &row[..width / 2]));
            }
            pictures.push(picture);
        }
        Ok(Some(Picture::side_by_side(pictures).unpremultiplied()))
    }

    /// Paints the panes from the top left of `area`, a texel to a pixel.
    pub fn paint(&self, painter: &egui::Painter, area: Rect, ruler: Option<&Ruler>) {
        let Some(Shown { view, mode, matrices, .. }) = &self.shown else { return };
        let size = vec2(view.size[0] as f32, view.size[1] as f32) / painter.pixels_per_point();
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        let divider = egui::Stroke::new(1.0, Color32::from_black_alpha(110));
        for (index, pane) in self.panes.iter().enumerate().take(view.layout.panes() as usize) {
            let rect = Rect::from_min_size(area.min + vec2(index as f32 * size.x, 0.0), size);
            let gpu_width = match mode {
                Mode::Gpu => size.x,
                Mode::Split => (view.size[0] / 2) as f32 / painter.pixels_per_point(),
                Mode::Cpu | Mode::Reference | Mode::Difference => 0.0,
            };
            let (left, right) = rect.split_left_right_at_x(rect.left() + gpu_width);
            for (texture, part) in
                [(Some(pane.gpu_texture), left), (pane.picture_texture.as_ref().map(TextureHandle::id), right)]
            {
                if let Some(texture) = texture.filter(|_| part.width() > 0.0) {
                    painter.with_clip_rect(part).image(texture, rect, whole, Color32::WHITE);
                }
            }
            if index > 0 {
                painter.vline(rect.left(), rect.y_range(), divider);
            }
            let painter = &painter.with_clip_rect(rect);
            if *mode == Mode::Split {
                painter.vline(right.left(), rect.y_range(), divider);
                tag(painter, right.left_bottom() + vec2(-12.0, -12.0), Align2::RIGHT_BOTTOM, "GPU", Color32::WHITE);
                tag(painter, right.left_bottom() + vec2(12.0, -12.0), Align2::LEFT_BOTTOM, "CPU", Color32::WHITE);
            }
            if let Some((agree, text)) = &pane.verdict {
                let color = if *agree { Color32::LIGHT_GREEN } else { Color32::LIGHT_RED };
                tag(painter, rect.center_bottom() - vec2(0.0, 12.0), Align2::CENTER_BOTTOM, text, color);
            }
            let is_observer = matches!(view.layout, Layout::Observer(_)) && index > 0;
            if let Some(ruler) = ruler.filter(|_| !is_observer) {
                paint_ruler(ruler, painter, rect, matrices);
            }
            label_pane(painter, rect, view.layout, index);
        }
    }
}

fn label_pane(painter: &egui::Painter, rect: Rect, layout: Layout, index: usize) {
    let name = match layout {
        Layout::Single => return,
        Layout::Shadings => ["Gouraud", "Phong", "Toon"][index],
        Layout::Observer(_) => ["Camera", "Observer"][index],
    };
    let mut next = tag(painter, rect.min + vec2(14.0, 12.0), Align2::LEFT_TOP, name, Color32::WHITE);
    for (fate, color) in OBSERVER_LEGEND.iter().filter(|_| name == "Observer") {
        let color = egui::Rgba::from_rgb(color.x, color.y, color.z) * 0.85 + egui::Rgba::from_gray(0.15);
        next = tag(painter, next.right_top() + vec2(16.0, 0.0), Align2::LEFT_TOP, fate, color.to_opaque().into());
    }
}
