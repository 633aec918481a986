//! The window on a machine with a GPU adapter.

use std::sync::Arc;

use wgpu::CurrentSurfaceTexture;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::error::{Error, Result};
use crate::gpu::{Gpu, Search};

/// A surface that fails this often in a row is not coming back.
const MOST_FAILURES: u32 = 100;
/// Every surface supports this mode. `AutoVsync` would prefer a mode that tears when a frame is late.
const PRESENT_MODE: wgpu::PresentMode = wgpu::PresentMode::Fifo;

pub struct Accelerated {
    pub gpu: Gpu,
    instance: wgpu::Instance,
    /// `None` once it is lost.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    failures: u32,
    painter: egui_wgpu::Renderer,
    /// egui's name for each pane's texture.
    pane_textures: Vec<egui::TextureId>,
}

/// `None` if the adapter cannot be opened, or cannot draw on the surface after all.
fn open(adapter: wgpu::Adapter, surface: &wgpu::Surface) -> Option<(Gpu, wgpu::SurfaceConfiguration)> {
    let mut configuration = surface.get_default_config(&adapter, 1, 1)?;
    // The pictures are encoded already, and must reach the screen byte for byte.
    configuration.format = egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&adapter).formats).ok()?;
    configuration.present_mode = PRESENT_MODE;
    Some((Gpu::open(adapter).ok()?, configuration))
}

impl Accelerated {
    /// `None` if no adapter can draw in the window.
    pub fn new(event_loop: &ActiveEventLoop, window: &Arc<Window>) -> Option<Self> {
        Search::in_turn().into_iter().find_map(|search| {
            let all =
                wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(event_loop.owned_display_handle()));
            let instance = search.instance(all);
            let surface = instance.create_surface(window.clone()).ok()?;
            let adapters = search.adapters(&instance, Some(&surface));
            let (gpu, configuration) = adapters.into_iter().find_map(|adapter| open(adapter, &surface))?;
            let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
            let painter = egui_wgpu::Renderer::new(&gpu.device, configuration.format, options);
            let surface = Some(surface);
            Some(Self {
                gpu,
                instance,
                surface,
                configuration,
                is_configured: false,
                failures: 0,
                painter,
                pane_textures: Vec::new(),
            })
        })
    }

    pub fn register_pane(&mut self, pane: usize, texture: &wgpu::TextureView) -> egui::TextureId {
        let (device, filter) = (&self.gpu.device, wgpu::FilterMode::Nearest);
        while self.pane_textures.len() <= pane {
            self.pane_textures.push(self.painter.register_native_texture(device, texture, filter));
        }
        self.painter.update_egui_texture_from_wgpu_texture(device, texture, filter, self.pane_textures[pane]);
        self.pane_textures[pane]
    }

    pub fn present(
        &mut self,
        window: &Arc<Window>,
        primitives: &[egui::ClippedPrimitive],
        textures: &egui::TexturesDelta,
        pixels_per_point: f32,
    ) -> Result<()> {
        let gpu = self.gpu.clone();
        let presented = gpu.checked(|| {
            for (&id, changes) in &textures.set {
                changes.iter().for_each(|change| self.painter.update_texture(&gpu.device, &gpu.queue, id, change));
            }
            if let Some(frame) = self.next_frame(window)? {
                self.paint(&frame.texture, primitives, pixels_per_point);
                window.pre_present_notify();
                gpu.queue.present(frame);
            }
            Ok(())
        });
        textures.free.iter().for_each(|id| self.painter.free_texture(id));
        self.failures = if presented.is_ok() { 0 } else { self.failures + 1 };
        if (1..MOST_FAILURES).contains(&self.failures) {
            self.is_configured = false;
            window.request_redraw();
            return Ok(());
        }
        presented
    }

    /// `None` if the window cannot be seen just now.
    fn next_frame(&mut self, window: &Arc<Window>) -> Result<Option<wgpu::SurfaceTexture>> {
        let failed = |cause: &dyn std::fmt::Display| Error::Gpu(format!("cannot draw in the window: {cause}"));
        let surface = match self.surface.take() {
            Some(surface) => surface,
            None => self.instance.create_surface(window.clone()).map_err(|cause| failed(&cause))?,
        };
        let surface = self.surface.insert(surface);
        let size =
            <[u32; 2]>::from(window.inner_size()).map(|side| side.clamp(1, self.gpu.limits.max_texture_dimension_2d));
        if !self.is_configured || size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            surface.configure(&self.gpu.device, &self.configuration);
        }
        let next = surface.get_current_texture();
        self.is_configured = !matches!(next, CurrentSurfaceTexture::Suboptimal(_));
        match next {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => Ok(Some(frame)),
            CurrentSurfaceTexture::Occluded => Ok(None),
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated => {
                self.is_configured = false;
                window.request_redraw();
                Ok(None)
            }
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                self.surface = None;
                Err(failed(&"its surface was lost"))
            }
        }
    }

    fn paint(&mut self, target: &wgpu::Texture, primitives: &[egui::ClippedPrimitive], pixels_per_point: f32) {
        let Gpu { device, queue, .. } = &self.gpu;
        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels: [target.width(), target.height()], pixels_per_point };
        let mut encoder = device.create_command_encoder(&Default::default());
        let uploads = self.painter.update_buffers(device, queue, &mut encoder, primitives, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("window"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), primitives, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }
}
