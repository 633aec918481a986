//! Following one pixel, and asking the GPU for its colour there.

use serde::Serialize;

use super::layers::{LayerPixel, layers_at};
use super::renderer::Renderer;
use crate::error::{Result, require};
use crate::frame::{Frame, Rules};
use crate::gpu::GpuRenderer;
use crate::picture::{Picture, Rgba, TOLERANCE, channel_difference, unpremultiply};
use crate::reference::{self, Explanation, TracedFragment};
use crate::scene::Scene;
use crate::view::{Shot, View};

/// One pixel followed through the reference pipeline. Its text tells the whole story.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// 0, 0 is top left.
    pub pixel: [u32; 2],
    /// Exactly what it, and the fast CPU pipeline, draw there.
    pub color: Rgba,
    /// Every fragment at the pixel, visible or hidden, from the nearest.
    pub fragments: Vec<TracedFragment>,
    /// What the layers have there. It is `None` where they have nothing, and outside the camera's own pane.
    pub layers: Option<LayerPixel>,
    /// What the GPU drew there, if it was asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gpu: Option<GpuPixel>,
}

/// The GPU's side of a traced pixel.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct GpuPixel {
    /// Its colour.
    pub color: Rgba,
    /// What the reference draws there under the rules measured on the adapter.
    pub expected: Rgba,
    /// Whether a channel is off from that by more than 2.
    pub differs: bool,
    /// Why it differs, if a correct GPU could.
    pub explanation: Option<Explanation>,
}

/// Follows a pixel through the reference pipeline; 0, 0 is top left.
pub fn trace(scene: &Scene, view: &View, pixel: [u32; 2]) -> Result<Trace> {
    Renderer::on(None).trace(scene, view, pixel)
}

impl Renderer {
    /// As [`trace`]; and if this renderer has a GPU, also what that draws at the pixel, and why it differs.
    pub fn trace(&mut self, scene: &Scene, view: &View, pixel: [u32; 2]) -> Result<Trace> {
        let shot = Shot::new(scene, view)?;
        let (panes, [x, y], [width, height]) = (Frame::panes_of(&shot, view)?, pixel, view.size);
        let whole_width = width * view.layout.panes();
        require!(x < whole_width && y < height, "the pixel {x},{y} is outside the {whole_width}x{height} picture");
        let (frame, in_pane) = (&panes[(x / width) as usize], [x % width, y]);
        let (color, fragments) = reference::trace(scene, &*self.run_passes_on_cpu(frame)?, &Rules::STANDARD, in_pane);
        let layers = if x < width { layers_at(scene, &shot, view, pixel)? } else { None };
        let mut trace = Trace { pixel, color: unpremultiply(color), fragments, layers, gpu: None };
        let mut picture = Picture::default();
        let draw = |gpu: &mut GpuRenderer| {
            let finished = gpu.run_passes(frame)?;
            gpu.draw_finished(&finished, &mut picture)?;
            Ok((finished, gpu.rules()?))
        };
        // As in `compare`, the reference shades from the GPU's own passes.
        if let Some((finished, rules)) = self.try_on_gpu(draw)? {
            let frame = &*finished;
            let theirs = picture.pixel(in_pane[0], y).unwrap_or_default();
            let (expected, _) = reference::trace(scene, frame, &rules, in_pane);
            let differs = channel_difference(theirs, expected) > TOLERANCE;
            let explanation = differs.then(|| reference::explain(frame, &rules, &[(in_pane, theirs)])[0]).flatten();
            trace.gpu = Some(GpuPixel {
                color: unpremultiply(theirs),
                expected: unpremultiply(expected),
                differs,
                explanation,
            });
        }
        Ok(trace)
    }
}
