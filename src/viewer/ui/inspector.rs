//! The trace of the pixel that was clicked.

use std::time::Duration;

use egui::{Color32, Rect, RichText, vec2};

use crate::picture::Rgba;
use crate::render::Trace;
use crate::viewer::drawing::Canvas;
use crate::viewer::platform::{Task, take_finished};
use crate::viewer::session::{Mode, Session};

const WIDTH: f32 = 436.0;

#[derive(Default)]
pub struct Inspector {
    traced: Option<Trace>,
    tracing: Option<Task<Trace>>,
    uses_gpu: bool,
    /// The pixel, and the canvas's generation, that the last trace was started for.
    asked: Option<([u32; 2], u64)>,
}

impl Inspector {
    pub fn show(&mut self, context: &egui::Context, area: Rect, session: &mut Session, canvas: &Canvas) {
        self.follow(context, session, canvas);
        let Some(traced) = &self.traced else { return };
        let centre =
            area.min + vec2(traced.pixel[0] as f32 + 0.5, traced.pixel[1] as f32 + 0.5) / context.pixels_per_point();
        let painter = context.layer_painter(egui::LayerId::background());
        painter.circle_stroke(centre, 7.0, (3.0, Color32::BLACK));
        painter.circle_stroke(centre, 7.0, (1.5, Color32::WHITE));

        // The window keeps to the side of the picture that the pixel is not on.
        let is_in_the_way = centre.x < area.left() + WIDTH + 50.0 && centre.x < area.center().x;
        let (corner, margin) =
            if is_in_the_way { (egui::Align2::RIGHT_TOP, -12.0) } else { (egui::Align2::LEFT_TOP, 12.0) };
        let mut is_open = true;
        let window =
            egui::Window::new("Why this pixel has its colour").open(&mut is_open).collapsible(false).resizable(false);
        window.constrain_to(area).anchor(corner, vec2(margin, 12.0)).default_size(vec2(WIDTH, area.height())).show(
            context,
            |ui| {
                ui.set_width(WIDTH);
                ui.horizontal(|ui| {
                    swatch(ui, traced.color);
                    ui.strong(traced.headline());
                    if ui.small_button("Copy").clicked() {
                        context.copy_text(traced.to_string());
                    }
                });
                if let Some(layers) = traced.layers.filter(|_| session.layer.is_some()) {
                    ui.add(egui::Label::new(layers.to_string()).wrap());
                }
                if let Some(gpu) = traced.gpu {
                    ui.horizontal_top(|ui| {
                        swatch(ui, gpu.color);
                        let color = if gpu.differs && gpu.explanation.is_none() {
                            Color32::LIGHT_RED
                        } else {
                            ui.visuals().text_color()
                        };
                        ui.add(egui::Label::new(RichText::new(gpu.to_string()).color(color)).wrap());
                    });
                }
                egui::ScrollArea::both()
                    .max_height(area.height() - 150.0)
                    .auto_shrink([false, true])
                    .show(ui, |ui| fragments(ui, traced));
            },
        );
        session.picked = session.picked.filter(|picked| is_open || *picked != traced.pixel);
    }

    /// Lets a trace that uses the GPU end, because a driver may crash if the program exits in the middle of it.
    pub fn finish(self, patience: Duration) {
        self.tracing.filter(|_| self.uses_gpu).map(|task| task.wait(patience));
    }

    /// Traces again when the pixel or the picture has changed, but not in the middle of a drag.
    fn follow(&mut self, context: &egui::Context, session: &Session, canvas: &Canvas) {
        let (Some(pixel), Some(scene), Some(shown)) = (session.picked, &session.documents.scene, &canvas.shown) else {
            return *self = Self::default();
        };
        if let Some(result) = take_finished(&mut self.tracing) {
            let last_pixel = self.traced.as_ref().map(|traced| traced.pixel);
            self.traced = result.ok();
            if let Some(traced) = self.traced.as_ref().filter(|traced| Some(traced.pixel) != last_pixel) {
                let nearest = traced.fragments.first().map(|fragment| format!("; {}", fragment.headline()));
                (session.options.report)(&(traced.headline() + &nearest.unwrap_or_default()));
            }
        }
        let is_current = self.asked.is_some_and(|(asked, generation)| {
            asked == pixel && (generation == canvas.generation || context.dragged_id().is_some())
        });
        if is_current || self.tracing.is_some() || shown.revision != session.revision {
            return;
        }
        // A GPU that runs the user's shaders may show something else than the trace does, so it is asked as well.
        let mode = if shown.mode == Mode::Gpu && session.options.shaders.is_none() { Mode::Cpu } else { shown.mode };
        let (devices, scene, view) = (canvas.devices.clone(), scene.clone(), shown.view.clone());
        (self.asked, self.uses_gpu) = (Some((pixel, canvas.generation)), mode.needs_gpu());
        self.tracing = Some(Task::start(&session.wake, move || devices.renderer(mode)?.trace(&scene, &view, pixel)));
    }
}

fn swatch(ui: &mut egui::Ui, [r, g, b, a]: Rgba) {
    egui::color_picker::show_color(ui, Color32::from_rgba_unmultiplied(r, g, b, a), vec2(26.0, 16.0));
}

fn fragments(ui: &mut egui::Ui, traced: &Trace) {
    for (index, fragment) in traced.fragments.iter().enumerate().take(200) {
        let file = std::path::Path::new(&fragment.file);
        let name = fragment.place(file.file_name().map_or(file, AsRef::as_ref));
        let title = format!("{}: {name}", if fragment.visible { "visible" } else { "hidden" });
        let section = egui::CollapsingHeader::new(title).id_salt(index).default_open(index == 0);
        section
            .show_unindented(ui, |ui| ui.add(egui::Label::new(RichText::new(fragment.details()).monospace()).extend()));
    }
}
