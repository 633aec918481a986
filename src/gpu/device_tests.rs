//! Choosing an adapter, waiting for it, and losing it.

use super::search::{Search, first_that_opens};
use super::{Gpu, GpuRenderer};
use crate::View;
use crate::error::Error;
use crate::frame::Frame;
use crate::testing::{asset, small_view};
use crate::testing_frames::frame;

#[test]
fn hardware_opengl_is_looked_for_before_software_vulkan_but_only_if_there_may_be_hardware() {
    use wgpu::Backends;
    let order = |allowed: Backends, may_have_hardware: bool| -> Vec<(Backends, bool)> {
        Search::among(allowed, may_have_hardware)
            .iter()
            .map(|search| (search.backends, search.needs_hardware))
            .collect()
    };
    let (primary, opengl) = (Backends::PRIMARY, Backends::GL);
    assert_eq!(order(Backends::all(), true), [(primary, true), (opengl, true), (primary, false), (opengl, false)]);
    assert_eq!(order(Backends::all(), false), [(primary, false), (opengl, false)]);
    assert_eq!(order(Backends::VULKAN, true), [(Backends::VULKAN, true), (Backends::VULKAN, false)]);
}

#[test]
fn an_adapter_that_cannot_be_opened_gives_way_to_the_next() {
    let open = |name: &str| if name.starts_with("good") { Ok(name.to_owned()) } else { Err(Error::Gpu(name.into())) };
    assert_eq!(first_that_opens(["bad", "good", "good too"], open).unwrap(), "good");
    assert_eq!(first_that_opens(["bad", "worse"], open).unwrap_err().to_string(), "bad");
    assert!(first_that_opens([], open).unwrap_err().to_string().contains("no GPU adapter"));
}

#[test]
fn a_timed_frame_is_finished_when_it_returns() {
    let gpu = Gpu::headless(false).unwrap();
    let (mut renderer, frame) = (GpuRenderer::new(gpu.clone()), frame(&asset("knot.obj"), &View::default()));
    for _ in 0..3 {
        renderer.draw_unread(&frame).unwrap();
        assert!(gpu.device.poll(wgpu::PollType::Poll).unwrap().is_queue_empty());
    }
}

#[test]
fn a_lost_device_is_an_error() {
    let (gpu, scene) = (Gpu::headless(false).unwrap(), asset("rocket.obj"));
    let mut renderer = GpuRenderer::new(gpu.clone());
    let frame = &Frame::panes(&scene, &small_view()).unwrap()[0];
    renderer.draw(frame).unwrap();
    gpu.device.destroy();
    let _ = gpu.device.poll(wgpu::PollType::wait_indefinitely());
    assert!(renderer.draw(frame).unwrap_err().to_string().contains("device was lost"));
}
