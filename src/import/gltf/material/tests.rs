//! What the material extensions become.

use glam::Vec3;
use serde_json::{Value, json};

use crate::scene::{Channel, ColorSpace, Extensions, Material, Scene, Slot};
use crate::view::View;

fn case(name: &str) -> Value {
    let path = format!("{}/tests/gltf-cases/{name}", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Opens a case with only these extensions in its material. Their names lack `KHR_materials_`.
fn open(mut gltf: Value, extensions: Value) -> Scene {
    let prefixed = |(name, terms): (&String, &Value)| (format!("KHR_materials_{name}"), terms.clone());
    gltf["materials"] =
        json!([{"extensions": extensions.as_object().unwrap().iter().map(prefixed).collect::<Value>()}]);
    Scene::from_bytes("a.gltf", gltf.to_string().as_bytes()).unwrap()
}

fn material(scene: &Scene) -> &Material {
    &scene.meshes()[0].parts[0].material
}

fn terms(extensions: Value) -> Extensions {
    material(&open(case("plain.gltf"), extensions)).extensions.unwrap()
}

#[test]
fn every_term_and_map_reaches_its_place() {
    // This case's texture has an alpha that varies.
    let map = json!({"index": 0});
    let extensions = json!({
        "ior": {"ior": 1.25},
        "specular": {"specularFactor": 0.5, "specularTexture": map, "specularColorFactor": [2, 1, 0], "specularColorTexture": map},
        "clearcoat": {"clearcoatFactor": 0.1, "clearcoatTexture": map, "clearcoatRoughnessFactor": 0.2,
            "clearcoatRoughnessTexture": map, "clearcoatNormalTexture": {"index": 0, "scale": 3}},
        "sheen": {"sheenColorFactor": [0, 0, 1], "sheenColorTexture": map, "sheenRoughnessFactor": 0.3, "sheenRoughnessTexture": map},
        "transmission": {"transmissionFactor": 0.4,
            "transmissionTexture": {"index": 0, "extensions": {"KHR_texture_transform": {"offset": [0.5, 0]}}}},
        "volume": {"thicknessFactor": 5, "thicknessTexture": map, "attenuationColor": [1, 0, 0], "attenuationDistance": 6},
        "iridescence": {"iridescenceFactor": 0.6, "iridescenceTexture": map, "iridescenceIor": 1.75,
            "iridescenceThicknessMinimum": 50, "iridescenceThicknessMaximum": 900, "iridescenceThicknessTexture": map},
        "anisotropy": {"anisotropyStrength": 0.7, "anisotropyRotation": -1, "anisotropyTexture": map},
    });
    let scene = open(case("alpha.gltf"), extensions);
    let expected = Extensions {
        ior: 1.25,
        specular_strength: 0.5,
        specular_color: Vec3::new(2.0, 1.0, 0.0),
        clearcoat: 0.1,
        clearcoat_roughness: 0.2,
        clearcoat_normal_scale: 3.0,
        sheen_color: Vec3::Z,
        sheen_roughness: 0.3,
        transmission: 0.4,
        thickness: 5.0,
        attenuation_color: Vec3::X,
        attenuation_distance: 6.0,
        iridescence: 0.6,
        iridescence_ior: 1.75,
        iridescence_thickness: [50.0, 900.0],
        anisotropy: 0.7,
        anisotropy_rotation: -1.0,
    };
    assert_eq!((material(&scene).extensions, scene.warnings()), (Some(expected), &[][..]));

    let map = |slot: Slot| material(&scene).maps[slot].as_ref().unwrap();
    for slot in Slot::OF_EXTENSIONS {
        let is_color = matches!(slot, Slot::SpecularColor | Slot::SheenColor);
        let texture = &map(slot).texture;
        assert_eq!([texture.color_space == ColorSpace::Srgb, texture.is_opaque], [is_color; 2], "{slot:?}");
    }
    for (channel, slots) in [
        (Channel::Red, &[Slot::Clearcoat, Slot::Transmission, Slot::Iridescence][..]),
        (Channel::Green, &[Slot::ClearcoatRoughness, Slot::Thickness, Slot::IridescenceThickness]),
        (Channel::Alpha, &[Slot::SpecularStrength, Slot::SheenRoughness]),
    ] {
        assert!(slots.iter().all(|&slot| map(slot).channel == channel), "{channel:?}");
    }
    assert_eq!(map(Slot::Transmission).texture_from_uv.translation.x, 0.5);
}

#[test]
fn an_extension_that_changes_nothing_is_not_read() {
    // There is no such texture, so reading it would bring a warning.
    let map = json!({"index": 99});
    let coat = json!({"clearcoatFactor": 1, "clearcoatTexture": map});
    for extensions in [
        json!({"ior": {"ior": 1.5}, "specular": {}, "transmission": {"transmissionTexture": map}}),
        json!({"clearcoat": {"clearcoatRoughnessFactor": 1, "clearcoatNormalTexture": map}}),
        json!({"sheen": {"sheenRoughnessFactor": 1, "sheenColorTexture": map}}),
        json!({"volume": {"thicknessFactor": 1, "thicknessTexture": map}}),
        json!({"iridescence": {"iridescenceIor": 2, "iridescenceTexture": map}}),
        json!({"anisotropy": {"anisotropyRotation": 1, "anisotropyTexture": map}}),
        json!({"unlit": {}, "clearcoat": coat}),
        json!({"pbrSpecularGlossiness": {}, "clearcoat": coat}),
    ] {
        let scene = open(case("plain.gltf"), extensions.clone());
        assert!(material(&scene).extensions.is_none() && scene.warnings().is_empty(), "{extensions}");
    }
}

#[test]
fn odd_values_cost_only_themselves() {
    assert!(terms(json!({"ior": {"ior": 0}})).ior > 1e5);
    assert_eq!(terms(json!({"ior": {"ior": -2}})).ior, 1.0);
    for distance in [0.0, -3.0, f64::MAX] {
        let volume = json!({"thicknessFactor": 1, "attenuationDistance": distance});
        let glass = terms(json!({"transmission": {"transmissionFactor": 7}, "volume": volume}));
        assert_eq!((glass.transmission, glass.attenuation_distance), (1.0, f32::INFINITY));
    }
    let coat = json!({"clearcoatFactor": 1, "clearcoatRoughnessFactor": "high", "clearcoatTexture": {"index": 99}});
    let scene = open(case("plain.gltf"), json!({"clearcoat": coat, "sheen": 4}));
    assert_eq!(material(&scene).extensions, Some(Extensions { clearcoat: 1.0, ..Extensions::NONE }));
    assert_eq!(scene.warnings().len(), 3, "{:?}", scene.warnings());
}

#[test]
fn anisotropy_and_a_coats_normal_map_get_tangents_in_every_pose() {
    let brushed = json!({"anisotropy": {"anisotropyStrength": 1}});
    let coated = json!({"clearcoat": {"clearcoatFactor": 1, "clearcoatNormalTexture": {"index": 0}}});
    for name in ["plain.gltf", "maps.gltf", "skin.gltf", "morph.gltf"] {
        let mut mapped = case(name);
        mapped["materials"] = json!([{"normalTexture": {"index": 0}}]);
        let tangents = |scene: Scene| {
            let view = View { play: scene.animations().first().map(|_| "0".into()), time: 0.5, ..View::default() };
            view.instances(&scene, &view.hidden).unwrap()[0].mesh.tangents.clone()
        };
        let expected = tangents(Scene::from_bytes("a.gltf", mapped.to_string().as_bytes()).unwrap());
        assert!(!expected.is_empty());
        for extensions in [&brushed, &coated] {
            assert_eq!(tangents(open(case(name), extensions.clone())), expected, "{name} {extensions}");
        }
    }
}
