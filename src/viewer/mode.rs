//! Which back end's picture is shown.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Gpu,
    Cpu,
    Split,
    Difference,
}

impl Mode {
    pub const ALL: [Self; 4] = [Self::Gpu, Self::Cpu, Self::Split, Self::Difference];

    pub fn name(self) -> &'static str {
        ["GPU", "CPU", "split", "difference"][self as usize]
    }
}
