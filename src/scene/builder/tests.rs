//! Mending, tangents, and the public builder's checks.

use glam::{Vec3, Vec4};
use proptest::prelude::*;

use super::{Attribute, Geometry, Soup};
use crate::scene::{Mesh, Numbering};
use crate::testing::seeded;
use crate::{MeshBuilder, MeshMaterial, Picture, Scene};

const SQUARE: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];

/// A closed, smooth surface, wound outwards.
struct Torus {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    quads: Vec<[u32; 4]>,
}

impl Torus {
    fn new(along: u32, around: u32) -> Self {
        let cells = || (0..along).flat_map(|i| (0..around).map(move |j| (i, j)));
        let turn = |step: u32, steps: u32| glam::Vec2::from_angle(std::f32::consts::TAU * step as f32 / steps as f32);
        let normal = |(i, j): (u32, u32)| (turn(i, along) * turn(j, around).x).extend(turn(j, around).y);
        let index = |i: u32, j: u32| i % along * around + j % around;
        Self {
            positions: cells().map(|cell| (3.0 * turn(cell.0, along).extend(0.0) + normal(cell)).into()).collect(),
            normals: cells().map(|cell| normal(cell).into()).collect(),
            quads: cells().map(|(i, j)| [index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)]).collect(),
        }
    }

    fn triangles(&self) -> Vec<[u32; 3]> {
        self.quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect()
    }

    fn builder(&self) -> MeshBuilder {
        MeshBuilder::new(self.positions.clone())
    }
}

fn mesh(scene: &Scene) -> &Mesh {
    scene.meshes()[0]
}

/// The position and normal at each corner of each triangle.
fn corners(scene: &Scene) -> Vec<(Vec3, Vec3)> {
    let mesh = mesh(scene);
    mesh.triangles.as_flattened().iter().map(|&vertex| (mesh.position(vertex), mesh.normal(vertex))).collect()
}

fn are_alike(a: &[(Vec3, Vec3)], b: &[(Vec3, Vec3)]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && a.1.abs_diff_eq(b.1, 1e-5))
}

fn one_sided(scene: &Scene) -> usize {
    mesh(scene).parts.iter().filter(|part| part.material.is_one_sided).map(|part| part.range.len()).sum()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn mixed_winding_is_mended(is_turned in prop::collection::vec(prop::bool::weighted(0.45), 288), has_normals: bool) {
        let torus = Torus::new(12, 12);
        let builder = || if has_normals { torus.builder().normals(torus.normals.clone()) } else { torus.builder() };
        let turn = |([a, b, c], &is_turned): ([u32; 3], &bool)| if is_turned { [c, b, a] } else { [a, b, c] };
        let mixed = builder().triangles(torus.triangles().into_iter().zip(&is_turned).map(turn)).build().unwrap();
        let clean = builder().triangles(torus.triangles()).build().unwrap();
        prop_assert!(are_alike(&corners(&mixed), &corners(&clean)) && clean.warnings().is_empty());
        let counts: Vec<usize> = mixed.warnings().iter().map(|warning| warning.count).collect();
        prop_assert_eq!(counts, [is_turned.iter().filter(|&&is_turned| is_turned).count()]);
    }
}

#[test]
fn reversed_normals_are_negated_unless_they_are_to_be_kept() {
    let torus = Torus::new(12, 12);
    let clean = corners(&torus.builder().normals(torus.normals.clone()).triangles(torus.triangles()).build().unwrap());
    for every in [1, 3] {
        let negate = |(index, normal): (usize, &[f32; 3])| normal.map(|n| if index % every == 0 { -n } else { n });
        let builder =
            torus.builder().normals(torus.normals.iter().enumerate().map(negate)).triangles(torus.triangles());
        let (mended, kept) = (builder.clone().build().unwrap(), builder.keep_winding().build().unwrap());
        assert!(are_alike(&corners(&mended), &clean) && mended.warnings().len() == 1, "{:?}", mended.warnings());
        assert!(!are_alike(&corners(&kept), &clean) && kept.warnings().is_empty());
    }
}

#[test]
fn garbage_normals_get_advice_and_a_cone_does_not() {
    let torus = Torus::new(24, 12);
    let scattered = (0..288).map(|i: u32| [17.0, 29.0, 43.0].map(|rate: f32| (rate * (i * i) as f32).sin()));
    let turned = torus.normals.iter().map(|&[x, y, z]| [x, -z, y]);
    for normals in [scattered.collect::<Vec<[f32; 3]>>(), turned.collect()] {
        let scene = torus.builder().normals(normals).triangles(torus.triangles()).build().unwrap();
        assert!(scene.warnings().len() == 1 && scene.warnings()[0].message.contains("--crease-angle"));
    }
    let rim = (0..16).map(|i| glam::Vec2::from_angle(std::f32::consts::TAU * i as f32 / 16.0).extend(0.0).to_array());
    let cone = MeshBuilder::new(rim.clone().chain([[0.0, 0.0, 9.0]])).normals(rim.chain([[0.0, 0.0, 1.0]]));
    assert!(cone.triangles((0..16).map(|i| [i, (i + 1) % 16, 16])).build().unwrap().warnings().is_empty());
}

#[test]
fn doubled_quads_are_one_sided_however_they_are_split() {
    let torus = Torus::new(16, 12);
    let single = torus.builder().crease_angle(180.0).triangles(torus.triangles()).build().unwrap();
    type Split = fn(&[u32; 4]) -> [[u32; 3]; 2];
    let splits: [Split; 2] = [|&[a, b, c, d]| [[c, b, a], [a, d, c]], |&[a, b, c, d]| [[d, c, b], [d, b, a]]];
    for split in splits {
        let backs = torus.quads.iter().flat_map(split);
        let doubled =
            torus.builder().crease_angle(180.0).triangles(torus.triangles()).triangles(backs).build().unwrap();
        assert!(one_sided(&doubled) == 4 * torus.quads.len() && doubled.warnings().is_empty());
        assert!(are_alike(&corners(&doubled)[..6 * torus.quads.len()], &corners(&single)));
    }
}

#[test]
fn only_faces_whose_backs_are_covered_are_one_sided() {
    let hexagon = (0..6).map(|i| glam::Vec2::from_angle(i as f32 * std::f32::consts::FRAC_PI_3).extend(0.0).to_array());
    let fan = MeshBuilder::new(hexagon).triangles([[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 5]]);
    let count = |builder: MeshBuilder| one_sided(&builder.build().unwrap());
    assert_eq!(count(fan.clone().triangles([[5, 3, 1], [1, 0, 5], [3, 2, 1], [5, 4, 3]])), 8);
    assert_eq!(count(fan.clone().triangles([[2, 1, 0]])), 2);
    assert_eq!(count(fan.clone().triangles([[3, 2, 1]])), 0, "a flap that covers part of the back");
    assert_eq!(count(fan.triangles([[0, 1, 2]])), 0, "a face written twice");
    let tetrahedron = MeshBuilder::new([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]);
    assert_eq!(count(tetrahedron.triangles([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])), 0);
}

#[test]
fn a_moebius_strip_is_left_as_it_is() {
    let point = |i: u32| {
        let (angle, side) =
            (std::f32::consts::TAU * (i / 2) as f32 / 20.0, if i.is_multiple_of(2) { 0.5 } else { -0.5 });
        (glam::Vec2::from_angle(angle) * (2.0 + side * (angle / 2.0).cos()))
            .extend(side * (angle / 2.0).sin())
            .to_array()
    };
    let open =
        (0..19).fold(MeshBuilder::new((0..40).map(point)), |strip, i| strip.polygon([0, 1, 3, 2].map(|k| 2 * i + k)));
    assert!(open.polygon([38, 39, 0, 1]).build().unwrap().warnings().is_empty());
}

#[test]
fn one_doubled_face_of_a_large_mesh_is_one_sided() {
    let torus = Torus::new(200, 80);
    let [a, b, c] = torus.triangles()[9_600];
    let builder = torus.builder().normals(torus.normals.clone()).triangles(torus.triangles());
    assert_eq!(one_sided(&builder.triangles([[c, b, a]]).build().unwrap()), 2);
}

#[test]
fn three_turned_faces_of_a_large_mesh_are_mended() {
    let torus = Torus::new(260, 80);
    let mut triangles = torus.triangles();
    let clean = torus.builder().triangles(triangles.clone()).build().unwrap();
    [7_001, 20_500, 33_333].into_iter().for_each(|index| triangles[index].reverse());
    let mended = torus.builder().triangles(triangles).build().unwrap();
    assert!(are_alike(&corners(&mended), &corners(&clean)));
    let [warning] = mended.warnings() else { panic!("{:?}", mended.warnings()) };
    assert!(warning.count == 3 && warning.message.starts_with("element 7001: a triangle is wound"), "{warning}");
}

#[test]
fn a_turned_face_is_mended_across_a_seam_of_rounding_noise() {
    let mut geometry = Geometry::new("seam".as_ref(), Numbering::Elements("facet"));
    let points: [[f32; 2]; 5] = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 1e-17], [1.5, 1.5]];
    geometry.positions = points.map(|[x, y]| [x, y, 0.0]).to_vec().into();
    geometry.elements.push_triangles(vec![0, 1, 2, 3, 2, 4]);
    (geometry.is_welded, geometry.is_mended) = (true, true);
    let mesh = geometry.build().unwrap().mesh;
    let [first, second] = [0, 1].map(|index: usize| mesh.area_normal(&mesh.triangles[index]));
    assert!(first.dot(second) > 0.0);
}

#[test]
fn a_doubled_solid_with_vertices_of_its_own_is_one_sided() {
    let (torus, count) = (Torus::new(40, 20), 800);
    let backs = torus.triangles().into_iter().map(|[a, b, c]| [c + count, b + count, a + count]);
    let doubled = MeshBuilder::new(torus.positions.repeat(2)).triangles(torus.triangles()).triangles(backs);
    assert_eq!(one_sided(&doubled.build().unwrap()), 3200);
}

#[test]
fn tangents_follow_u_and_know_a_mirror() {
    let flat = MeshMaterial::new([1.0; 3]).normal_map(Picture::from_pixels([1, 1], [[128, 128, 255, 255]]).unwrap());
    let tangents = |uv: fn([f32; 3]) -> [f32; 2]| {
        let scene = MeshBuilder::new(SQUARE).uvs(SQUARE.map(uv)).material(flat.clone()).polygon(0..4).build().unwrap();
        mesh(&scene).tangents.clone()
    };
    assert_eq!(tangents(|[x, y, _]| [x, y]), [[1.0, 0.0, 0.0, 1.0]; 4]);
    assert_eq!(tangents(|[x, y, _]| [-x, y]), [[-1.0, 0.0, 0.0, -1.0]; 4]);
    assert_eq!(tangents(|[x, y, _]| [y, -x]), [[0.0, 1.0, 0.0, 1.0]; 4]);
    assert!(tangents(|_| [0.0; 2]).into_iter().map(Vec4::from).all(|t| t.z == 0.0 && t.truncate().is_normalized()));
}

#[test]
fn a_soup_is_welded_and_face_colours_leave_it_smooth() {
    let torus = Torus::new(16, 12);
    let mut batches =
        torus.triangles().into_iter().map(|corners| vec![corners.map(|index| torus.positions[index as usize])]);
    let soup = Soup::gather(1, || Ok(batches.next())).unwrap();
    let mut geometry = Geometry::new("soup".as_ref(), Numbering::Elements("facet"));
    soup.move_into(&mut geometry);
    assert_eq!(geometry.positions.len(), torus.positions.len());
    let plain = geometry.clone().build().unwrap();
    geometry.colors = Attribute::PerElement((0..384).map(|face| [(face % 2) as f32, 0.0, 0.0, 1.0]).collect());
    let coloured = geometry.build().unwrap();
    assert_eq!(coloured.sources.len(), 2 * plain.sources.len());
    for (vertex, &source) in (0..).zip(&coloured.sources) {
        assert_eq!(coloured.mesh.normal(vertex), plain.mesh.normal(source));
    }
}

#[test]
fn a_soup_of_many_batches_is_numbered_as_its_points_first_come() {
    // Repeats come both soon and late, and 0 is written both ways.
    let point = |index: u32| {
        let place =
            if index.is_multiple_of(7) { index.wrapping_mul(2_654_435_761) % 20_000 } else { index / 5 + index % 3 };
        [(place % 100) as f32, (place / 100) as f32, if index.is_multiple_of(2) { 0.0 } else { -0.0 }]
    };
    let mut all = Some((0..30_000).map(|triangle| [0, 1, 2].map(|corner| point(3 * triangle + corner))).collect());
    let (soup, mut known) = (Soup::gather(1, || Ok(all.take())).unwrap(), std::collections::HashMap::new());
    let mut geometry = Geometry::new("soup".as_ref(), Numbering::Elements("facet"));
    soup.move_into(&mut geometry);
    assert_eq!(geometry.elements.corners.len(), 90_000);
    for (index, &corner) in (0..).zip(&geometry.elements.corners) {
        let next = known.len() as u32;
        assert_eq!(corner, *known.entry(point(index).map(|value| value as u32)).or_insert(next));
    }
    assert_eq!(geometry.positions.len(), known.len());
}

#[test]
fn the_builder_names_what_is_wrong() {
    let square = || MeshBuilder::new(SQUARE);
    let picture = Picture::from_pixels([1, 1], [[0; 4]]).unwrap();
    for (builder, expected) in [
        (square(), "nothing to draw"),
        (square().polygon(0..4).triangles([[0, 1, 4]]), "element 1: vertex index 4 is out of range"),
        (square().polygon([0, 1]), "at least 3 corners"),
        (square().normals([[0.0; 3]]).polygon(0..4), "1 normals for 4 positions"),
        (square().material(MeshMaterial::new([1.0; 3]).texture(picture)).polygon(0..4), "no uvs"),
        (square().material(MeshMaterial::new([f32::NAN; 3])).polygon(0..4), "must be finite"),
        (square().material(MeshMaterial::new([1.0; 3]).opacity(2.0)).polygon(0..4), "from 0 to 1"),
        (square().crease_angle(f32::NAN).polygon(0..4), "crease angle"),
        (MeshBuilder::new([[f64::NAN; 3]]).points([0]), "NaN"),
    ] {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_built_mesh_draws_as_its_file_does() {
    let builder = MeshBuilder::new(SQUARE).colors(SQUARE).object("a").polygon(0..3).object("b").segments([[0, 3]]);
    let built = builder.points([3]).build().unwrap();
    let vertices = SQUARE.map(|[x, y, z]| format!("v {x} {y} {z} {x} {y} {z}\n")).concat();
    let read = Scene::from_bytes("a.obj", format!("{vertices}o a\nf 1 2 3\no b\nl 1 4\np 4\n").as_bytes()).unwrap();
    assert_eq!(built.objects(), read.objects());
    let [built, read] = [built, read].map(|scene| crate::render(&scene, &crate::testing::small_view()).unwrap());
    assert_eq!(built, read);
}
