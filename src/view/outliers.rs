//! Framing the bulk of a point cloud that has a few points far away, as scans often do.

use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::fit::Subject;
use super::settings::View;
use super::viewpoint::{DEFAULT_FOV, Viewpoint};
use crate::error::Result;
use crate::math::Bounds;
use crate::scene::{Instance, Mesh, Scene, bounds_of, for_each_point, without_hidden};

/// Fewer points than this have no bulk to speak of.
const LEAST_POINTS: usize = 20;
/// The bulk is found from about this many of the points.
const SAMPLE_SIZE: u64 = 20_000;
/// The core of a cloud is the sphere round its median that holds this share of the points.
const CORE_SHARE: f64 = 0.8;
/// A point is an outlier beyond this many times the core's radius. An ordinary shape ends well within that.
const OUTLIER_RADII: f64 = 2.5;
/// Outliers matter only if they make the cloud this many times as wide as its bulk.
const LEAST_SPREAD: f64 = 4.0;

/// The view's viewpoint, with a target, focal length and field of view that frame the bulk of a cloud. It is `None`
/// if the camera is not left to be fitted, if the scene is not mostly points, or if none of them is far off.
pub fn bulk_viewpoint(scene: &Scene, view: &View) -> Result<Option<Viewpoint>> {
    if !view.is_fitted() || scene.points() <= scene.triangles() + scene.lines() {
        return Ok(None);
    }
    let shown = without_hidden(view.instances(scene, &view.hidden)?, &view.hidden);
    let points = without_outliers(sample(&shown));
    let bounds = Bounds::of(points.iter().copied());
    if points.len() < LEAST_POINTS
        || bounds.diagonal() == 0.0
        || bounds_of(&shown).diagonal() < LEAST_SPREAD * bounds.diagonal()
    {
        return Ok(None);
    }
    let mut bulk = Mesh::empty(Default::default(), bounds);
    points.into_iter().for_each(|point| _ = bulk.push_position(point));
    let bulk = Subject::still(vec![Instance { mesh: Arc::new(bulk), world_from_model: DMat4::IDENTITY, node: None }]);
    let camera = Viewpoint { focal: None, ..view.viewpoint }.fitted_to(&bulk, view.projection, view.size, false)?;

    // The numbers are printed as flags, so they keep only the digits that move the picture.
    let decimals = (3.0 - camera.window.size().y.log10().floor()).max(0.0) as usize;
    let rounded = |value: f64| format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0;
    let (vrp, focal) = (camera.vrp.map(rounded), rounded(camera.focal));
    let fov = view.viewpoint.intrinsics.is_none().then(|| view.viewpoint.fov.unwrap_or(DEFAULT_FOV));
    Ok(Some(Viewpoint { vrp: Some(vrp), focal: Some(focal), fov, ..view.viewpoint }))
}

/// Points in world coordinates, taken evenly from all the instances.
fn sample(instances: &[Instance]) -> Vec<DVec3> {
    let mut total: u64 = 0;
    for_each_point(instances, |_| total += 1);
    // Scans are stored by rows, so every nth point could be one column. Steps of the golden ratio fit no such pattern.
    let (share, mut phase, mut points) = (SAMPLE_SIZE as f64 / total as f64, 0.0, Vec::new());
    for_each_point(instances, |point| {
        phase += if phase < 0.381_966 { 0.618_034 } else { -0.381_966 };
        points.extend((phase <= share).then_some(point));
    });
    points
}

fn without_outliers(mut points: Vec<DVec3>) -> Vec<DVec3> {
    if points.is_empty() {
        return points;
    }
    let median = DVec3::from([0, 1, 2].map(|axis| quantile(points.iter().map(|point| point[axis]).collect(), 0.5)));
    let core_radius = quantile(points.iter().map(|point| point.distance(median)).collect(), CORE_SHARE);
    points.retain(|point| point.distance(median) <= OUTLIER_RADII * core_radius);
    points
}

/// The value that has this share of the others below it.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let rank = (share * (values.len() - 1) as f64) as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
