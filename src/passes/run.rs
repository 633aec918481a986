//! Draws a frame's passes in order, unless they are as they were for the frame before.

use std::borrow::Cow;
use std::sync::Arc;

use super::occlusion::OcclusionFilter;
use super::{backdrop, floor};
use crate::error::Result;
use crate::frame::{DepthMap, Draw, FloorPlan, Frame, OcclusionImage, Plan, Program};
use crate::picture::Picture;
use crate::scene::{Map, Material, Slot};

/// Draws a frame on one of the pipelines.
pub type Pipeline<'a> = dyn FnMut(&Frame, &mut Picture) -> Result<()> + 'a;

/// What the latest frame's passes made. An orbit leaves its shadow maps and its floor as they are.
#[derive(Default)]
pub struct Passes {
    plan: Plan,
    shadow_maps: Vec<Arc<DepthMap>>,
    occlusion: Option<Arc<OcclusionImage>>,
    floor: Option<Map>,
    occlusion_filter: OcclusionFilter,
    /// The pictures that passes are drawn into.
    depths: Picture,
    backdrop: Picture,
    /// Whether the latest frame needed no pass.
    was_idle: bool,
}

impl Passes {
    /// The frame with the images that its shading reads.
    pub fn run<'f>(&mut self, frame: &'f Frame, draw: &mut Pipeline) -> Result<Cow<'f, Frame>> {
        let (plan, has_glass) = (&frame.plan, frame.draws.iter().any(Draw::is_glass));
        if plan.is_empty() && !has_glass {
            // The observer's pane is one such frame. After two, the model that the plan holds is let go.
            if std::mem::replace(&mut self.was_idle, true) {
                *self = Self { was_idle: true, ..Self::default() };
            }
            return Ok(Cow::Borrowed(frame));
        }
        // If a pass fails, nothing that was made before it is trusted again.
        let before = std::mem::take(&mut self.plan);
        self.draw_shadow_maps(plan, &before, draw)?;
        self.find_occlusion(plan, &before, draw)?;
        self.shade_floor(plan, &before, draw)?;
        (self.plan, self.was_idle) = (plan.clone(), false);

        let mut finished = frame.clone();
        finished.look.images.shadow_maps = self.shadow_maps.clone();
        finished.look.images.occlusion = self.occlusion.clone();
        // The floor is the first of the scenery.
        let scenery = finished.draws.iter_mut().find(|draw| draw.program == Program::Scenery);
        if let Some((floor, map)) = scenery.zip(self.floor.clone()) {
            let mut material = Material::clone(&floor.material);
            material.maps[Slot::Occlusion] = Some(map);
            (floor.material, floor.is_textured) = (Arc::new(material), true);
        }
        if has_glass {
            let behind_glass = backdrop::frame(&finished)?;
            draw(&behind_glass, &mut self.backdrop)?;
            finished.look.images.backdrop = Some(backdrop::filtered(&behind_glass, &self.backdrop));
        }
        Ok(Cow::Owned(finished))
    }

    fn draw_depths(&mut self, frame: &Frame, draw: &mut Pipeline) -> Result<DepthMap> {
        draw(frame, &mut self.depths)?;
        Ok(DepthMap {
            size: frame.size,
            depths: self.depths.pixels().iter().copied().map(f32::from_le_bytes).collect(),
        })
    }

    fn draw_shadow_maps(&mut self, plan: &Plan, before: &Plan, draw: &mut Pipeline) -> Result<()> {
        let mut old_maps = before.shadow_maps.iter().zip(std::mem::take(&mut self.shadow_maps));
        for frame in &plan.shadow_maps {
            let map = match old_maps.next().filter(|(old_frame, _)| old_frame.has_depths_of(frame)) {
                Some((_, unchanged)) => unchanged,
                None => Arc::new(self.draw_depths(frame, draw)?),
            };
            self.shadow_maps.push(map);
        }
        Ok(())
    }

    fn find_occlusion(&mut self, plan: &Plan, before: &Plan, draw: &mut Pipeline) -> Result<()> {
        match (&plan.occlusion, &before.occlusion) {
            (None, _) => self.occlusion = None,
            (Some((frame, reach)), Some((old, old_reach))) if reach == old_reach && frame.has_depths_of(old) => {}
            (Some((frame, reach)), _) => {
                draw(frame, &mut self.depths)?;
                let spare = self.occlusion.take().and_then(Arc::into_inner).map(|image| image.texels);
                let image = self.occlusion_filter.run(frame, &self.depths, *reach, spare.unwrap_or_default());
                self.occlusion = Some(Arc::new(image));
            }
        }
        Ok(())
    }

    fn shade_floor(&mut self, plan: &Plan, before: &Plan, draw: &mut Pipeline) -> Result<()> {
        let is_same = |new: &FloorPlan, old: &FloorPlan| {
            let is_same_model = new.frames.iter().zip(&old.frames).all(|(new, old)| new.has_depths_of(old));
            is_same_model && (new.height, new.lean) == (old.height, old.lean)
        };
        match (&plan.floor, &before.floor) {
            (None, _) => self.floor = None,
            (Some(new), Some(old)) if is_same(new, old) => {}
            (Some(new), _) => {
                let [above, below] = [self.draw_depths(&new.frames[0], draw)?, self.draw_depths(&new.frames[1], draw)?];
                self.floor = Some(floor::soft_shadow(new, &above, &below));
            }
        }
        Ok(())
    }
}
