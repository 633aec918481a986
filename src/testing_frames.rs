//! What the tests of the pipelines share: plain views, and random scenes.

use std::fmt::Write;
use std::sync::Arc;

use glam::{Affine2, DVec3, Vec2, Vec3};
use proptest::prelude::*;
use proptest::test_runner::TestRng;

use crate::frame::Frame;
use crate::math::{Bounds, Camera, Projection};
use crate::scene::{
    Alpha, Channel, ColorSpace, Extensions, Map, Material, Mesh, MetallicRoughness, MinFilter, Mipmaps, Primitive,
    Slot, Texture, Wrap,
};
use crate::testing::model;
use crate::{Background, Cull, Environment, Gamma, Light, Look, Samples, Scene, Shading, Specular, ToneMapping, View};

pub const SHADINGS: [Shading; 6] =
    [Shading::Gouraud, Shading::Phong, Shading::Toon, Shading::Flat, Shading::Normals, Shading::Unlit];

/// Looks down on the plane z = 0, one unit to a pixel, with (0, 0) at the bottom left.
pub fn pixel_view(side: u32) -> View {
    let window = [0.0, side.into(), 0.0, side.into()].into();
    let camera = Camera { vrp: DVec3::ZERO, vpn: DVec3::Z, vup: DVec3::Y, focal: 4.0, window };
    let viewpoint = crate::Viewpoint::default().with_camera(camera);
    let (projection, background, samples, gamma) =
        (Projection::Orthographic, Background::Transparent, Samples::One, Gamma::None);
    View { viewpoint, projection, size: [side; 2], background, samples, gamma, ..View::default() }
}

/// A jittered grid of quads from −`reach` to `reach` in the plane z = 0.
pub fn tessellated_plane(cells: u32, reach: f64, seed: u32) -> Scene {
    let mut text = String::new();
    for (index, (i, j)) in (0..=cells).flat_map(|j| (0..=cells).map(move |i| (i, j))).enumerate() {
        let jitter =
            |salt: u32| f64::from((index as u32 ^ seed ^ salt).wrapping_mul(2_654_435_761) >> 24) / 256.0 * 0.4;
        let [x, y] = [(i, 1), (j, 77)]
            .map(|(step, salt)| ((f64::from(step) + jitter(salt)) / f64::from(cells) * 2.0 - 1.0) * reach);
        writeln!(text, "v {x} {y} 0").unwrap();
    }
    for corner in (0..cells).flat_map(|j| (0..cells).map(move |i| 1 + i + j * (cells + 1))) {
        writeln!(text, "f {corner} {} {} {}", corner + 1, corner + cells + 2, corner + cells + 1).unwrap();
    }
    model(&text)
}

pub fn frame(scene: &Scene, view: &View) -> Frame {
    Frame::panes(scene, view).unwrap().remove(0)
}

/// A scene of this one mesh.
pub fn scene_of(mesh: Mesh) -> Scene {
    let mut scene = model("v 0 0 0\n");
    scene.nodes.iter_mut().find(|node| node.mesh.is_some()).unwrap().mesh = Some(Arc::new(mesh));
    scene
}

pub struct Dice(TestRng);

impl Dice {
    /// A seeded source of choices. What is made from it does not shrink, so tests print the view.
    pub fn any() -> impl Strategy<Value = Self> {
        Just(()).prop_perturb(|(), rng| Self(rng))
    }

    pub fn unit(&mut self) -> f32 {
        (self.0.next_u32() >> 8) as f32 / (1 << 24) as f32
    }

    pub fn chance(&mut self, share: f32) -> bool {
        self.unit() < share
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.next_u32() as usize % choices.len()]
    }

    pub fn color(&mut self) -> Vec3 {
        Vec3::new(self.unit(), self.unit(), self.unit())
    }

    pub fn direction(&mut self) -> DVec3 {
        (self.color() * 2.0 - 1.0).as_dvec3().normalize_or(DVec3::X)
    }

    pub fn map(&mut self, slot: Slot) -> Map {
        let is_color = matches!(slot, Slot::Color | Slot::Opacity | Slot::Emission | Slot::Specular | Slot::SheenColor);
        let size = [self.pick(&[1, 5, 16]), self.pick(&[2, 7, 32])];
        let mut texel = |_| {
            let [r, g, b, a] = self.0.next_u32().to_le_bytes();
            // A normal points out of its surface.
            [r, g, if Slot::IN_TANGENT_SPACE.contains(&slot) { b | 192 } else { b }, a]
        };
        let texels = (0..size[0] * size[1]).map(&mut texel).collect();
        let texture = Texture::new(size, texels, if is_color { ColorSpace::Srgb } else { ColorSpace::Linear });
        Map {
            texture: Arc::new(texture),
            texture_from_uv: Affine2::from_scale_angle_translation(
                Vec2::splat(0.3 + self.unit()),
                self.unit(),
                Vec2::splat(-self.unit()),
            ),
            wrap: [(); 2].map(|()| self.pick(&[Wrap::Repeat, Wrap::Clamp, Wrap::Mirror])),
            is_nearest: self.chance(0.3),
            min_filter: MinFilter {
                mipmaps: self.pick(&[Mipmaps::Mixed, Mipmaps::Mixed, Mipmaps::Nearest, Mipmaps::Unused]),
                is_nearest: self.chance(0.2),
            },
            uses_second_uvs: self.chance(0.3),
            channel: self.pick(&[Channel::Red, Channel::Green, Channel::Blue]),
        }
    }

    pub fn material(&mut self) -> Material {
        let mut material = Material::plain("random", self.color());
        material.ks = if self.chance(0.7) { self.color() } else { Vec3::ZERO };
        (material.ke, material.ns, material.opacity) =
            (self.color() * self.pick(&[0.0, 0.2]), 60.0 * self.unit(), 0.5 + 0.5 * self.unit());
        material.alpha =
            self.pick(&[Alpha::Ignored, Alpha::Ignored, Alpha::Ignored, Alpha::CutOff(0.3), Alpha::Blended]);
        material.metallic_roughness =
            self.chance(0.4).then(|| MetallicRoughness { metallic: self.unit(), roughness: self.unit() });
        (material.is_one_sided, material.is_unlit) = (self.chance(0.2), self.chance(0.05));
        (material.normal_scale, material.occlusion_strength) = (self.unit(), self.unit());
        let share_with_maps = self.pick(&[0.0, 0.0, 0.5]);
        for slot in Slot::CORE {
            material.maps[slot] = self.chance(share_with_maps).then(|| self.map(slot));
        }
        material
    }

    /// It often has some of glTF's extensions, with at most the three maps that any adapter has room for.
    pub fn extended_material(&mut self) -> Material {
        let mut material = self.material();
        if self.chance(0.3) {
            return material;
        }
        let (metallic, roughness) = (self.pick(&[0.0, 0.4, 1.0]), self.unit());
        let [clearcoat, sheen, transmission, iridescence, anisotropy] =
            [(); 5].map(|()| self.unit() * self.pick(&[0.0, 0.0, 1.0]));
        material.metallic_roughness = Some(MetallicRoughness { metallic, roughness });
        material.extensions = Some(Extensions {
            ior: 1.0 + self.unit(),
            specular_strength: self.unit(),
            specular_color: self.color() * 2.0,
            clearcoat,
            clearcoat_roughness: self.unit(),
            clearcoat_normal_scale: self.unit(),
            sheen_color: self.color() * sheen,
            sheen_roughness: self.unit(),
            transmission,
            thickness: self.pick(&[0.0, 0.3]),
            attenuation_color: self.color(),
            attenuation_distance: self.pick(&[0.5, f32::INFINITY]),
            iridescence,
            iridescence_ior: 1.0 + self.unit(),
            iridescence_thickness: [100.0, 900.0 * self.unit()],
            anisotropy,
            anisotropy_rotation: 6.0 * self.unit(),
        });
        for _ in 0..self.pick(&[0, 3]) {
            let slot = self.pick(&Slot::OF_EXTENSIONS);
            material.maps[slot] = Some(self.map(slot));
        }
        material
    }

    /// A view with any parts of a look.
    pub fn view_with_look(&mut self, size: [u32; 2]) -> View {
        let look = Look {
            environment: self.chance(0.6).then(Environment::studio),
            environment_turn: 360.0 * f64::from(self.unit()),
            exposure: self.pick(&[0.0, 0.0, -1.0, 0.5]),
            tone_mapping: self.pick(&[ToneMapping::None, ToneMapping::Neutral, ToneMapping::Aces]),
            shadows: self.chance(0.6),
            occlusion: self.chance(0.5),
            floor: self.chance(0.4),
            file_lights: false,
        };
        let view = self.view(size);
        let has_sky = look.environment.is_some() && self.chance(0.3);
        View { background: if has_sky { Background::Environment } else { view.background }, look, ..view }
    }

    /// Bumpy spheres inside and beside each other: open or closed, perhaps inside out, shuffled, or twice in the very
    /// same place; and some large triangles, lines and points. `is_gentle` leaves out what only the CPU pipelines
    /// promise to agree on.
    pub fn scene(&mut self, most_rings: u32, is_gentle: bool) -> Scene {
        self.scene_with(Self::material, most_rings, is_gentle)
    }

    /// The same, with materials that `material` makes.
    pub fn scene_with(&mut self, material: fn(&mut Self) -> Material, most_rings: u32, is_gentle: bool) -> Scene {
        let mut mesh = Mesh::empty("random".into(), Bounds { min: DVec3::splat(-2.0), max: DVec3::splat(2.0) });
        for _ in 0..self.pick(&[1, 2, 3]) {
            let rings = self.pick(&[4, most_rings, most_rings]);
            let first = mesh.triangles.len();
            self.add_sphere(&mut mesh, rings);
            let own = mesh.triangles[first..].to_vec();
            mesh.push_part(Primitive::Triangles, Arc::new(material(self)), first as u32..mesh.triangles.len() as u32);
            if !is_gentle && self.chance(0.3) {
                let first = mesh.triangles.len() as u32;
                mesh.triangles.extend(own.iter().rev());
                mesh.push_part(Primitive::Triangles, Arc::new(material(self)), first..mesh.triangles.len() as u32);
            }
        }
        let vertices: Vec<u32> = (0..mesh.positions.len() as u32).collect();
        let first = mesh.triangles.len() as u32;
        mesh.triangles.extend((0..4).map(|_| [(); 3].map(|()| self.pick(&vertices))));
        mesh.push_part(Primitive::Triangles, Arc::new(material(self)), first..first + 4);
        for (primitive, step) in [(Primitive::Lines, 1), (Primitive::Points, 0)] {
            let first = mesh.segments.len() as u32;
            let count = if is_gentle { 8 } else { self.pick(&[0, 8, vertices.len() - 1]) };
            mesh.segments.extend(vertices[..count].iter().map(|&vertex| [vertex, vertex + step]));
            mesh.push_part(
                primitive,
                Arc::new(if self.chance(0.5) { Material::plain("strokes", self.color()) } else { self.material() }),
                first..mesh.segments.len() as u32,
            );
        }
        if self.chance(0.5) {
            mesh.colors.clear();
        }
        (mesh.triangle_lines, mesh.segment_lines) =
            ((0..mesh.triangles.len() as u32).collect(), (0..mesh.segments.len() as u32).collect());
        scene_of(mesh)
    }

    fn add_sphere(&mut self, mesh: &mut Mesh, rings: u32) {
        let (centre, radius) = (self.direction() * self.pick(&[0.0, 0.6]), self.pick(&[0.5, 0.9, 1.2]));
        let (first_vertex, first_triangle, around) = (mesh.positions.len() as u32, mesh.triangles.len(), 2 * rings);
        for (ring, step) in (0..=rings).flat_map(|ring| (0..=around).map(move |step| (ring, step))) {
            let [u, v] = [f64::from(step) / f64::from(around), f64::from(ring) / f64::from(rings)];
            let out = crate::math::Axis::Y.orbit(360.0 * u, 176.0 * v - 88.0).0.normalize();
            mesh.push_position(centre + out * radius * (1.0 + 0.1 * (7.0 * out.x).sin() * (5.0 * out.y).cos()));
            mesh.normals.push(out.as_vec3().extend(0.0).into());
            mesh.tangents.push(DVec3::Y.cross(out).normalize().as_vec3().extend(-1.0).into());
            mesh.uvs.push([3.0 * u as f32, 2.0 * v as f32]);
            mesh.second_uvs.push([out.x as f32, out.y as f32]);
            mesh.colors.push((0.6 + 0.4 * out.as_vec3()).extend(0.5 + 0.5 * v as f32).into());
        }
        let (is_inside_out, steps) = (self.chance(0.25), self.pick(&[around, around, rings]));
        for (ring, step) in (0..rings).flat_map(|ring| (0..steps).map(move |step| (ring, step))) {
            let a = first_vertex + ring * (around + 1) + step;
            let (b, c, d) = (a + 1, a + around + 2, a + around + 1);
            mesh.triangles.extend(if is_inside_out { [[a, c, b], [a, d, c]] } else { [[a, b, c], [a, c, d]] });
        }
        if self.chance(0.5) {
            mesh.triangles[first_triangle..].sort_by_cached_key(|_| self.0.next_u32());
        }
    }

    pub fn view(&mut self, size: [u32; 2]) -> View {
        let eye = self.direction() * self.pick(&[1.1, 2.5, 4.0, 4.0, 4.0, 9.0]);
        let camera = Camera::look_at(eye, self.direction() * 0.3, eye.any_orthonormal_vector(), 50.0, 1.3);
        let light = |dice: &mut Self| {
            if dice.chance(0.5) { Light::directional(dice.direction()) } else { Light::point(dice.direction() * 3.0) }
        };
        View {
            viewpoint: crate::Viewpoint::default().with_camera(camera),
            projection: self.pick(&[
                Projection::Perspective,
                Projection::Perspective,
                Projection::Orthographic,
                Projection::Cabinet,
            ]),
            near: self.chance(0.2).then_some(camera.focal * 0.85),
            transform: self.pick(&["", "", "mirror x", "shear xy 0.5; scale 1,1,0.4"]).parse().unwrap(),
            section_planes: (0..self.pick(&[0, 0, 0, 1, 3])).map(|_| self.direction().extend(0.5)).collect(),
            lights: (0..self.pick(&[0, 0, 1, 4])).map(|_| light(self)).collect(),
            shading: self.pick(&[&SHADINGS[..], &SHADINGS[..2]].concat()),
            specular: self.pick(&[Specular::Phong, Specular::Blinn]),
            cull: self.pick(&[Cull::Auto, Cull::Auto, Cull::Auto, Cull::None, Cull::Back, Cull::Front]),
            samples: self.pick(&[Samples::One, Samples::Four]),
            background: self.pick(&[Background::default(), Background::Transparent]),
            gamma: self.pick(&[Gamma::Srgb, Gamma::Srgb, Gamma::None]),
            size,
            ..View::default()
        }
    }
}

impl std::fmt::Debug for Dice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Dice")
    }
}
