//! Which back end's picture is shown.

use crate::render::Backend;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Gpu,
    Cpu,
    Reference,
    Split,
    Difference,
}

impl Mode {
    pub const ALL: [Self; 5] = [Self::Gpu, Self::Cpu, Self::Reference, Self::Split, Self::Difference];

    pub fn of(backend: Backend) -> Self {
        match backend {
            Backend::Auto | Backend::Gpu => Self::Gpu,
            Backend::Cpu => Self::Cpu,
            Backend::Reference => Self::Reference,
        }
    }

    /// What a copied command draws with.
    pub fn backend(self) -> Backend {
        match self {
            Self::Gpu => Backend::Gpu,
            Self::Reference => Backend::Reference,
            Self::Cpu | Self::Split | Self::Difference => Backend::Cpu,
        }
    }

    pub fn name(self) -> &'static str {
        ["GPU", "CPU", "reference", "split", "difference"][self as usize]
    }

    pub fn needs_gpu(self) -> bool {
        !matches!(self, Self::Cpu | Self::Reference)
    }

    /// The mode that the C key goes to. It skips the reference, whose picture is the same as the CPU's.
    pub fn next(self) -> Self {
        match self {
            Self::Gpu => Self::Cpu,
            Self::Cpu | Self::Reference => Self::Split,
            Self::Split => Self::Difference,
            Self::Difference => Self::Gpu,
        }
    }
}
