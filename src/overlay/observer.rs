//! A second camera that looks at the first: its frustum, film plane and axes, and what clipping does to the model.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DMat4, DVec2, DVec3, DVec4, Vec3, dvec2};

use super::lines::{AXIS_COLORS, Lines};
use crate::clip::{HalfSpace, SutherlandHodgman, between, cyrus_beck};
use crate::error::Result;
use crate::math::{Axis, Camera, Projection, WGPU_DEPTH_FROM_GL, frustum_planes};
use crate::scene::{Instance, Material, Mesh, Primitive};
use crate::view::{Background, Overlay, Shading, Shot, Subject, View, Viewpoint};

/// What clipping does to a piece of the model, and the colour that shows it. [`Fate`] indexes it.
pub const LEGEND: [(&str, Vec3); 4] = [
    ("kept", Vec3::new(0.13, 0.55, 0.3)),
    ("cut, kept", Vec3::new(0.95, 0.68, 0.06)),
    ("cut off", Vec3::new(0.85, 0.12, 0.08)),
    ("discarded", Vec3::new(0.2, 0.21, 0.25)),
];

#[derive(Clone, Copy)]
enum Fate {
    Kept,
    CutKept,
    CutOff,
    Discarded,
}

type ByFate<T> = [Vec<T>; 4];

/// A position, then a normal. The planes do not look at the normal, so the clipper just carries it along.
type Vertex = [f64; 6];

/// The observer's shot of `seen`, and the view to draw it with.
pub fn observe(seen: &Shot, view: &View, [azimuth, elevation, zoom]: [f64; 3]) -> Result<(Shot, View)> {
    let clip_from_world = WGPU_DEPTH_FROM_GL * seen.clip_from_eye()? * seen.eye_from_world;
    let frustum = frustum_planes(DVec2::ZERO).map(|plane| clip_from_world.transpose() * plane);
    let planes: Vec<DVec4> = frustum.into_iter().chain(view.section_planes.iter().copied()).collect();
    let materials = LEGEND.map(|(name, kd)| Arc::new(Material { ks: Vec3::splat(0.1), ..Material::plain(name, kd) }));
    let mut of_one_fate: HashMap<(*const Mesh, usize), Arc<Mesh>> = HashMap::new();
    let colour = |instance: &Instance| {
        let split = || coloured_by_fate(instance, view, &planes, &materials);
        let codes = instance.rough_bounds().corners().map(|corner| outcode(&planes, corner));
        // Instances that are wholly kept, or wholly discarded, still share a mesh.
        let mesh = match trivial_fate(codes.into_iter()) {
            Some(fate) => of_one_fate.entry((Arc::as_ptr(&instance.mesh), fate as usize)).or_insert_with(split).clone(),
            None => split(),
        };
        Instance { mesh, ..*instance }
    };
    let instances: Vec<Instance> = seen.instances.iter().map(colour).collect();

    let axes = seen.camera.axes()?;
    let (vpn, vup) = Axis::Y.orbit(azimuth, elevation);
    let mut overlays = diagram(seen);
    let everything: Vec<Instance> = instances.iter().chain(overlays.iter().map(|o| &o.instance)).cloned().collect();
    let viewpoint = Viewpoint { vpn: Some(axes * vpn), vup: Some(axes * vup), ..Viewpoint::default() };
    let whole = viewpoint.fitted_to(&Subject::still(everything), Projection::Perspective, view.size, false)?;
    let vrp = seen.camera.vrp.lerp(whole.vrp, zoom.recip().min(1.0));
    let camera = Camera { vrp, window: whole.window.scaled(zoom.recip()), ..whole };

    let letter_size = 6.0 * view.mark_unit(camera.window).y;
    let (facing, mut arms) = (camera.axes()?, Lines::default());
    for (axis, letter) in ['u', 'v', 'n'].into_iter().enumerate() {
        let tip = seen.camera.vrp + axes.col(axis) * 0.42 * seen.camera.window.size().max_element();
        let beyond_tip = tip + axes.col(axis) * 2.5 * letter_size + facing.y_axis * letter_size;
        arms.add([seen.camera.vrp, tip], AXIS_COLORS[axis]);
        arms.add_letter(letter, AXIS_COLORS[axis], |p| beyond_tip + facing * p.extend(0.0) * letter_size);
    }
    overlays.extend(arms.into_overlay("camera axes", 2.2, 1e6));

    let View { size, samples, background, gamma, .. } = *view;
    // The observer has no environment to show.
    let background = if background == Background::Environment { Background::default() } else { background };
    let plain = View { size, samples, background, gamma, shading: Shading::Phong, ambient: 0.25, ..View::default() };
    Ok((Shot::fitted(camera, Projection::Perspective, [None; 2], instances, overlays)?, plain))
}

/// The view volume, the window on the film plane, and the projectors from the eye.
fn diagram(seen: &Shot) -> Vec<Overlay> {
    let (window, eye) = (seen.camera.window, seen.camera.eye());
    let corner = |i: usize| dvec2([window.left, window.right][i & 1], [window.bottom, window.top][i >> 1 & 1]);
    let volume: [DVec3; 8] = std::array::from_fn(|i| seen.behind_film(corner(i), [seen.near, seen.far][i >> 2]));
    let (mut lines, mut film, mut dot) = (Lines::default(), Lines::default(), Lines::default());
    lines.add_box(volume, Vec3::splat(0.8));
    for edge in [[0, 1], [1, 3], [3, 2], [2, 0]] {
        film.add(edge.map(|i| seen.behind_film(corner(i), seen.camera.focal)), Vec3::new(0.15, 0.7, 0.95));
    }
    if seen.projection == Projection::Perspective {
        volume[..4].iter().for_each(|&near_corner| lines.add([eye, near_corner], Vec3::splat(0.3)));
        dot.add([eye, eye], Vec3::ONE);
    }
    let overlays = [(lines, "view volume", 1.3), (film, "film plane", 2.0), (dot, "eye", 7.0)];
    overlays.into_iter().filter_map(|(lines, name, width)| lines.into_overlay(name, width, 2.0)).collect()
}

/// The instance's mesh with a part for each [`Fate`], its straddling primitives split by the renderer's own clippers.
fn coloured_by_fate(instance: &Instance, view: &View, planes: &[DVec4], materials: &[Arc<Material>; 4]) -> Arc<Mesh> {
    let source = &instance.mesh;
    let mut splitter = Splitter::new(source, instance.world_from_stored(), planes);
    let hidden = source.hidden_objects(&view.hidden);
    let (mut triangles, mut segments): (ByFate<[u32; 3]>, ByFate<[u32; 2]>) = Default::default();
    for part in &source.parts {
        for index in part.shown(&hidden).into_iter().flatten() {
            match part.primitive {
                Primitive::Triangles => splitter.sort_triangle(source.triangles[index as usize], &mut triangles),
                _ => splitter.sort_segment(source.segments[index as usize], &mut segments),
            }
        }
    }
    let mut mesh = splitter.mesh;
    for (material, (triangles, segments)) in materials.iter().zip(triangles.into_iter().zip(segments)) {
        let (first_triangle, first_segment) = (mesh.triangles.len() as u32, mesh.segments.len() as u32);
        mesh.triangles.extend(triangles);
        mesh.segments.extend(segments);
        mesh.push_part(Primitive::Triangles, material.clone(), first_triangle..mesh.triangles.len() as u32);
        mesh.push_part(Primitive::Lines, material.clone(), first_segment..mesh.segments.len() as u32);
    }
    Arc::new(mesh)
}

/// A bit for each plane that the point is outside.
fn outcode(planes: &[DVec4], point: DVec3) -> u32 {
    planes.iter().fold(0, |code, plane| code << 1 | u32::from(plane.dot(point.extend(1.0)) < 0.0))
}

/// The fate of something with corners of these outcodes, if they settle it.
fn trivial_fate(codes: impl Iterator<Item = u32>) -> Option<Fate> {
    match codes.fold((0, u32::MAX), |(any, all), code| (any | code, all & code)) {
        (0, _) => Some(Fate::Kept),
        (_, 0) => None,
        _ => Some(Fate::Discarded),
    }
}

struct Splitter {
    /// The source's vertices, and those that clipping makes.
    mesh: Mesh,
    region: Vec<HalfSpace<6>>,
    /// Of the source's vertices.
    outcodes: Vec<u32>,
    clipper: SutherlandHodgman<6>,
}

impl Splitter {
    fn new(source: &Mesh, world_from_stored: DMat4, planes: &[DVec4]) -> Self {
        let mut mesh = Mesh::empty(source.file.clone(), source.bounds);
        (mesh.positions, mesh.normals) = (source.positions.clone(), source.normals.clone());
        let planes: Vec<DVec4> = planes.iter().map(|&plane| world_from_stored.transpose() * plane).collect();
        let outcodes = (0..source.positions.len() as u32)
            .map(|vertex| outcode(&planes, source.position(vertex).as_dvec3()))
            .collect();
        let region = planes.iter().map(|p| HalfSpace { normal: [p.x, p.y, p.z, 0.0, 0.0, 0.0], offset: p.w }).collect();
        Self { mesh, region, outcodes, clipper: SutherlandHodgman::default() }
    }

    fn trivial_fate(&self, vertices: &[u32]) -> Option<Fate> {
        trivial_fate(vertices.iter().map(|&vertex| self.outcodes[vertex as usize]))
    }

    fn sort_triangle(&mut self, triangle: [u32; 3], by_fate: &mut ByFate<[u32; 3]>) {
        if let Some(fate) = self.trivial_fate(&triangle) {
            return by_fate[fate as usize].push(triangle);
        }
        let mut rest = triangle.map(|index| self.vertex(index)).to_vec();
        for boundary in self.region.clone() {
            let other_side = HalfSpace { normal: boundary.normal.map(|n| -n), offset: -boundary.offset };
            let cut_off = self.clipper.clip(&rest, &[other_side]).to_vec();
            self.add_fan(&cut_off, &mut by_fate[Fate::CutOff as usize]);
            rest = self.clipper.clip(&rest, &[boundary]).to_vec();
        }
        self.add_fan(&rest, &mut by_fate[Fate::CutKept as usize]);
    }

    fn sort_segment(&mut self, segment: [u32; 2], by_fate: &mut ByFate<[u32; 2]>) {
        let ends = segment.map(|index| self.vertex(index));
        match (self.trivial_fate(&segment), cyrus_beck(ends, &self.region)) {
            (Some(fate), _) => by_fate[fate as usize].push(segment),
            (None, None) => by_fate[Fate::Discarded as usize].push(segment),
            (None, Some(kept)) => {
                let [enter, leave] = kept.map(|t| self.add_vertex(between(ends[0], ends[1], t)));
                by_fate[Fate::CutKept as usize].push([enter, leave]);
                by_fate[Fate::CutOff as usize].extend([[segment[0], enter], [leave, segment[1]]]);
            }
        }
    }

    fn vertex(&self, index: u32) -> Vertex {
        let (p, n) = (self.mesh.position(index), self.mesh.normal(index));
        [p.x, p.y, p.z, n.x, n.y, n.z].map(f64::from)
    }

    fn add_vertex(&mut self, vertex: Vertex) -> u32 {
        let [x, y, z, nx, ny, nz] = vertex.map(|value| value as f32);
        self.mesh.positions.push([x, y, z, 1.0]);
        self.mesh.normals.push([nx, ny, nz, 0.0]);
        self.mesh.positions.len() as u32 - 1
    }

    fn add_fan(&mut self, polygon: &[Vertex], triangles: &mut Vec<[u32; 3]>) {
        let indices: Vec<u32> = polygon.iter().map(|&vertex| self.add_vertex(vertex)).collect();
        triangles.extend((2..indices.len()).map(|i| [indices[0], indices[i - 1], indices[i]]));
    }
}
