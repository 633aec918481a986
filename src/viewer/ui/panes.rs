//! Painting the pictures, with their labels and the ruler.

use egui::{Align2, Color32, Painter, Pos2, Rect, pos2, vec2};
use glam::{DVec3, DVec4};

use crate::clip::{HalfSpace, cyrus_beck};
use crate::overlay::OBSERVER_LEGEND;
use crate::view::{Layout, Matrices};
use crate::viewer::drawing::Shown;
use crate::viewer::session::Mode;
use crate::viewer::session::ruler::Ruler;

pub const RULER_COLOR: Color32 = Color32::from_rgb(255, 214, 90);

/// Paints the panes from the top left of `area`, a texel to a pixel.
pub fn paint(painter: &Painter, area: Rect, shown: &Shown, ruler: Option<&Ruler>) {
    let Shown { view, mode, panes, matrices, .. } = shown;
    let size = vec2(view.size[0] as f32, view.size[1] as f32) / painter.pixels_per_point();
    let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
    let divider = egui::Stroke::new(1.0, Color32::from_black_alpha(110));
    for (index, (texture, verdict)) in panes.iter().enumerate() {
        let rect = Rect::from_min_size(area.min + vec2(index as f32 * size.x, 0.0), size);
        painter.image(*texture, rect, whole, Color32::WHITE);
        if index > 0 {
            painter.vline(rect.left(), rect.y_range(), divider);
        }
        let painter = &painter.with_clip_rect(rect);
        if *mode == Mode::Split {
            let seam = rect.left_bottom() + vec2((view.size[0] / 2) as f32 / painter.pixels_per_point(), 0.0);
            painter.vline(seam.x, rect.y_range(), divider);
            tag(painter, seam + vec2(-12.0, -12.0), Align2::RIGHT_BOTTOM, "GPU", Color32::WHITE);
            tag(painter, seam + vec2(12.0, -12.0), Align2::LEFT_BOTTOM, "CPU", Color32::WHITE);
        }
        if let Some((agree, text)) = verdict {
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

fn label_pane(painter: &Painter, rect: Rect, layout: Layout, index: usize) {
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

/// Text on a dark ground, legible over any picture. Returns where it is.
fn tag(painter: &Painter, at: Pos2, anchor: Align2, text: &str, color: Color32) -> Rect {
    let galley =
        painter.layout(text.into(), egui::FontId::proportional(13.0), color, painter.clip_rect().width() - 24.0);
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(vec2(6.0, 3.0)), 4.0, Color32::from_black_alpha(150));
    painter.galley(rect.min, galley, color);
    rect
}

/// Paints the ruler over a pane that shows the camera's picture.
fn paint_ruler(ruler: &Ruler, painter: &Painter, pane: Rect, matrices: &Matrices) {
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
        tag(painter, middle - vec2(0.0, 10.0), Align2::CENTER_BOTTOM, &ruler.text(length), RULER_COLOR);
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
