//! The file's cameras.

use crate::import::gltf::fault::{Checked, Fault, Within, ensure, sound};
use crate::import::gltf::schema::{Camera, Document};
use crate::math::Projection;
use crate::scene::pose::{FileCamera, Lens};

/// The cameras keep the numbers that the file gives them. A camera's second and later nodes are listed after them all.
pub fn read(document: &Document) -> Vec<FileCamera> {
    let unplaced = |(index, json): (usize, &Camera)| {
        let lens = lens(json).within_entry("cameras", index).map_err(|Fault(cause): Fault| cause);
        FileCamera { name: json.name.clone(), node_name: String::new(), bone: None, lens }
    };
    let mut cameras: Vec<FileCamera> = document.cameras.iter().enumerate().map(unplaced).collect();
    for (bone, node) in document.nodes.iter().enumerate() {
        let Some(index) = node.camera.filter(|&index: &usize| index < document.cameras.len()) else { continue };
        let is_first_use = cameras[index].bone.is_none();
        let has_own_name = is_first_use && !cameras[index].name.is_empty();
        let name = if has_own_name { &cameras[index].name } else { &node.name }.clone();
        let lens = cameras[index].lens.clone();
        let placed = FileCamera { name, node_name: node.name.clone(), bone: Some(bone), lens };
        if is_first_use { cameras[index] = placed } else { cameras.push(placed) }
    }
    cameras
}

/// A near or far plane that makes no sense is left to be fitted.
fn lens(json: &Camera) -> Checked<Lens> {
    let is_parallel = json.kind == "orthographic" || json.perspective.is_none();
    let numbers = if is_parallel { &json.orthographic } else { &json.perspective };
    let numbers = sound(numbers.as_ref().ok_or_else(|| Fault("it has no projection".into()))?)?;
    let (projection, height) = if is_parallel {
        ensure!(numbers.ymag != 0.0, "its ymag is 0");
        (Projection::Orthographic, 2.0 * numbers.ymag.abs())
    } else {
        ensure!(numbers.yfov > 0.0 && numbers.yfov < std::f64::consts::PI, "its yfov is not between 0 and π");
        (Projection::Perspective, 2.0 * (numbers.yfov / 2.0).tan())
    };
    let near = numbers.znear.filter(|&near: &f64| is_parallel || near > 0.0);
    let far = numbers.zfar.filter(|&far: &f64| far > near.unwrap_or(0.0));
    Ok(Lens { projection, height, near, far })
}
