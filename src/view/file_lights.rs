//! Which of a file's own lights shine in a view.

use glam::{DVec3, Vec3};

use super::settings::View;
use crate::error::Result;
use crate::limits;
use crate::math::Bounds;
use crate::scene::{Instance, PunctualLight, Scene};

impl View {
    /// The file's lights in world coordinates, if the view wants them. Of too many, those that light the instances most
    /// are kept.
    pub(crate) fn file_lights(&self, scene: &Scene, instances: &[Instance]) -> Result<Vec<PunctualLight>> {
        let mut lights = self.all_file_lights(scene)?;
        if lights.len() > self.room_for_file_lights() {
            let bounds = instances.iter().map(Instance::rough_bounds).reduce(Bounds::union);
            let bounds = bounds.unwrap_or(Bounds::of([DVec3::ZERO]));
            lights.sort_by(|a, b| brightness(b, bounds).total_cmp(&brightness(a, bounds)));
            lights.truncate(self.room_for_file_lights());
        }
        Ok(lights)
    }

    /// Says so if the view wants the file's lights, and gets none or only some.
    #[cfg(feature = "cli")]
    pub(crate) fn file_lights_warning(&self, scene: &Scene) -> Option<String> {
        if !self.look.file_lights {
            return None;
        }
        let (count, room, limit) =
            (self.all_file_lights(scene).ok()?.len(), self.room_for_file_lights(), limits::LIGHTS);
        if count == 0 {
            let why = if scene.file_lights().is_empty() { "has no lights" } else { "has no light that is on" };
            return Some(format!("the file {why}, so --file-lights changes nothing"));
        }
        (count > room).then(|| {
            format!("only the brightest {room} of the file's {count} lights shine, since the limit is {limit} in all")
        })
    }

    fn all_file_lights(&self, scene: &Scene) -> Result<Vec<PunctualLight>> {
        if !self.look.file_lights {
            return Ok(Vec::new());
        }
        let mut lights = scene.placed_lights(self.moment(self.time)?, &self.hidden)?;
        lights.retain(|light: &PunctualLight| light.color != Vec3::ZERO);
        Ok(lights)
    }

    fn room_for_file_lights(&self) -> usize {
        limits::LIGHTS.saturating_sub(self.lights.len())
    }
}

/// Roughly how much of a light reaches what is in a box. A light inside it is taken to be half its diagonal away.
fn brightness(light: &PunctualLight, bounds: Bounds) -> f64 {
    let strength = f64::from(light.color.element_sum());
    let Some(range) = light.range else { return strength };
    let position = light.place.truncate();
    let gap = position.distance(position.clamp(bounds.min, bounds.max));
    if gap >= range { 0.0 } else { strength / (gap + bounds.diagonal() / 2.0).powi(2) }
}
