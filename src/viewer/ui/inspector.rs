//! The trace of the pixel that was clicked.

use egui::{Color32, Rect, RichText, vec2};

use super::canvas::Canvas;
use crate::picture::Rgba;
use crate::render::{Trace, trace};
use crate::viewer::session::{Mode, Session};

const WIDTH: f32 = 436.0;

#[derive(Default)]
pub struct Inspector {
    /// The trace, and the canvas's generation that it was made for.
    traced: Option<(Trace, u64)>,
}

impl Inspector {
    pub fn show(&mut self, context: &egui::Context, area: Rect, session: &mut Session, canvas: &mut Canvas) {
        self.follow(context, session, canvas);
        let Some((traced, _)) = &self.traced else { return };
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
        session.picked = session.picked.filter(|_| is_open);
    }

    /// Traces again when the pixel or the picture has changed, but not in the middle of a drag.
    fn follow(&mut self, context: &egui::Context, session: &mut Session, canvas: &mut Canvas) {
        let (Some(pixel), Some(scene), Some(shown)) = (session.picked, &session.documents.scene, &canvas.shown) else {
            return self.traced = None;
        };
        let known = self.traced.as_ref().filter(|(traced, _)| traced.pixel == pixel).map(|&(_, generation)| generation);
        if known.is_some_and(|generation| generation == canvas.generation || context.dragged_id().is_some()) {
            return;
        }
        // A GPU that runs the user's shaders may show something else than the trace does, so it is asked as well.
        let asks_gpu = matches!(shown.mode, Mode::Split | Mode::Difference)
            || shown.mode == Mode::Gpu && session.options.shaders.is_some();
        let traced =
            if asks_gpu { canvas.renderer.trace(scene, &shown.view, pixel) } else { trace(scene, &shown.view, pixel) };
        self.traced = traced.ok().map(|traced| (traced, canvas.generation));
        if let (None, Some((traced, _))) = (known, &self.traced) {
            let nearest =
                traced.fragments.first().map_or(String::new(), |fragment| format!("; {}", fragment.headline()));
            (session.options.report)(&(traced.headline() + &nearest));
        }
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
