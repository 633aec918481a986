//! Finding the best adapter, without starting more drivers than that takes.

use wgpu::{Backends, DeviceType};

use super::device::{Gpu, is_software};
use super::opengl;
use crate::error::{Error, Result};

pub const NO_ADAPTER: &str = "there is no GPU adapter: install a Vulkan, Metal, DirectX 12 or OpenGL driver. On Debian or \
                              Ubuntu, `apt install mesa-vulkan-drivers libvulkan1` gives one that needs no GPU";

impl Gpu {
    /// The best adapter that needs no window.
    pub fn headless(needs_hardware: bool) -> Result<Self> {
        let searches = Search::in_turn().into_iter().filter(|search| search.needs_hardware || !needs_hardware);
        let adapters = searches.flat_map(|search| {
            search.adapters(&search.instance(wgpu::InstanceDescriptor::new_without_display_handle_from_env()), None)
        });
        first_that_opens(adapters, Self::open)
    }

    pub fn open(adapter: wgpu::Adapter) -> Result<Self> {
        let gpu = Self::request(adapter)?;
        opengl::check_bindings(&gpu).map(|()| gpu)
    }
}

/// One look for adapters, among some of the graphics APIs.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub backends: Backends,
    pub needs_hardware: bool,
}

impl Search {
    /// The searches to make on this machine, until one finds an adapter. `WGPU_BACKEND` narrows them.
    pub fn in_turn() -> Vec<Self> {
        Self::among(Backends::all().with_env(), may_have_hardware())
    }

    /// Hardware comes before software, because under WSL and in virtual machines only OpenGL may reach the GPU. For
    /// each kind OpenGL comes last, because it is slow to start.
    pub(super) fn among(allowed: Backends, may_have_hardware: bool) -> Vec<Self> {
        let both = |needs_hardware: bool| {
            [Backends::PRIMARY, Backends::GL].map(|backends| Self { backends: backends & allowed, needs_hardware })
        };
        let is_worth_making =
            |search: &Self| !search.backends.is_empty() && (may_have_hardware || !search.needs_hardware);
        both(true).into_iter().chain(both(false)).filter(is_worth_making).collect()
    }

    /// Starts the drivers. `descriptor` says which display they are for, if any.
    pub fn instance(self, descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        // pinhole makes no indirect calls, and wgpu checks those with a compute shader that old OpenGL cannot compile.
        let flags = descriptor.flags - wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL;
        wgpu::Instance::new(wgpu::InstanceDescriptor { backends: self.backends, flags, ..descriptor })
    }

    /// The adapters that it finds, the best first. If there is a surface, they can draw to it.
    pub fn adapters(self, instance: &wgpu::Instance, surface: Option<&wgpu::Surface>) -> Vec<wgpu::Adapter> {
        let saves_power = wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
        let mut adapters = pollster::block_on(instance.enumerate_adapters(self.backends));
        adapters.retain(|adapter| !(self.needs_hardware && is_software(adapter)));
        adapters.retain(|adapter| surface.is_none_or(|surface| adapter.is_surface_supported(surface)));
        adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
            DeviceType::IntegratedGpu if saves_power => 0,
            DeviceType::DiscreteGpu => 1,
            DeviceType::IntegratedGpu => 2,
            DeviceType::Other => 3,
            DeviceType::VirtualGpu => 4,
            DeviceType::Cpu => 5,
        });
        adapters
    }
}

/// False if there is certainly no hardware GPU. Asking wgpu would load a software driver, which takes longer than
/// the CPU pipeline needs for a small model.
fn may_have_hardware() -> bool {
    let devices = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0", "/dev/kgsl-3d0"];
    !cfg!(target_os = "linux") || devices.iter().any(|device| std::path::Path::new(device).exists())
}

/// An adapter that cannot be opened gives way to the next. If none opens, the error is that of the first.
pub fn first_that_opens<A, T>(
    adapters: impl IntoIterator<Item = A>,
    mut open: impl FnMut(A) -> Result<T>,
) -> Result<T> {
    let mut first_failure = None;
    for adapter in adapters {
        match open(adapter) {
            Ok(opened) => return Ok(opened),
            Err(failure) => _ = first_failure.get_or_insert(failure),
        }
    }
    Err(first_failure.unwrap_or_else(|| Error::Gpu(NO_ADAPTER.into())))
}
