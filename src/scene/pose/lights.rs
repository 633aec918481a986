//! The lights that a file holds. Each hangs on a bone, so an animation can move it.

use std::collections::{BTreeMap, BTreeSet};

use glam::DMat4;

use crate::limits;
use crate::scene::light::{Cone, PunctualLight};

#[derive(Clone, Debug)]
pub struct FileLight {
    /// The light's own name, or else its node's.
    pub name: String,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub node_name: String,
    pub bone: usize,
    /// In the bone's coordinates.
    pub light: PunctualLight,
}

#[derive(Debug, Default)]
pub struct FileLights {
    pub lights: Vec<FileLight>,
    /// The name of each bone that has a light or is above one. Hiding it puts those lights out.
    pub carriers: BTreeMap<usize, String>,
}

impl FileLights {
    /// The lights that are not hidden, in world coordinates. `bones` gives each bone with its parent, parents first.
    pub(super) fn placed(
        &self,
        bones: impl Iterator<Item = (usize, Option<usize>)>,
        rig_from_bone: &[DMat4],
        world_from_rig: DMat4,
        hidden: &BTreeSet<String>,
    ) -> Vec<PunctualLight> {
        let is_named = |name: &String| !name.is_empty() && hidden.contains(name);
        let mut is_hidden = vec![false; rig_from_bone.len()];
        for (bone, parent) in bones {
            let is_below_hidden = parent.is_some_and(|parent: usize| is_hidden[parent]);
            is_hidden[bone] = is_below_hidden || self.carriers.get(&bone).is_some_and(is_named);
        }
        let shining = self.lights.iter().filter(|light: &&FileLight| !is_hidden[light.bone] && !is_named(&light.name));
        shining.filter_map(|light: &FileLight| moved(light.light, world_from_rig * rig_from_bone[light.bone])).collect()
    }
}

/// Scaling changes neither a light's strength nor its range. One that it leaves without a direction is out.
fn moved(light: PunctualLight, matrix: DMat4) -> Option<PunctualLight> {
    let place = matrix * light.place;
    let place = if light.place.w == 0.0 { place.try_normalize()? } else { place };
    let cone = match light.cone {
        Some(cone) => Some(Cone { axis: matrix.transform_vector3(cone.axis).try_normalize()?, ..cone }),
        None => None,
    };
    let is_within_reach = place.to_array().iter().all(|coordinate: &f64| coordinate.abs() <= limits::COORDINATE);
    is_within_reach.then_some(PunctualLight { place, cone, ..light })
}
