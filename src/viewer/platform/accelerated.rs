//! The window on a machine with a GPU adapter.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use wgpu::{CurrentSurfaceTexture, ErrorFilter};
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use crate::error::{Error, Result};
use crate::gpu::{Gpu, Search};
use crate::render::Renderer;

/// A surface that fails this often in a row is not coming back.
const MOST_FAILURES: u32 = 100;
/// Every surface supports this mode. `AutoVsync` would prefer a mode that tears when a frame is late.
const PRESENT_MODE: wgpu::PresentMode = wgpu::PresentMode::Fifo;

pub struct Accelerated {
    pub gpu: Gpu,
    /// Draws the model, if that can be done on this same device.
    pub shared_renderer: Option<Renderer>,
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

/// `PINHOLE_AS_HARDWARE` lets a machine without a GPU test what the viewer does on one.
pub fn is_software(gpu: &Gpu) -> bool {
    gpu.is_software() && std::env::var_os("PINHOLE_AS_HARDWARE").is_none()
}

/// A device does its work in order, so the window would wait behind each slow frame of a software adapter. OpenGL lets
/// only one thread use a device at a time, and wgpu panics if another has waited for a few seconds.
fn can_be_shared(gpu: &Gpu) -> bool {
    !is_software(gpu) && gpu.adapter.get_info().backend != wgpu::Backend::Gl
}

/// Runs `work`, and fails if it causes an error on the device. Unlike [`Gpu::checked`], it neither takes the errors of
/// the thread that draws the model, nor leaves its own for that thread to find.
fn checked_on_this_thread(device: &wgpu::Device, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let filters = [ErrorFilter::Validation, ErrorFilter::OutOfMemory, ErrorFilter::Internal];
    let scopes = filters.map(|filter| device.push_error_scope(filter));
    let mut result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(failed("the driver failed")));
    for scope in scopes.into_iter().rev() {
        if let Some(error) = pollster::block_on(scope.pop()) {
            result = Err(failed(error));
        }
    }
    result
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Gpu(format!("cannot draw in the window: {cause}"))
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
                shared_renderer: can_be_shared(&gpu).then(|| Renderer::on(Some(gpu.clone()))),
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
        let presented = checked_on_this_thread(&gpu.device, || {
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
        let surface = match self.surface.take() {
            Some(surface) => surface,
            None => self.instance.create_surface(window.clone()).map_err(failed)?,
        };
        let surface = self.surface.insert(surface);
        let size =
            <[u32; 2]>::from(window.inner_size()).map(|side| side.clamp(1, self.gpu.limits.max_texture_dimension_2d));
        if !self.is_configured || size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            // Configuring fails if another thread submits work meanwhile, so the renderer is kept locked.
            let _idle = self.shared_renderer.as_ref().map(Renderer::gpu);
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
                Err(failed("its surface was lost"))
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
