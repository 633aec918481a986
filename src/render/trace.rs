use serde::Serialize;

use super::Renderer;
use crate::cpu::{Explanation, Probe, TracedFragment};
use crate::error::{Result, require};
use crate::frame::Frame;
use crate::picture::{Rgba, TOLERANCE, channel_difference, unpremultiply};
use crate::scene::Scene;
use crate::view::View;

/// One pixel followed through the CPU pipeline. Its text tells the whole story.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// 0, 0 is top left.
    pub pixel: [u32; 2],
    /// Exactly what the CPU pipeline draws there.
    pub color: Rgba,
    /// Every fragment at the pixel, visible or hidden, from the nearest.
    pub fragments: Vec<TracedFragment>,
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
    /// Whether a channel is off by more than 2.
    pub differs: bool,
    /// Why it differs, if a correct GPU could.
    pub explanation: Option<Explanation>,
}

/// Follows a pixel through the CPU pipeline; 0, 0 is top left.
pub fn trace(scene: &Scene, view: &View, pixel: [u32; 2]) -> Result<Trace> {
    Renderer::on(None).trace(scene, view, pixel)
}

impl Renderer {
    /// As [`trace`]; and if this renderer has a GPU, also what that draws at the pixel, and why it differs.
    pub fn trace(&mut self, scene: &Scene, view: &View, pixel: [u32; 2]) -> Result<Trace> {
        let (panes, [x, y], [width, height]) = (Frame::panes(scene, view)?, pixel, view.size);
        let whole_width = width * view.layout.panes();
        require!(x < whole_width && y < height, "the pixel {x},{y} is outside the {whole_width}x{height} picture");
        let (frame, in_pane) = (&panes[(x / width) as usize], [x % width, y]);
        let probe = Probe::new(frame);
        let (color, fragments) = probe.trace(in_pane);
        let theirs = self.gpu().ok().map(|mut gpu| gpu.draw(frame)).transpose()?;
        let gpu = theirs.and_then(|picture| picture.pixel(in_pane[0], y)).map(|theirs| {
            let differs = channel_difference(theirs, color) > TOLERANCE;
            let explanation = differs.then(|| probe.explain(&[(in_pane, theirs)])[0]).flatten();
            GpuPixel { color: unpremultiply(theirs), differs, explanation }
        });
        Ok(Trace { pixel, color: unpremultiply(color), fragments, gpu })
    }
}
