//! From tobj's faces and the ledger to a [`Mesh`].

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::Load;
use super::ledger::{Ledger, Smoothing, State};
use super::libraries::Libraries;
use super::normals;
use super::triangulate::Triangulator;
use super::warnings::Warnings;
use crate::error::{Error, Result};
use crate::limits;
use crate::math::Bounds;
use crate::scene::{Material, Mesh, Part, Primitive};

const NONE: u32 = u32::MAX;

/// Primitives in a row that are of one kind and under one state.
struct Run {
    primitive: Primitive,
    state: State,
    range: Range<u32>,
}

pub fn mesh(
    file: &Path,
    models: Vec<tobj::Model>,
    mut ledger: Ledger,
    libraries: &mut Libraries,
    load: &mut Load,
) -> Result<Mesh> {
    let colors = std::mem::take(&mut ledger.colors).finish(file, &mut load.warnings);
    let unnamed_line = ledger.states.iter().find(|run| run.1.material.is_none()).map(|run| ledger.lines[run.0]);
    let materials = libraries.bind(file, &ledger.material_uses, unnamed_line, !colors.is_empty(), load)?;
    let mut vertices = Vertices {
        mesh: Mesh::empty(file.into(), measure(file, &models, &ledger)?),
        sources: Vec::with_capacity(ledger.position_count),
        newest: vec![NONE; ledger.position_count],
        older: Vec::with_capacity(ledger.position_count),
        keeps_uvs: materials.all.iter().any(|material| material.is_textured()),
        keeps_normals: load.options.crease_angle.is_none(),
    };
    let runs = add_elements(models, &ledger, &mut vertices, load);
    let Vertices { mut mesh, mut sources, .. } = vertices;
    mesh.objects = std::mem::take(&mut ledger.objects.values);
    drop(ledger);

    let smoothing =
        |run: &Run| if load.options.crease_angle.is_some() { Smoothing::ByAngle } else { run.state.smoothing };
    let groups =
        runs.iter().filter(|run| run.primitive == Primitive::Triangles).map(|run| (run.range.len(), smoothing(run)));
    normals::fill_missing(&mut mesh, &mut sources, groups, load.options.crease_angle);
    if !colors.is_empty() {
        mesh.colors = sources.iter().map(|&source| colors.get(source as usize).copied().unwrap_or([1.0; 4])).collect();
    }
    make_parts(&mut mesh, runs, &materials.all, |state| materials.index_for(state.material));
    Ok(mesh)
}

/// The vertices of each face, in tobj's numbering.
fn faces(mesh: &tobj::Mesh) -> impl Iterator<Item = &[u32]> {
    let (mut rest, mut arities) = (&mesh.indices[..], mesh.face_arities.iter());
    std::iter::from_fn(move || rest.split_off(..arities.next().map_or(3, |&arity| arity as usize)))
}

fn position(mesh: &tobj::Mesh, vertex: u32) -> DVec3 {
    DVec3::from_slice(&mesh.positions[3 * vertex as usize..])
}

fn is_finite(mesh: &tobj::Mesh) -> bool {
    mesh.positions.iter().all(|value| value.is_finite())
}

/// The box round the elements that will be kept.
fn measure(file: &Path, models: &[tobj::Model], ledger: &Ledger) -> Result<Bounds> {
    let of_model = |tobj::Model { mesh, .. }: &tobj::Model| {
        if is_finite(mesh) {
            return Bounds::of(mesh.positions.as_chunks().0.iter().map(|&point| DVec3::from(point)));
        }
        let kept = faces(mesh).filter(|face| face.iter().all(|&vertex| position(mesh, vertex).is_finite()));
        Bounds::of(kept.flatten().map(|&vertex| position(mesh, vertex)))
    };
    let bounds = models.iter().map(of_model).fold(Bounds::EMPTY, Bounds::union);
    if bounds.is_empty() {
        return Err(Error::in_file(file, "nothing to draw: every element has a vertex that is NaN or infinite"));
    }
    let is_too_far = |point: DVec3| point.is_finite() && point.abs().max_element() > limits::COORDINATE;
    if is_too_far(bounds.min) || is_too_far(bounds.max) {
        let mut all = models.iter().flat_map(|model| faces(&model.mesh).map(move |face| (&model.mesh, face)));
        let element = all.position(|(mesh, face)| face.iter().any(|&vertex| is_too_far(position(mesh, vertex))));
        let cause = format!("a vertex of this element lies past the limit of ±{:e}", limits::COORDINATE);
        return Err(Error::at_line(file, ledger.lines[element.unwrap_or(0)], cause));
    }
    Ok(bounds)
}

/// The mesh's vertices. tobj repeats a vertex in each group that uses it; here it is one again.
struct Vertices {
    mesh: Mesh,
    /// The `v` that each vertex came from.
    sources: Vec<u32>,
    /// For each `v`, a list through `older` of the vertices that came from it.
    newest: Vec<u32>,
    older: Vec<u32>,
    keeps_uvs: bool,
    keeps_normals: bool,
}

impl Vertices {
    /// A missing or invalid normal is zero, until [`normals::fill_missing`].
    fn find_or_add(&mut self, parsed: &tobj::Mesh, vertex: u32, source: u32) -> u32 {
        let normal = parsed.normals.as_chunks().0.get(vertex as usize).filter(|_| self.keeps_normals);
        let normal =
            normal.map_or(Vec3::ZERO, |&n| DVec3::from(n).normalize_or_zero().as_vec3()).extend(0.0).to_array();
        let uv = parsed.texcoords.as_chunks::<2>().0.get(vertex as usize);
        let uv = uv.map_or([0.0; 2], |uv| uv.map(|value| if value.abs() < 1e9 { value as f32 } else { 0.0 }));

        let mut known = self.newest[source as usize];
        // The tip of a cone has as many normals as faces; sharing only saves memory, so the search is cut short.
        for _ in 0..16 {
            if known == NONE {
                break;
            }
            if self.mesh.normals[known as usize] == normal && (!self.keeps_uvs || self.mesh.uvs[known as usize] == uv) {
                return known;
            }
            known = self.older[known as usize];
        }
        let added = self.mesh.push_position(position(parsed, vertex));
        self.mesh.normals.push(normal);
        self.mesh.uvs.extend(self.keeps_uvs.then_some(uv));
        self.sources.push(source);
        self.older.push(std::mem::replace(&mut self.newest[source as usize], added));
        added
    }
}

fn add_elements(models: Vec<tobj::Model>, ledger: &Ledger, vertices: &mut Vertices, load: &mut Load) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let (mut lines, mut sources) = (ledger.lines.iter().enumerate(), &ledger.corner_positions[..]);
    let (mut states, mut state) = (ledger.states.iter().peekable(), State::default());
    let (mut triangulator, mut corners) = (Triangulator::default(), Vec::new());
    for tobj::Model { mesh: parsed, .. } in models {
        let is_sound = is_finite(&parsed);
        let mut ours = vec![NONE; parsed.positions.len() / 3];
        for (face, (element, &line)) in faces(&parsed).zip(&mut lines) {
            let face_sources = sources.split_off(..face.len()).unwrap_or_default();
            state = states.next_if(|next| next.0 == element).map_or(state, |next| next.1);
            if !is_sound && face.iter().any(|&vertex| !position(&parsed, vertex).is_finite()) {
                load.warnings.say(&vertices.mesh.file, line, "an element with a NaN or infinite vertex is skipped");
                continue;
            }
            corners.clear();
            for (&vertex, &source) in face.iter().zip(face_sources) {
                if ours[vertex as usize] == NONE {
                    ours[vertex as usize] = vertices.find_or_add(&parsed, vertex, source);
                }
                corners.push(ours[vertex as usize]);
            }
            let (primitive, range) =
                add_primitives(&mut vertices.mesh, &corners, line, &mut triangulator, &mut load.warnings);
            match runs.last_mut() {
                Some(run) if run.primitive == primitive && run.state == state => run.range.end = range.end,
                _ => runs.push(Run { primitive, state, range }),
            }
        }
    }
    runs
}

fn add_primitives(
    mesh: &mut Mesh,
    corners: &[u32],
    line: u32,
    triangulator: &mut Triangulator,
    warnings: &mut Warnings,
) -> (Primitive, Range<u32>) {
    let (first_triangle, segment) = (mesh.triangles.len() as u32, mesh.segments.len() as u32);
    match *corners {
        [a, b, c] => mesh.triangles.push([a, b, c]),
        [_, _, _, ..] => {
            if !triangulator.add_polygon(corners, &mesh.positions, &mut mesh.triangles) {
                warnings.say(&mesh.file, line, "a very large polygon crosses itself, so it is filled only roughly");
            }
        }
        _ => {
            mesh.segments.push([corners[0], corners[corners.len() - 1]]);
            mesh.segment_lines.push(line);
            return (if corners.len() == 1 { Primitive::Points } else { Primitive::Lines }, segment..segment + 1);
        }
    }
    mesh.triangle_lines.resize(mesh.triangles.len(), line);
    (Primitive::Triangles, first_triangle..mesh.triangles.len() as u32)
}

/// Brings the primitives of each material together, so that each is one draw however the file interleaves them.
fn make_parts(mesh: &mut Mesh, mut runs: Vec<Run>, materials: &[Arc<Material>], material_of: impl Fn(State) -> usize) {
    let key = |run: &Run| (run.primitive, material_of(run.state));
    if !runs.is_sorted_by_key(key) {
        runs.sort_by_key(key);
        let (surfaces, strokes) = runs.split_at(runs.partition_point(|run| run.primitive == Primitive::Triangles));
        fn reordered<T: Copy>(values: &[T], runs: &[Run]) -> Vec<T> {
            let slices: Vec<&[T]> =
                runs.iter().map(|run| &values[run.range.start as usize..run.range.end as usize]).collect();
            slices.concat()
        }
        (mesh.triangles, mesh.triangle_lines) =
            (reordered(&mesh.triangles, surfaces), reordered(&mesh.triangle_lines, surfaces));
        (mesh.segments, mesh.segment_lines) =
            (reordered(&mesh.segments, strokes), reordered(&mesh.segment_lines, strokes));
    }
    // Faces before the first `o` or `g` are an object named after the file.
    let unnamed = mesh.objects.len() as u32;
    if runs.iter().any(|run| run.state.object.is_none()) {
        mesh.objects.push(mesh.file.file_name().unwrap_or_default().to_string_lossy().into());
    }
    let mut ends = [0_u32; 2];
    for same in runs.chunk_by(|a, b| key(a) == key(b)) {
        let (primitive, material) = key(&same[0]);
        let end = &mut ends[usize::from(primitive != Primitive::Triangles)];
        let (start, mut objects) = (*end, Vec::new());
        for run in same {
            let object = run.state.object.unwrap_or(unnamed);
            if objects.last().is_none_or(|&(_, last)| last != object) {
                objects.push((*end, object));
            }
            *end += run.range.len() as u32;
        }
        let corners = match primitive {
            Primitive::Triangles => mesh.triangles[start as usize..*end as usize].as_flattened(),
            _ => mesh.segments[start as usize..*end as usize].as_flattened(),
        };
        let grow = |(min, max): (glam::Vec4, glam::Vec4), &vertex: &u32| {
            let point = glam::Vec4::from(mesh.positions[vertex as usize]);
            (min.min(point), max.max(point))
        };
        let (min, max) = corners.iter().fold((glam::Vec4::INFINITY, glam::Vec4::NEG_INFINITY), grow);
        let bounds = Bounds { min: min.truncate().as_dvec3(), max: max.truncate().as_dvec3() };
        mesh.parts.push(Part { primitive, material: materials[material].clone(), range: start..*end, bounds, objects });
    }
    // A group that only holds vertices, as Maya's `default` does, is nothing to list.
    let mut is_used = vec![false; mesh.objects.len()];
    mesh.parts.iter().flat_map(|part| &part.objects).for_each(|&(_, object)| is_used[object as usize] = true);
    mesh.objects.iter_mut().zip(is_used).filter(|(_, is_used)| !is_used).for_each(|(name, _)| name.clear());
}
