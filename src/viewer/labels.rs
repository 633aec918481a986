//! Text over the picture.

use egui::{Color32, Rect, vec2};

/// Text on a dark ground, legible over any picture. Returns where it is.
pub fn tag(painter: &egui::Painter, at: egui::Pos2, anchor: egui::Align2, text: &str, color: Color32) -> Rect {
    let galley =
        painter.layout(text.into(), egui::FontId::proportional(13.0), color, painter.clip_rect().width() - 24.0);
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(vec2(6.0, 3.0)), 4.0, Color32::from_black_alpha(150));
    painter.galley(rect.min, galley, color);
    rect
}
