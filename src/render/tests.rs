use super::{Renderer, render};
use crate::gpu::Gpu;
use crate::testing::{asset, small_view};

/// After this the device is still open, but refuses all work.
fn lose(gpu: &Gpu) {
    gpu.device.destroy();
}

#[test]
fn auto_falls_back_to_the_cpu_when_the_gpu_cannot_draw() {
    let (gpu, scene, view) = (Gpu::headless(false).unwrap(), asset("rocket.obj"), small_view());
    let mut renderer = Renderer::on(Some(gpu.clone())).with_fallback();
    let mut clone = renderer.clone();
    renderer.render(&scene, &view).unwrap();
    assert_eq!((renderer.adapter(), renderer.fallback_warning()), (gpu.name(), None));

    lose(&gpu);
    assert_eq!(renderer.render(&scene, &view).unwrap(), render(&scene, &view).unwrap());
    let warning = clone.fallback_warning().unwrap();
    assert!(warning.starts_with(&format!("{} cannot draw, so the CPU does: ", gpu.name())), "{warning}");
    assert!(clone.adapter().starts_with("CPU") && clone.trace(&scene, &view, [0, 0]).unwrap().gpu.is_none());
    assert!(clone.compare(&scene, &view).is_err(), "the CPU is not compared with itself");
}

#[test]
fn a_gpu_that_was_asked_for_or_given_shaders_never_falls_back() {
    let (gpu, scene) = (Gpu::headless(false).unwrap(), asset("rocket.obj"));
    let asked_for = Renderer::on(Some(gpu.clone()));
    let mut with_shaders = Renderer::on(Some(gpu.clone())).with_fallback();
    with_shaders.load_shaders(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap();
    lose(&gpu);
    for mut renderer in [asked_for, with_shaders] {
        assert!(renderer.render(&scene, &small_view()).is_err() && renderer.fallback_warning().is_none());
    }
}
