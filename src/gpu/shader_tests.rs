//! What naga can check of the shaders, with no adapter.

use std::mem::offset_of;

use proptest::prelude::*;

use super::look::{ColoredLightUniform, ExtensionsUniform, LookUniform, ShadowUniform};
use super::pipelines::PipelineKey;
use super::shaders::{Shaders, Source};
use super::uniforms::{FrameUniform, InstanceUniform, LightUniform, MapUniform, MaterialUniform};
use crate::testing::seeded;
use crate::testing_frames::{Dice, frame};

#[test]
fn both_forms_of_the_shaders_type_check() {
    for has_clip_distances in [true, false] {
        assert_eq!(Source::built_in(has_clip_distances).validate().unwrap().entry_points.len(), 8);
    }
}

/// The look's module, with as many textures as any adapter gets.
fn look_shaders(has_clip_distances: bool) -> (Shaders, naga::Module) {
    let shaders = Shaders::built_in(has_clip_distances).for_look(has_clip_distances, 12).unwrap();
    let module = naga::front::wgsl::parse_str(&shaders.text)
        .unwrap_or_else(|fault| panic!("{}", fault.emit_to_string(&shaders.text)));
    (shaders, module)
}

#[test]
fn the_uniforms_are_laid_out_as_naga_lays_them() {
    let (_, module) = look_shaders(true);
    let layout_of = |name: &str| {
        let (_, found) = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
        (
            members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect::<Vec<_>>(),
            *span as usize,
        )
    };
    macro_rules! assert_layout {
        ($name:literal, $rust:ty, $alignment:literal: $($field:ident),*) => {
            let (fields, span) = layout_of($name);
            assert_eq!(fields, [$((stringify!($field).to_owned(), offset_of!($rust, $field))),*]);
            assert_eq!(span.next_multiple_of($alignment), size_of::<$rust>());
        };
    }
    assert_layout!("Light", LightUniform, 1: place, strength);
    assert_layout!("Frame", FrameUniform, 1: projection, eye_from_window, world_from_eye, viewer, size, ambient, lights, section_planes);
    assert_layout!("Map", MapUniform, 16: along_u, along_v, offset, wrap, is_nearest, uses_second_uvs, channel, min_filter);
    let (mut terms, span) = layout_of("Material");
    let maps: Vec<usize> =
        terms.split_off(terms.len() - crate::scene::Slot::CORE.len()).iter().map(|map| map.1).collect();
    macro_rules! offsets {
        ($($field:ident),*) => { [$((stringify!($field).to_owned(), offset_of!(MaterialUniform, $field))),*] };
    }
    let expected = offsets!(
        ka,
        ns,
        kd,
        opacity,
        ks,
        stroke_width,
        ke,
        stroke_depth_bias,
        metallic,
        roughness,
        normal_scale,
        occlusion_strength,
        alpha_cutoff
    );
    assert_eq!((&terms[..], span), (&expected[..], size_of::<MaterialUniform>()));
    assert_eq!(maps, (offset_of!(MaterialUniform, maps)..span).step_by(size_of::<MapUniform>()).collect::<Vec<_>>());
    assert_layout!("Instance", InstanceUniform, 1: modelview, normal_matrix);
    assert_layout!("ColoredLight", ColoredLightUniform, 1: place, cone, color, falloff, shadows);
    assert_layout!("ShadowLookup", ShadowUniform, 1: map_from_eye, size, texel_size, depth_per_texel, radius, first_row);
    assert_layout!("Look", LookUniform, 1: environment_from_eye, occlusion_from_eye, backdrop_from_eye, fade_from_eye, key, ambient,
        background, exposure, cleared, key_shadows, occlusion_texel_size, backdrop_white, light_count, has_linear_alpha, levels, lights,
        shadows, integrals);
    assert_layout!("Extensions", ExtensionsUniform, 1: head_on, specular_strength, sheen_color, sheen_roughness,
        attenuation, thickness, clearcoat, clearcoat_roughness, clearcoat_normal_scale, transmission, ior, iridescence,
        iridescence_ior, anisotropy, iridescence_thickness, anisotropy_turn, slots, maps);
    assert!(size_of::<LookUniform>() <= 16 << 10, "some adapters take no more");
}

#[test]
fn every_pipelines_shaders_translate_to_metal_and_direct3d() {
    use naga::back::{hlsl, msl, pipeline_constants};
    let mut keys: Vec<PipelineKey> = PipelineKey::for_every_entry_point().into();
    let found = std::cell::RefCell::new(&mut keys);
    proptest!(seeded(12), |(mut dice in Dice::any())| {
        let frame = frame(&dice.scene(6, true), &dice.view([9, 9]));
        found.borrow_mut().extend(frame.draws.iter().map(|draw| PipelineKey::new(&frame, draw, dice.chance(0.5))));
    });
    let translate = |module: &naga::Module, entry: &str, constants: &naga::back::PipelineConstants| {
        let validate = |module: &naga::Module| {
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::all())
                .validate(module)
                .unwrap()
        };
        let stage = if entry.contains("vertex") { naga::ShaderStage::Vertex } else { naga::ShaderStage::Fragment };
        let info = validate(module);
        let (module, info) =
            pipeline_constants::process_overrides(module, &info, Some((stage, entry)), constants).unwrap();
        let metal = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (text, written) = msl::write_string(&module, &info, &metal, &Default::default()).unwrap();
        assert!(text.contains(written.entry_point_names[0].as_ref().unwrap()));
        let (mut text, options, for_pipeline) =
            (String::new(), hlsl::Options::default(), hlsl::PipelineOptions::default());
        let written = hlsl::Writer::new(&mut text, &options, &for_pipeline).write(&module, &info, None).unwrap();
        assert!(text.contains(written.entry_point_names[0].as_ref().unwrap()));
    };
    for has_clip_distances in [true, false] {
        let (shaders, module) =
            (Shaders::built_in(has_clip_distances), Source::built_in(has_clip_distances).validate().unwrap());
        for key in &keys {
            let constants = key.overrides(false).map(|(name, value)| (name.to_owned(), value)).collect();
            key.entry_points(&shaders, has_clip_distances)
                .iter()
                .for_each(|entry| translate(&module, entry, &constants));
        }
        let (shaders, module) = look_shaders(has_clip_distances);
        for key in PipelineKey::for_every_look_entry_point() {
            let constants = key.overrides(false).map(|(name, value)| (name.to_owned(), value)).collect();
            key.entry_points(&shaders, has_clip_distances)
                .iter()
                .for_each(|entry| translate(&module, entry, &constants));
        }
    }
    let for_ids = naga::front::wgsl::parse_str(&super::ids::shaders().text).unwrap();
    let cut_out = [("PASS", 1.0), ("HAS_DIFFUSE_MAP", 1.0), ("IS_SECTIONED", 1.0)];
    let constants = cut_out.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
    for entry in ["id_surface_vertex", "id_surface_fragment", "id_stroke_vertex", "id_stroke_fragment"] {
        translate(&for_ids, entry, &constants);
    }
    let probe = naga::front::wgsl::parse_str(super::probe::source(true)).unwrap();
    probe.entry_points.iter().for_each(|entry| translate(&probe, &entry.name, &Default::default()));
}
