//! The list of draws in a frame.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat3, DMat4, DVec2, DVec4, Mat3, Mat4, Vec3};
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::math::{Bounds, Projection, WGPU_DEPTH_FROM_GL, frustum_planes, is_mirror};
use crate::overlay;
use crate::scene::{Alpha, Instance, Map, Maps, Material, Mesh, Part, Pass, Primitive, Slot};
use crate::view::{Cull, Overlay, Shading, Shot, View};

/// In pixels.
const LINE_WIDTH: f32 = 1.6;
const POINT_SIZE: f32 = 4.0;
/// The CPU pipeline keeps a triangle's id in a signed 32-bit lane.
const MOST_IDS: u32 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Surface(Shading),
    /// Lines or points, each drawn as a quad.
    Stroke(Stroke),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stroke {
    /// In pixels.
    pub width: f32,
    /// Added to clip-space z, to bring the quad towards the viewer.
    pub depth_bias: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Front,
    Back,
}

/// A range of one mesh's triangles or segments, with one material, in one place.
#[derive(Clone, Debug)]
pub struct Draw {
    pub mesh: Arc<Mesh>,
    pub range: Range<u32>,
    /// The frame-wide numbers of its triangles; a segment has two.
    pub ids: Range<u32>,
    pub material: Arc<Material>,
    /// Whether the material has maps, and the mesh uvs to lay them on by.
    pub is_textured: bool,
    pub shape: Shape,
    pub pass: Pass,
    pub is_sectioned: bool,
    pub modelview: Mat4,
    pub normal_matrix: Mat3,
    /// Whether front faces come out clockwise.
    pub is_mirrored: bool,
    /// The side of its triangles that is left undrawn.
    pub culled: Option<Side>,
    /// The scene's node that it comes from.
    pub node: Option<usize>,
}

impl Draw {
    /// The map in a slot, if the mesh has what it needs to be laid on.
    #[inline]
    pub fn map(&self, slot: Slot) -> Option<&Map> {
        let map = self.material.maps[slot].as_ref().filter(|_| self.is_textured)?;
        let lacks_uvs = map.uses_second_uvs && self.mesh.second_uvs.is_empty();
        let lacks_tangents = slot == Slot::Normal && self.mesh.tangents.is_empty();
        (!lacks_uvs && !lacks_tangents).then_some(map)
    }

    /// Whether section planes cut its triangles. A stroke meets them earlier, as a line.
    #[inline]
    pub fn has_sectioned_triangles(&self) -> bool {
        self.is_sectioned && matches!(self.shape, Shape::Surface(_))
    }

    /// The side that is seen of a triangle that goes round this way in the picture.
    #[inline]
    pub fn side_seen(&self, is_clockwise: bool) -> Side {
        if is_clockwise == self.is_mirrored { Side::Front } else { Side::Back }
    }
}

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
    eye_from_world: DMat4,
    /// In eye space.
    frustum: [DVec4; 6],
    draws: Vec<Draw>,
}

/// The draws that may be seen. Those that differ only in their place follow each other, ready for instancing.
pub fn draws_of(shot: &Shot, view: &View, eye_from_world: DMat4, projection: DMat4) -> Result<Vec<Draw>> {
    let frustum = frustum_planes(DVec2::ZERO).map(|plane| (WGPU_DEPTH_FROM_GL * projection).transpose() * plane);
    let mut builder = Builder { shot, view, eye_from_world, frustum, draws: Vec::new() };
    let mut groups: Vec<Vec<&Instance>> = Vec::new();
    let mut group_of: FxHashMap<*const Mesh, usize> = FxHashMap::default();
    for instance in &shot.instances {
        let index = *group_of.entry(Arc::as_ptr(&instance.mesh)).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(instance);
    }
    groups.iter().for_each(|instances| builder.add_model(instances));
    let outline = (view.shading == Shading::Toon).then(|| overlay::outline(shot, view)).flatten();
    outline.iter().chain(&shot.overlays).for_each(|overlay| builder.add_overlay(overlay));

    let mut draws = builder.draws;
    if !draws.is_sorted_by_key(|draw| draw.pass) {
        draws.sort_by_key(|draw| draw.pass);
    }
    let mut next: u32 = 0;
    for draw in &mut draws {
        let count = draw.range.len() as u32 * if matches!(draw.shape, Shape::Stroke(_)) { 2 } else { 1 };
        let end = next.checked_add(count).filter(|&end| end <= MOST_IDS);
        let too_many =
            || Error::Invalid(format!("with its overlays the frame is over the limit of {MOST_IDS} triangles"));
        draw.ids = next..end.ok_or_else(too_many)?;
        next = draw.ids.end;
    }
    Ok(draws)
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
            let (shape, mesh) = match (part.primitive, self.view.shading) {
                (Primitive::Triangles, shading) if part.material.is_unlit && shading != Shading::Normals => {
                    (Shape::Surface(Shading::Unlit), mesh)
                }
                (Primitive::Triangles, Shading::Flat) => (Shape::Surface(Shading::Flat), &mesh.faceted()),
                (Primitive::Triangles, shading) => (Shape::Surface(shading), mesh),
                (Primitive::Lines, _) => (self.stroke(LINE_WIDTH, 2.0), mesh),
                // In a dense cloud, large points would only hide each other.
                (Primitive::Points, _) => {
                    (self.stroke(if part.range.len() > 50_000 { 2.0 } else { POINT_SIZE }, 3.0), mesh)
                }
            };
            let mut material = self.view.restyled(&part.material);
            if part.primitive != Primitive::Triangles {
                material = Arc::new(for_strokes(&material, self.view.shading));
            }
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

/// What a material gives lines and points, which are not lit. glTF says that they have its colour, emission and alpha.
/// The formats that leave alpha to be guessed do not say, and there they have only its Kd.
fn for_strokes(material: &Material, shading: Shading) -> Material {
    let mut kept = Material { ke: Vec3::ZERO, opacity: 1.0, maps: Maps::default(), ..material.clone() };
    if material.alpha != Alpha::Guessed {
        (kept.opacity, kept.maps[Slot::Color]) = (material.opacity, material.maps[Slot::Color].clone());
        if shading != Shading::Unlit {
            (kept.ke, kept.maps[Slot::Emission]) = (material.ke, material.maps[Slot::Emission].clone());
        }
    }
    kept
}

/// The ids of all blended triangles, sorted by the depth of their centres, the farthest first.
pub fn blending_order(draws: &[Draw]) -> Vec<u32> {
    let mut by_depth: Vec<(f32, u32)> = Vec::new();
    for draw in draws.iter().filter(|draw| draw.pass == Pass::Blended) {
        let (mesh, eye_z) = (&draw.mesh, draw.modelview.row(2));
        if matches!(draw.shape, Shape::Stroke(_)) {
            // Both halves of a stroke go by the middle of its segment, so they stay together.
            by_depth.extend(draw.ids.clone().map(|id| {
                let segment = draw.range.start + (id - draw.ids.start) / 2;
                let [a, b] = mesh.segments[segment as usize].map(|vertex| mesh.position(vertex));
                (eye_z.dot((1.5 * (a + b)).extend(3.0)), id)
            }));
            continue;
        }
        by_depth.extend(draw.range.clone().zip(draw.ids.clone()).map(|(triangle, id)| {
            let [a, b, c] = mesh.triangles[triangle as usize].map(|vertex| mesh.position(vertex));
            (eye_z.dot((a + b + c).extend(3.0)), id)
        }));
    }
    by_depth.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    by_depth.into_iter().map(|(_, id)| id).collect()
}
