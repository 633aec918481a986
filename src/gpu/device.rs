//! An open adapter, whose failures become errors.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::picture::Rgba;

/// A shader that never ends must not hang the program.
const LONGEST_WAIT: Duration = Duration::from_secs(300);

/// A device, and what is known of it. Clones share it.
#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    pub has_clip_distances: bool,
    /// The first thing that went wrong since the last look; a lost device stays lost.
    failure: Arc<Mutex<Failure>>,
}

#[derive(Default)]
struct Failure {
    message: Option<String>,
    is_lost: bool,
}

impl Gpu {
    /// Asks the adapter for a device. [`Self::open`] also checks that the device can be used.
    pub(super) fn request(adapter: wgpu::Adapter) -> Result<Self> {
        let (limits, features) = (adapter.limits(), adapter.features() & wgpu::Features::CLIP_DISTANCES);
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("pinhole"),
            required_features: features,
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| {
            Error::Gpu(format!("the GPU adapter {} cannot be opened: {cause}", adapter.get_info().name))
        })?;

        let failure: Arc<Mutex<Failure>> = Arc::default();
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.lock().unwrap_or_else(PoisonError::into_inner).message.get_or_insert_with(|| describe(&error));
        }));
        device.set_device_lost_callback(move |_, cause| {
            let message = Some(format!("the GPU device was lost ({cause}); try again, or use --backend cpu"));
            *on_loss.lock().unwrap_or_else(PoisonError::into_inner) = Failure { message, is_lost: true };
        });
        Ok(Self { adapter, device, queue, limits, has_clip_distances: !features.is_empty(), failure })
    }

    pub fn name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} on {:?}", info.name, info.backend)
    }

    pub fn is_software(&self) -> bool {
        is_software(&self.adapter)
    }

    pub fn is_opengl(&self) -> bool {
        self.adapter.get_info().backend == wgpu::Backend::Gl
    }

    /// Runs `work`, and fails if the device had failed before or does meanwhile.
    pub fn checked<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.take_failure()?;
        // wgpu panics on some failures, running out of memory in the middle of a submission among them.
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
        self.take_failure()?;
        result.unwrap_or_else(|_| Err(Error::Gpu("the GPU driver failed; use --backend cpu".into())))
    }

    #[cfg(feature = "viewer")]
    pub fn is_lost(&self) -> bool {
        self.failure.lock().unwrap_or_else(PoisonError::into_inner).is_lost
    }

    fn take_failure(&self) -> Result<()> {
        let mut failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        let message = if failure.is_lost { failure.message.clone() } else { failure.message.take() };
        message.map_or(Ok(()), |message| Err(Error::Gpu(message)))
    }

    /// Waits for all that has been submitted.
    pub fn wait(&self) -> Result<()> {
        let start = Instant::now();
        self.checked(|| {
            loop {
                match self.device.poll(wgpu::PollType::Wait { submission_index: None, timeout: Some(LONGEST_WAIT) }) {
                    Ok(_) => return Ok(()),
                    // On OpenGL, wgpu gives up after two seconds, whatever it is asked for.
                    Err(wgpu::PollError::Timeout) if start.elapsed() < LONGEST_WAIT => {}
                    Err(cause) => return Err(Error::Gpu(format!("the GPU did not finish: {cause}"))),
                }
            }
        })
    }

    pub fn compile(&self, wgsl: &str) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("pinhole"), source })
    }

    /// A buffer that holds `bytes`, and may be written again.
    pub fn buffer(&self, label: &str, usage: wgpu::BufferUsages, bytes: &[u8]) -> wgpu::Buffer {
        let (size, usage) = (bytes.len().max(16) as u64, usage | wgpu::BufferUsages::COPY_DST);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        });
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// A bind group of these resources, from binding 0.
    pub fn bind<'a>(
        &self,
        label: &str,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<wgpu::BindGroupEntry> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some(label), layout, entries: &entries })
    }

    pub fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
        [mip_level_count, sample_count]: [u32; 2],
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count,
            sample_count,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// Fills one mip level of a texture.
    pub fn write_texels(&self, texture: &wgpu::Texture, mip_level: u32, texels: &[Rgba]) {
        let size = texture.size().mip_level_size(mip_level, wgpu::TextureDimension::D2);
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * size.width), rows_per_image: None };
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
            texels.as_flattened(),
            layout,
            size,
        );
    }
}

pub fn is_software(adapter: &wgpu::Adapter) -> bool {
    // OpenGL does not say, so wgpu goes by the adapter's name. It misses these two.
    let info = adapter.get_info();
    info.device_type == wgpu::DeviceType::Cpu
        || ["softpipe", "Microsoft Basic Render"].iter().any(|name| info.name.contains(name))
}

fn describe(error: &wgpu::Error) -> String {
    match error {
        wgpu::Error::OutOfMemory { .. } => {
            "the GPU is out of memory; try a smaller --size, --samples 1, or --backend cpu".into()
        }
        wgpu::Error::Validation { description, .. } | wgpu::Error::Internal { description, .. } => {
            // A driver's compiler can go on for pages.
            let words: Vec<&str> = description.split_whitespace().take(80).collect();
            format!("the GPU refused the frame: {}", words.join(" "))
        }
    }
}
