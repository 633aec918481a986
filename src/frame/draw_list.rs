//! Makes a frame's draws from the instances and overlays of a shot.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec2, DVec4, Mat3, Vec3};
use rustc_hash::FxHashMap;

use super::draw::{Draw, Program, Shape, Side, Stroke};
use super::order::in_drawing_order;
use super::purpose::Purpose;
use crate::error::Result;
use crate::math::{Bounds, Projection, WGPU_DEPTH_FROM_GL, frustum_planes, is_mirror};
use crate::overlay;
use crate::scene::{Alpha, Instance, Maps, Material, Mesh, Part, Pass, Primitive, Slot};
use crate::view::{Cull, Overlay, Shading, Shot, ToneMapping, View};

/// In pixels.
const LINE_WIDTH: f32 = 1.6;
const POINT_SIZE: f32 = 4.0;

/// An instance before the camera.
struct Placed {
    modelview: DMat4,
    normal_matrix: Mat3,
    is_mirrored: bool,
    node: Option<usize>,
}

struct Builder<'a> {
    shot: &'a Shot,
    view: &'a View,
    purpose: Purpose,
    eye_from_world: DMat4,
    /// In eye space.
    frustum: [DVec4; 6],
    draws: Vec<Draw>,
}

/// The draws that may be seen. Those that differ only in their place follow each other, ready for instancing.
pub fn draws_of(
    shot: &Shot,
    view: &View,
    purpose: Purpose,
    eye_from_world: DMat4,
    projection: DMat4,
) -> Result<Vec<Draw>> {
    let frustum = frustum_planes(DVec2::ZERO).map(|plane| (WGPU_DEPTH_FROM_GL * projection).transpose() * plane);
    let mut builder = Builder { shot, view, purpose, eye_from_world, frustum, draws: Vec::new() };
    let mut groups: Vec<Vec<&Instance>> = Vec::new();
    let mut group_of: FxHashMap<*const Mesh, usize> = FxHashMap::default();
    for instance in &shot.instances {
        let index = *group_of.entry(Arc::as_ptr(&instance.mesh)).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(instance);
    }
    groups.iter().for_each(|instances| builder.add_model(instances));
    if purpose.is_depth_only() {
        return in_drawing_order(builder.draws);
    }
    let outline = (view.shading == Shading::Toon).then(|| overlay::outline(shot, view)).flatten();
    outline.iter().chain(&shot.overlays).for_each(|overlay| builder.add_overlay(overlay));
    in_drawing_order(builder.draws)
}

/// The draw of the floor or the sky.
pub fn scenery_draw(square: &Instance, eye_from_world: DMat4) -> Draw {
    Draw {
        mesh: square.mesh.clone(),
        range: square.mesh.parts[0].range.clone(),
        ids: 0..0,
        material: square.mesh.parts[0].material.clone(),
        is_textured: false,
        shape: Shape::Surface(Shading::Phong),
        program: Program::Scenery,
        pass: Pass::Opaque,
        is_sectioned: false,
        modelview: (eye_from_world * square.world_from_stored()).as_mat4(),
        normal_matrix: DMat3::from_mat4(eye_from_world).as_mat3(),
        is_mirrored: false,
        culled: Some(Side::Back),
        node: None,
    }
}

impl Builder<'_> {
    fn place(&self, instance: &Instance) -> Placed {
        let modelview = self.eye_from_world * instance.world_from_stored();
        // Normals are renormalised, so any scale will do; this one keeps them within `f32`.
        let normal: DMat3 = self.view.normal_matrix.of(modelview);
        let largest = normal.abs().to_cols_array().into_iter().fold(f64::MIN_POSITIVE, f64::max);
        Placed {
            modelview,
            normal_matrix: (normal / largest).as_mat3(),
            is_mirrored: is_mirror(modelview),
            node: instance.node,
        }
    }

    fn may_see(&self, bounds: Bounds, modelview: DMat4) -> bool {
        let Bounds { min, max } = bounds.transformed(modelview);
        let reaches =
            |plane: &DVec4| (plane.truncate() * min).max(plane.truncate() * max).element_sum() + plane.w >= 0.0;
        self.frustum.iter().all(reaches)
    }

    fn stroke(&self, width: f32, lift: f32) -> Shape {
        let Shot { camera, near, far, .. } = *self.shot;
        let scale = self.view.line_scale();
        let distance = f64::from(lift * scale) * camera.window.size().y / f64::from(self.view.size[1]);
        let depth_bias = match self.shot.projection {
            Projection::Perspective => distance / camera.focal * near * far / (far - near),
            _ => distance / (far - near),
        };
        Shape::Stroke(Stroke { width: width * scale, depth_bias: depth_bias as f32 })
    }

    fn add_model(&mut self, instances: &[&Instance]) {
        let mesh = &instances[0].mesh;
        let mut places: Vec<Placed> = instances.iter().map(|instance| self.place(instance)).collect();
        places.sort_by_key(|place| place.is_mirrored);
        let hidden = mesh.hidden_objects(&self.view.hidden);
        for part in &mesh.parts {
            let mut material = self.view.restyled(&part.material);
            if self.purpose.is_depth_only() {
                let Some(bare) = for_depth(&material, self.purpose).filter(|_| part.primitive == Primitive::Triangles)
                else {
                    continue;
                };
                material = Arc::new(bare);
            } else if part.primitive != Primitive::Triangles {
                material = Arc::new(for_strokes(&material, self.view.shading));
            }
            let (shape, mesh) = match (part.primitive, self.view.shading) {
                (Primitive::Triangles, shading) if material.is_unlit && shading != Shading::Normals => {
                    (Shape::Surface(Shading::Unlit), mesh)
                }
                // What is seen through glass changes from pixel to pixel, and has no bands.
                (Primitive::Triangles, Shading::Gouraud | Shading::Toon) if material.is_glass() => {
                    (Shape::Surface(Shading::Phong), mesh)
                }
                (Primitive::Triangles, Shading::Flat) => (Shape::Surface(Shading::Flat), &mesh.faceted()),
                (Primitive::Triangles, shading) => (Shape::Surface(shading), mesh),
                (Primitive::Lines, _) => (self.stroke(LINE_WIDTH, 2.0), mesh),
                // In a dense cloud, large points would only hide each other.
                (Primitive::Points, _) => {
                    (self.stroke(if part.range.len() > 50_000 { 2.0 } else { POINT_SIZE }, 3.0), mesh)
                }
            };
            for range in part.shown(&hidden) {
                for place in &places {
                    if part.primitive != Primitive::Triangles || self.may_see(part.bounds, place.modelview) {
                        self.push(mesh, range.clone(), &material, shape, true, place);
                    }
                }
            }
        }
    }

    fn add_overlay(&mut self, overlay: &Overlay) {
        let (mesh, place) = (&overlay.instance.mesh, self.place(&overlay.instance));
        let (shape, hidden) = (self.stroke(overlay.width, overlay.lift), mesh.hidden_objects(&self.view.hidden));
        let part: &Part = &mesh.parts[0];
        for range in part.shown(&hidden) {
            self.push(mesh, range, &part.material, shape, overlay.is_sectioned, &place);
        }
    }

    fn program_for(&self, shape: Shape, material: &Material) -> Program {
        let look = &self.view.look;
        let is_graded = look.exposure != 0.0 || look.tone_mapping != ToneMapping::None;
        let has_more_light = look.environment.is_some() || !self.shot.file_lights.is_empty();
        let needs_look = match shape {
            _ if self.purpose.is_depth_only() => false,
            Shape::Stroke(_) | Shape::Surface(Shading::Normals) => false,
            Shape::Surface(Shading::Unlit) => is_graded,
            _ => is_graded || has_more_light || look.shadows || look.occlusion || material.extensions.is_some(),
        };
        if needs_look { Program::Look } else { Program::Course }
    }

    fn push(
        &mut self,
        mesh: &Arc<Mesh>,
        range: Range<u32>,
        material: &Arc<Material>,
        shape: Shape,
        is_sectioned: bool,
        place: &Placed,
    ) {
        if !range.is_empty() {
            self.draws.push(Draw {
                mesh: mesh.clone(),
                range,
                ids: 0..0,
                material: material.clone(),
                is_textured: material.is_textured() && !mesh.uvs.is_empty(),
                shape,
                program: self.program_for(shape, material),
                pass: material.pass(),
                is_sectioned,
                modelview: place.modelview.as_mat4(),
                normal_matrix: place.normal_matrix,
                is_mirrored: place.is_mirrored,
                culled: match (shape, self.view.cull) {
                    (Shape::Stroke(_), _) | (_, Cull::None) => None,
                    (_, Cull::Auto) => material.is_one_sided.then_some(Side::Back),
                    (_, Cull::Back) => Some(Side::Back),
                    (_, Cull::Front) => Some(Side::Front),
                },
                node: place.node,
            });
        }
    }
}

/// All that a depth-only frame needs of a material, or `None` if light passes through it. A blended surface is there
/// where it is at least half opaque.
fn for_depth(material: &Material, purpose: Purpose) -> Option<Material> {
    let cutoff = material.alpha_cutoff();
    // Glass that had no shadow on the floor would seem to float.
    let lets_light_through = material.mean_transmission() >= 0.5 && purpose != Purpose::Floor;
    if lets_light_through || (material.pass() != Pass::Opaque && material.opacity < cutoff) {
        return None;
    }
    let mut bare = Material { is_unlit: true, is_one_sided: material.is_one_sided, ..Material::plain("", Vec3::ONE) };
    bare.name = material.name.clone();
    if material.pass() != Pass::Opaque {
        (bare.alpha, bare.opacity) = (Alpha::CutOff(cutoff), material.opacity);
        [Slot::Color, Slot::Opacity].into_iter().for_each(|slot| bare.maps[slot] = material.maps[slot].clone());
    }
    Some(bare)
}

/// What a material gives lines and points, which are not lit. glTF says that they have its colour, emission and alpha.
/// The formats that leave alpha to be guessed do not say, and there they have only its Kd.
fn for_strokes(material: &Material, shading: Shading) -> Material {
    let mut kept =
        Material { ke: Vec3::ZERO, opacity: 1.0, extensions: None, maps: Maps::default(), ..material.clone() };
    if material.alpha != Alpha::Guessed {
        (kept.opacity, kept.maps[Slot::Color]) = (material.opacity, material.maps[Slot::Color].clone());
        if shading != Shading::Unlit {
            (kept.ke, kept.maps[Slot::Emission]) = (material.ke, material.maps[Slot::Emission].clone());
        }
    }
    kept
}
