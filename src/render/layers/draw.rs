//! Drawing the layers.

use rayon::prelude::*;

use super::data::{Layer, LayerPixel, Layers};
use super::surface::{Surface, Surfaces};
use crate::error::{Result, require};
use crate::frame::Frame;
use crate::picture::Picture;
use crate::reference;
use crate::render::renderer::Renderer;
use crate::scene::Scene;
use crate::view::{Layout, Shot, View};

impl Renderer {
    /// Draws a picture, and these layers of it. With none, the [`Layers`] hold only its camera.
    ///
    /// ```
    /// use pinhole::{Backend, Layer, Renderer, Scene, View};
    ///
    /// let mut view = View::default();
    /// view.size = [80, 60];
    /// let scene = Scene::open("assets/rocket.obj")?;
    /// let (picture, layers) = Renderer::new(Backend::Cpu)?.render_with_layers(&scene, &view, &[Layer::Depth])?;
    /// let depth = layers.depth.unwrap();
    /// assert!(depth[0] == 0.0 && depth[30 * 80 + 40] > 0.0);
    /// assert_eq!(layers.matrices.intrinsics.unwrap().cx, 39.5);
    /// # Ok::<(), pinhole::Error>(())
    /// ```
    pub fn render_with_layers(&mut self, scene: &Scene, view: &View, wanted: &[Layer]) -> Result<(Picture, Layers)> {
        require!(
            wanted.is_empty() || view.layout == Layout::Single,
            "layers are of one pane, so they cannot go with the observer or with shadings side by side"
        );
        let shot = Shot::new(scene, view)?;
        Ok((self.render_shot(&shot, view)?, self.layers_of_shot(scene, &shot, view, wanted)?))
    }

    /// Draws these layers without a picture. They are those of the camera's own pane.
    pub fn layers(&mut self, scene: &Scene, view: &View, wanted: &[Layer]) -> Result<Layers> {
        self.layers_of_shot(scene, &Shot::new(scene, view)?, view, wanted)
    }

    pub(crate) fn layers_of_shot(
        &mut self,
        scene: &Scene,
        shot: &Shot,
        view: &View,
        wanted: &[Layer],
    ) -> Result<Layers> {
        let mut layers = Layers::empty(view.size, shot.matrices(view)?);
        if wanted.is_empty() {
            return Ok(layers);
        }
        let frame = Frame::of_ids(shot, view)?;
        let ids = self.draw_frame(&frame)?;
        let mut surfaces = Surfaces::new(scene, &frame, view.shading);
        let nothing = LayerPixel::NOTHING;
        if wanted.contains(&Layer::Depth) {
            layers.depth = Some(layer(&ids, &surfaces, nothing.depth, |surface, place| surface.depth(place)));
        }
        if wanted.contains(&Layer::Normal) {
            layers.normal = Some(layer(&ids, &surfaces, nothing.normal, |surface, place| surface.normal(place)));
        }
        if wanted.contains(&Layer::Face) {
            surfaces.number_faces();
            layers.face = Some(layer(&ids, &surfaces, nothing.face, |surface, _| surface.face()));
        }
        if wanted.contains(&Layer::Object) {
            surfaces.number_objects();
            layers.object = Some(layer(&ids, &surfaces, nothing.object, |surface, _| surface.object()));
        }
        self.recycle(ids);
        Ok(layers)
    }
}

/// A value for each pixel: what `value_at` gives for its surface and its centre, or else `nothing`.
fn layer<T: Copy + Send>(
    ids: &Picture,
    surfaces: &Surfaces,
    nothing: T,
    value_at: impl Fn(&Surface, [f32; 2]) -> T + Sync,
) -> Vec<T> {
    let (width, mut values) = (ids.size()[0] as usize, vec![nothing; ids.pixels().len()]);
    let rows = values.par_chunks_mut(width).zip(ids.pixels().par_chunks(width)).enumerate();
    rows.for_each(|(y, (values, ids))| {
        // Neighbours often have one triangle, which is then transformed once.
        let mut left = 0;
        for run in ids.chunk_by(|a, b| a == b) {
            if let Some(surface) = surfaces.get(run[0]) {
                for (value, x) in values[left..][..run.len()].iter_mut().zip(left as i32..) {
                    *value = value_at(&surface, [x as f32 + 0.5, y as f32 + 0.5]);
                }
            }
            left += run.len();
        }
    });
    values
}

/// What the layers of the CPU pipelines have in one pixel, or `None` if nothing is there.
pub fn layers_at(scene: &Scene, shot: &Shot, view: &View, pixel: [u32; 2]) -> Result<Option<LayerPixel>> {
    let frame = Frame::of_ids(shot, view)?;
    let mut surfaces = Surfaces::new(scene, &frame, view.shading);
    surfaces.number_faces();
    surfaces.number_objects();
    let surface = surfaces.get(reference::id_at(&frame, pixel));
    Ok(surface.map(|surface| surface.pixel(pixel.map(|side| side as f32 + 0.5))))
}
