//! The colour and depth textures, how fragments are written to them, and reading a picture back.

use wgpu::{TextureFormat, TextureUsages};

use super::device::Gpu;
use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::picture::{Picture, Rgba};

const COLOR_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// Blending takes premultiplied colours.
pub fn color_target(is_blended: bool) -> wgpu::ColorTargetState {
    let blend = is_blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    wgpu::ColorTargetState { format: COLOR_FORMAT, blend, write_mask: wgpu::ColorWrites::ALL }
}

/// Depth is reversed, so greater is nearer. Of two at the same depth, the one drawn first stays. A blended
/// surface writes no depth, and shows over an opaque one in the same place, as a decal should.
pub fn depth_test(writes_depth: bool) -> wgpu::DepthStencilState {
    use wgpu::CompareFunction::{Greater, GreaterEqual};
    wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(writes_depth),
        depth_compare: Some(if writes_depth { Greater } else { GreaterEqual }),
        stencil: Default::default(),
        bias: Default::default(),
    }
}

/// The textures that a frame is drawn into.
pub struct Target {
    /// The finished picture. With several samples to a pixel, `multisampled` is drawn into and then averaged into this.
    pub color: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
}

impl Target {
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: usize) -> Self {
        let view = |label: &str, format: TextureFormat, also: TextureUsages, samples: usize| {
            let usage = TextureUsages::RENDER_ATTACHMENT | also;
            gpu.texture(label, size, format, usage, [1, samples as u32]).create_view(&Default::default())
        };
        Self {
            color: view("color", COLOR_FORMAT, TextureUsages::COPY_SRC | TextureUsages::TEXTURE_BINDING, 1),
            multisampled: (samples > 1).then(|| view("samples", COLOR_FORMAT, TextureUsages::empty(), samples)),
            depth: view("depth", DEPTH_FORMAT, TextureUsages::empty(), samples),
        }
    }

    /// Whether it has the size and the samples of the frame.
    pub fn matches(&self, frame: &Frame) -> bool {
        let depth = self.depth.texture();
        [depth.width(), depth.height()] == frame.size && depth.sample_count() as usize == frame.samples
    }

    pub fn begin_pass<'e>(&self, encoder: &'e mut wgpu::CommandEncoder, background: Rgba) -> wgpu::RenderPass<'e> {
        let [r, g, b, a] = background.map(|byte| f64::from(byte) / 255.0);
        let resolve_target = self.multisampled.as_ref().map(|_| &self.color);
        let store = if resolve_target.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("frame"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(&self.color),
                depth_slice: None,
                resolve_target,
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }), store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// Waits for the frame, and copies it into `picture` at `corner`.
    pub fn read(&self, gpu: &Gpu, picture: &mut Picture, corner: [u32; 2]) -> Result<()> {
        let texture = self.color.texture();
        let row_bytes = (4 * texture.width()).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        gpu.checked(|| {
            let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("read-back"),
                size: u64::from(row_bytes) * u64::from(texture.height()),
                usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
                mapped_at_creation: false,
            });
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
                texture.size(),
            );
            gpu.queue.submit([encoder.finish()]);
            // If mapping fails, so does asking for the range.
            buffer.map_async(wgpu::MapMode::Read, .., drop);
            gpu.wait()?;
            let bytes = buffer
                .get_mapped_range(..)
                .map_err(|cause| Error::Gpu(format!("the picture cannot be read back: {cause}")))?;
            picture.paste(
                corner,
                bytes.chunks(row_bytes as usize).map(|row| &row.as_chunks().0[..texture.width() as usize]),
            );
            Ok(())
        })
    }
}
