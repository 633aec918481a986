//! Text over and under the picture.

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

/// A length in the file's own unit, to four significant digits.
pub fn length_text(length: f64) -> String {
    let scientific = format!("{length:.3e}");
    match length {
        0.0 | 1e-4..1e3 => scientific.parse::<f64>().map_or(scientific, |rounded| rounded.to_string()),
        1e3..1e9 => format!("{length:.0}"),
        _ => scientific,
    }
}
