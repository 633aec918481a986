//! What is known of an adapter.

use std::fmt;

use serde::Serialize;

use super::device::Gpu;
use crate::frame::{Blending, Derivative, Rules, SectionCut, Snapping};

/// A GPU adapter, and the rasterisation rules measured on it. Its text lists them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Adapter {
    /// Its name and graphics API.
    pub adapter: String,
    /// The driver's name and version.
    pub driver: String,
    /// Whether it runs on the CPU.
    pub is_software: bool,
    /// What `compare` judges it by.
    #[serde(flatten)]
    pub rules: Rules,
    /// Where those depart from what its graphics API specifies.
    pub departures: Vec<String>,
}

impl Adapter {
    pub(crate) fn new(gpu: &Gpu, rules: Rules) -> Self {
        let info = gpu.adapter.get_info();
        Self {
            adapter: gpu.name(),
            driver: format!("{} {}", info.driver, info.driver_info).trim().into(),
            is_software: gpu.is_software(),
            departures: departures(&rules, info.backend),
            rules,
        }
    }
}

/// Direct3D fixes nearly everything; the other APIs leave the grid and the fill rule to the driver.
fn departures(rules: &Rules, backend: wgpu::Backend) -> Vec<String> {
    let is_direct3d = backend == wgpu::Backend::Dx12;
    let promises_fine_derivatives = is_direct3d || backend == wgpu::Backend::Vulkan;
    let is_top_left = rules.covers_left_edges && rules.covers_top_edges;
    let faults = [
        (rules.depth_samples != rules.coverage_samples, "a sample's depth is not taken where its coverage is tested"),
        (rules.sections == SectionCut::ByPixel, "clip distances drop whole pixels instead of cutting the triangle"),
        (
            rules.coverage_samples != Rules::STANDARD.coverage_samples,
            "the samples are not at WebGPU's standard positions",
        ),
        (rules.subpixel_bits < 4, "there are fewer than 4 sub-pixel bits"),
        (promises_fine_derivatives && rules.derivatives != [Derivative::Fine; 2], "fine derivatives are coarse"),
        (is_direct3d && rules.snapping != [Snapping::Nearest; 2], "Direct3D asks for snapping to the nearest step"),
        (is_direct3d && rules.subpixel_bits != 8, "Direct3D asks for 8 sub-pixel bits"),
        (is_direct3d && !is_top_left, "Direct3D asks for the top-left fill rule"),
        (is_direct3d && !rules.interpolates_snapped, "Direct3D asks for interpolation from the snapped corners"),
    ];
    faults.into_iter().filter(|fault| fault.0).map(|fault| fault.1.into()).collect()
}

impl fmt::Display for Adapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = &self.rules;
        let positions = |samples: [[u8; 2]; 4]| samples.map(|[x, y]| format!("{x},{y}")).join("  ");
        let vertical = if rules.covers_top_edges { "top" } else { "bottom" };
        let horizontal = if rules.covers_left_edges { "left" } else { "right" };
        let sections = match rules.sections {
            SectionCut::Clipped => "clip each triangle",
            SectionCut::BySample => "keep or drop each sample",
            SectionCut::ByPixel => "keep or drop each pixel",
        };
        let snapping = |axis: usize| match rules.snapping[axis] {
            Snapping::Nearest => "to the nearest step",
            Snapping::Floor => ["to the left", "upwards"][axis],
            Snapping::Ceiling => ["to the right", "downwards"][axis],
        };
        let derivative = |axis: usize| match rules.derivatives[axis] {
            Derivative::Fine => "fine",
            Derivative::CoarseFirst => ["coarse, in the top row", "coarse, in the left column"][axis],
            Derivative::CoarseSecond => ["coarse, in the bottom row", "coarse, in the right column"][axis],
        };
        let blending = match rules.blending {
            Blending::Bytes => "of bytes, with halves rounded up",
            Blending::BytesTiesToEven => "of bytes, with halves rounded to even",
            Blending::Floats => "of floats, rounded afterwards",
        };
        writeln!(f, "adapter           {}{}", self.adapter, if self.is_software { ", in software" } else { "" })?;
        writeln!(f, "driver            {}", self.driver)?;
        writeln!(f, "sub-pixel bits    {}", rules.subpixel_bits)?;
        writeln!(f, "snapping          x {}; y {}", snapping(0), snapping(1))?;
        writeln!(f, "fill rule         {vertical}-{horizontal}")?;
        writeln!(
            f,
            "interpolation     from the {} corners",
            if rules.interpolates_snapped { "snapped" } else { "exact" }
        )?;
        writeln!(f, "samples, coverage {}  (sixteenths of a pixel)", positions(rules.coverage_samples))?;
        writeln!(f, "samples, depth    {}", positions(rules.depth_samples))?;
        writeln!(f, "section planes    {sections}")?;
        writeln!(f, "derivatives       x {}; y {}", derivative(0), derivative(1))?;
        writeln!(f, "blending          {blending}")?;
        write!(f, "departures from its specification: {}", self.departures.len())?;
        self.departures.iter().try_for_each(|departure| write!(f, "\n  {departure}"))
    }
}
