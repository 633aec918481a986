//! What is painted over the picture: labels, and the ruler.

use egui::{Align2, Color32, Painter, Pos2, Rect, vec2};
use glam::{DVec3, DVec4};

use crate::clip::{HalfSpace, cyrus_beck};
use crate::view::Matrices;
use crate::viewer::session::ruler::{Ruler, length_text};

pub const RULER_COLOR: Color32 = Color32::from_rgb(255, 214, 90);

/// Text on a dark ground, legible over any picture. Returns where it is.
pub fn tag(painter: &Painter, at: Pos2, anchor: Align2, text: &str, color: Color32) -> Rect {
    let galley =
        painter.layout(text.into(), egui::FontId::proportional(13.0), color, painter.clip_rect().width() - 24.0);
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(vec2(6.0, 3.0)), 4.0, Color32::from_black_alpha(150));
    painter.galley(rect.min, galley, color);
    rect
}

/// Paints the ruler over a pane that shows the camera's picture.
pub fn paint_ruler(ruler: &Ruler, painter: &Painter, pane: Rect, matrices: &Matrices) {
    let Ok(eye_from_world) = matrices.camera.eye_from_world() else { return };
    let painter = &painter.with_clip_rect(pane);
    let in_clip_space = |end: &DVec3| matrices.projection * (eye_from_world * end.extend(1.0));
    let ends: Vec<DVec4> = ruler.ends.iter().map(in_clip_space).collect();
    let on_screen = |clip: DVec4| -> Pos2 {
        pane.center() + vec2((clip.x / clip.w) as f32, (-clip.y / clip.w) as f32) * pane.size() / 2.0
    };
    if let [from, to] = ends[..]
        && let Some(seen) = part_in_view(from, to)
    {
        let line = seen.map(on_screen);
        painter.line_segment(line, (3.5, Color32::BLACK));
        painter.line_segment(line, (1.5, RULER_COLOR));
        let (middle, length) = (line[0].lerp(line[1], 0.5), ruler.ends[0].distance(ruler.ends[1]));
        tag(painter, middle - vec2(0.0, 10.0), Align2::CENTER_BOTTOM, &length_text(length), RULER_COLOR);
    }
    for &end in ends.iter().filter(|end| end.w > 0.0) {
        painter.circle(on_screen(end), 3.5, RULER_COLOR, (1.5, Color32::BLACK));
    }
}

/// What is left of a line in clip space inside the four sides of the view, which also leaves out all behind the eye.
fn part_in_view(from: DVec4, to: DVec4) -> Option<[DVec4; 2]> {
    let sides = [DVec4::X, -DVec4::X, DVec4::Y, -DVec4::Y].map(|inwards| HalfSpace::from(inwards + DVec4::W));
    let shares = cyrus_beck([from, to].map(|end| end.to_array()), &sides)?;
    Some(shares.map(|share| from.lerp(to, share)))
}
