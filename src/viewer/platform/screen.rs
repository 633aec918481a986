//! Putting egui's triangles in the window: through wgpu, or in software if there is no adapter at all.

use std::sync::Arc;

use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::accelerated::{Accelerated, is_software};
use super::software::Software;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::render::Renderer;

/// How the model gets drawn on a GPU.
pub enum GpuAccess {
    None,
    /// On the window's own device, where the picture then stays.
    Shared(Box<Renderer>),
    /// On a device of its own, from which the picture is read back.
    Separate {
        is_software: bool,
    },
}

pub enum Screen {
    Accelerated(Box<Accelerated>),
    Software(Box<Software>),
}

impl Screen {
    pub fn new(event_loop: &ActiveEventLoop, window: &Arc<Window>) -> Result<Self> {
        match Accelerated::new(event_loop, window) {
            Some(screen) => Ok(Self::Accelerated(Box::new(screen))),
            None => Self::software(window),
        }
    }

    pub fn software(window: &Arc<Window>) -> Result<Self> {
        Software::new(window).map(|screen| Self::Software(Box::new(screen)))
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        match self {
            Self::Accelerated(screen) => Some(&screen.gpu),
            Self::Software(_) => None,
        }
    }

    pub fn gpu_access(&self) -> GpuAccess {
        match self {
            Self::Accelerated(screen) => match &screen.shared_renderer {
                Some(renderer) => GpuAccess::Shared(Box::new(renderer.clone())),
                None => GpuAccess::Separate { is_software: is_software(&screen.gpu) },
            },
            Self::Software(_) => GpuAccess::None,
        }
    }

    /// Lets egui show a texture that is on the GPU already, as the picture of a pane.
    pub fn register_pane(&mut self, pane: usize, texture: &wgpu::TextureView) -> egui::TextureId {
        match self {
            Self::Accelerated(screen) => screen.register_pane(pane, texture),
            Self::Software(_) => egui::TextureId::default(),
        }
    }

    pub fn present(
        &mut self,
        window: &Arc<Window>,
        context: &egui::Context,
        mut output: egui::FullOutput,
    ) -> Result<()> {
        let primitives = context.tessellate(output.shapes, output.pixels_per_point);
        let presented = match self {
            Self::Accelerated(screen) => {
                screen.present(window, &primitives, &output.textures_delta, output.pixels_per_point)
            }
            Self::Software(screen) => {
                screen.present(window, &primitives, &output.textures_delta, output.pixels_per_point)
            }
        };
        output.textures_delta.clear();
        presented
    }
}
