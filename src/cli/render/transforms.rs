//! `transforms.json`, in which NeRF and its successors look for the cameras of a folder of pictures.

use serde_json::{Value, json};

use crate::error::Result;
use crate::math::{Intrinsics, Window};
use crate::view::Matrices;

pub const FILE_NAME: &str = "transforms.json";

/// The text of the file, from each picture's name and camera. The cameras differ only in their places.
pub fn text([width, height]: [u32; 2], pictures: &[(String, Matrices)]) -> Result<String> {
    let mut fields = json!({ "w": width, "h": height });
    match pictures.first().map(|(_, first)| (first.intrinsics, first.camera.window)) {
        Some((Some(Intrinsics { fx, fy, cx, cy }), _)) => {
            let angle = |side: u32, focal: f64| 2.0 * (f64::from(side) / (2.0 * focal)).atan();
            // This format counts from the picture's corner, and OpenCV from the centre of the first pixel.
            let (cx, cy, angle_x, angle_y) = (cx + 0.5, cy + 0.5, angle(width, fx), angle(height, fy));
            let lens = [("camera_angle_x", angle_x), ("camera_angle_y", angle_y), ("fl_x", fx), ("fl_y", fy)];
            lens.into_iter().chain([("cx", cx), ("cy", cy)]).for_each(|(name, value)| fields[name] = value.into());
        }
        Some((None, Window { left, right, bottom, top })) => fields["window"] = json!([left, right, bottom, top]),
        None => {}
    }
    let frame = |(name, matrices): &(String, Matrices)| {
        // Its cameras look along −z with y up, which is eye space.
        let world_from_eye = matrices.camera.eye_from_world()?.inverse();
        Ok(json!({ "file_path": name, "transform_matrix": world_from_eye.transpose().to_cols_array_2d() }))
    };
    fields["frames"] = pictures.iter().map(frame).collect::<Result<Value>>()?;
    Ok(format!("{fields:#}\n"))
}
