//! Many cameras round one scene, all at one distance.

use std::collections::BTreeSet;

use glam::DVec3;

use super::options::Layout;
use super::settings::View;
use super::viewpoint::{NamedView, Viewpoint, centred_part};
use crate::error::{Result, require};
use crate::limits;
use crate::math::Projection;
use crate::scene::{Scene, bounds_of, greatest, without_hidden};

/// How much wider the picture is than the sphere round the scene.
const MARGIN: f64 = 1.04;
/// In degrees. Of all steps round a circle, this one leaves the least gaps, however many are taken.
const GOLDEN_ANGLE: f64 = 137.507_764_050_037_85;

/// The directions that [`View::all_round`] looks from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Views {
    /// This many, spread evenly over a sphere. If the view has an elevation, they are on the circle at that height.
    /// The first has the view's azimuth, or else 0.
    Spread(u32),
    /// These, in order. The isometric one keeps the view's projection.
    Named(Vec<NamedView>),
}

impl Views {
    pub(crate) fn count(&self) -> u32 {
        match self {
            Self::Spread(count) => *count,
            Self::Named(names) => names.len().try_into().unwrap_or(u32::MAX),
        }
    }

    /// The azimuth and elevation of one of them.
    fn angles(&self, index: u32, given: &Viewpoint) -> [f64; 2] {
        let (step, count, first_azimuth) = (f64::from(index), f64::from(self.count()), given.azimuth.unwrap_or(0.0));
        match (self, given.elevation) {
            (Self::Named(names), _) => names[index as usize].angles(),
            (Self::Spread(_), Some(elevation)) => [first_azimuth + 360.0 * step / count, elevation],
            (Self::Spread(_), None) => {
                // Slices of a sphere that are equally thick have equal areas, so each gets one camera.
                let height = 1.0 - (2.0 * step + 1.0) / count;
                [first_azimuth + (step * GOLDEN_ANGLE) % 360.0, height.asin().to_degrees()]
            }
        }
    }
}

impl View {
    /// This view from each of several directions. All share a target, a distance and a window. What the view leaves
    /// open of those is fitted to a sphere round the scene, so it does not depend on the directions.
    pub fn all_round(&self, scene: &Scene, views: &Views) -> Result<Vec<Self>> {
        self.check()?;
        let (given, count) = (self.viewpoint, views.count());
        require!((1..=limits::FRAMES).contains(&count), "there can be 1 to {} views, not {count}", limits::FRAMES);
        let is_turned = given.eye.or(given.vpn).or(given.vup).is_some() || given.extrinsics.is_some();
        require!(
            !is_turned && self.camera.is_none(),
            "views all round place their own cameras, so they take no eye, VPN, VUP, extrinsics or file's camera"
        );
        require!(
            matches!(views, Views::Spread(_)) || given.azimuth.or(given.elevation).is_none(),
            "named views have their own azimuth and elevation"
        );
        require!(
            self.layout == Layout::Single,
            "views all round are of one pane each, so they cannot go with the observer or with shadings side by side"
        );
        let shared = self.holding_from_every_side(scene)?;
        let from = |index: u32| {
            let [azimuth, elevation] = views.angles(index, &given).map(Some);
            Self { viewpoint: Viewpoint { azimuth, elevation, ..shared }, ..self.clone() }
        };
        Ok((0..count).map(from).collect())
    }

    /// The viewpoint, with nothing left to fit but its direction.
    fn holding_from_every_side(&self, scene: &Scene) -> Result<Viewpoint> {
        let given = self.viewpoint;
        let shown = without_hidden(self.instances(scene, &self.hidden)?, &self.hidden);
        let shown = if shown.is_empty() { self.instances(scene, &BTreeSet::new())? } else { shown };
        let vrp = given.vrp.unwrap_or_else(|| bounds_of(&shown).centre());
        let radius = MARGIN * greatest(&shown, |point: DVec3| point.distance(vrp));
        // A single point has no size to fit.
        let radius = if radius > 0.0 { radius } else { 1.0 };

        let unit_window = given.unit_window(self.size);
        let half_side = centred_part(unit_window).size().min_element() / 2.0;
        let is_perspective = self.projection == Projection::Perspective;
        // An oblique projection draws a sphere longer than it is wide.
        let parallel_radius = radius / self.projection.viewer().z;
        let (focal, scale) = match given.focal {
            _ if given.window.is_some() => return Ok(Viewpoint { vrp: Some(vrp), ..given }),
            None if is_perspective => [radius / half_side.atan().sin(); 2].into(),
            None => [parallel_radius / half_side; 2].into(),
            Some(focal) if given.has_angle_of_view() || is_perspective && focal <= radius => (focal, focal),
            Some(focal) if is_perspective => (focal, focal * (radius / focal).asin().tan() / half_side),
            Some(focal) => (focal, parallel_radius / half_side),
        };
        let window = given.intrinsics.is_none().then(|| unit_window.scaled(scale));
        Ok(Viewpoint { vrp: Some(vrp), focal: Some(focal), window, fov: None, ..given })
    }
}
