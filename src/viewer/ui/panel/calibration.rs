//! The camera in OpenCV's terms.

use egui::{TextEdit, Ui};

use super::widgets::{numbers, row};
use crate::math::{Camera, Extrinsics, Projection};
use crate::viewer::session::Session;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let Some(camera) = session.camera.filter(|_| session.projection() == Projection::Perspective) else { return };
    egui::CollapsingHeader::new("As OpenCV has it").show(ui, |ui| edit(ui, session, camera));
}

fn edit(ui: &mut Ui, session: &mut Session, camera: Camera) {
    let viewpoint = session.view.viewpoint;
    let Some(extrinsics) = viewpoint.extrinsics.or(camera.extrinsics().ok()) else { return };
    let mut intrinsics: [f64; 4] = viewpoint.intrinsics.unwrap_or(camera.intrinsics(session.view.size)).into();
    let (focal_lengths, centre) = intrinsics.split_at_mut(2);
    let mut is_edited = row(ui, "FX, FY", "The focal length in pixels", |ui| numbers(ui, focal_lengths, 1.0));
    is_edited |= row(ui, "CX, CY", "The pixel that the camera's axis passes through", |ui| numbers(ui, centre, 0.5));

    ui.label("[R | t]")
        .on_hover_text("Camera from world, with x right, y down and z forward. Type or paste 12 numbers");
    let typed = typed_matrix(ui, extrinsics).and_then(|parsed| parsed.map_err(|why| session.say(why)).ok());
    if is_edited || typed.is_some() {
        let calibrated = viewpoint.with_calibration(intrinsics.into(), typed.unwrap_or(extrinsics));
        session.view.viewpoint = calibrated;
        // The focal length keeps the pivot as far away as it was.
        session.view.viewpoint.focal = Some(camera.focal);
    }
}

/// Shows the matrix as text, since no one number of a rotation can change alone. Returns what was typed, once the
/// field is left.
fn typed_matrix(ui: &mut Ui, extrinsics: Extrinsics) -> Option<Result<Extrinsics, String>> {
    let id = ui.make_persistent_id("extrinsics");
    let row_text = |row: [f64; 4]| row.map(|value| format!("{value:.4}")).join(", ");
    let shown = extrinsics.rows().map(row_text).join("\n");
    let mut text = ui.data(|data| data.get_temp::<String>(id)).unwrap_or(shown);
    let field = ui.add(TextEdit::multiline(&mut text).desired_rows(3).desired_width(f32::INFINITY));
    if field.changed() {
        ui.data_mut(|data| data.insert_temp(id, text));
    }
    let typed = field.lost_focus().then(|| ui.data_mut(|data| data.remove_temp::<String>(id))).flatten();
    typed.map(|text| text.parse().map_err(|error| format!("The camera stays, since {error}")))
}
