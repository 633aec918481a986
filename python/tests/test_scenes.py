"""Scenes from files, bytes, arrays and trimesh, and their pickles."""

import gzip
import pickle
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import trimesh
from PIL import Image
from support import PROJECT, PYRAMID, SIDES, colors, look_alike, programs_png, shoot

from pinhole import Scene

TINTS = np.array([[255, 0, 0], [0, 255, 0], [0, 0, 255], [51, 51, 51], [255, 255, 102]], np.uint8)
UVS = PYRAMID[:, [0, 2]] / 4
TEXTURE = np.random.default_rng(1).integers(0, 256, (4, 6, 3), np.uint8)


def write_obj(name: str) -> None:
    lines = [f"v {x} {y} {z}" for x, y, z in PYRAMID] + [f"vt {u} {v}" for u, v in UVS]
    Path(name).write_text("\n".join(lines + [f"f {a}/{a} {b}/{b} {c}/{c}" for a, b, c in SIDES + 1]) + "\n")


def test_bytes_are_read_as_their_file_is() -> None:
    file = PROJECT / "tests/gltf-cases/binary.glb"
    data = file.read_bytes()
    for given in (data, bytearray(data), memoryview(data), gzip.compress(data)):
        assert look_alike(Scene.from_bytes(given), Scene.open(file))
    named = Scene.from_bytes(Path("assets/rocket.obj").read_bytes(), "assets/other.obj")
    assert look_alike(named, Scene.open("assets/rocket.obj"))


def test_a_file_that_cannot_be_used_is_one_of_pythons_errors() -> None:
    with pytest.raises(FileNotFoundError) as missing:
        Scene.open("missing.obj")
    assert missing.value.filename == "missing.obj"
    with pytest.raises(ValueError, match=r"broken.obj:2: "):
        Scene.from_bytes(b"v 0 0 0\nv 1 zero 0\nv 0 1 0\nf 1 2 3\n", "broken.obj")
    with pytest.raises(TypeError, match="give it to render"):
        Scene.open("assets/rocket.obj", shading="toon")  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="Scene.open"):
        Scene("assets/rocket.obj")


def test_arrays_are_drawn_as_the_same_mesh_in_a_file_is() -> None:
    write_obj("pyramid.obj")
    Image.fromarray(TEXTURE).save("texture.png")
    assert shoot(Scene.from_arrays(PYRAMID, SIDES)).to_png() == programs_png("pyramid.obj")
    textured = Scene.from_arrays(PYRAMID, SIDES, uvs=UVS, texture=TEXTURE)
    assert shoot(textured).to_png() == programs_png("pyramid.obj", "--texture=texture.png")
    trimesh.Trimesh(PYRAMID, SIDES, vertex_colors=TINTS).export("vertices.ply")
    assert shoot(Scene.from_arrays(PYRAMID, SIDES, colors=TINTS)).to_png() == programs_png("vertices.ply")
    trimesh.Trimesh(PYRAMID, SIDES, face_colors=TINTS[:4]).export("faces.ply")
    assert shoot(Scene.from_arrays(PYRAMID, SIDES, face_colors=TINTS[:4])).to_png() == programs_png("faces.ply")


def layouts(array: Any) -> list[Any]:
    """Fortran's order, strides that skip, strides that run backwards, the other byte order, and unaligned."""
    unaligned = np.frombuffer(b"." + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    swapped = array.astype(array.dtype.newbyteorder())
    return [np.asfortranarray(array), array.repeat(2, 1)[:, ::2], array[::-1].copy()[::-1], swapped, unaligned]


def test_any_usual_type_and_layout_gives_one_picture() -> None:
    plain = Scene.from_arrays(PYRAMID.tolist(), SIDES.tolist(), colors=TINTS.tolist())
    for kind in ("f2", "f4", "f8", "i1", "u1", "i2", "i4", "u4", "i8", "u8"):
        assert look_alike(Scene.from_arrays(PYRAMID.astype(kind), SIDES.astype(kind), colors=TINTS), plain), kind
    for tints in (TINTS / 255, (TINTS / 255).astype("f4"), TINTS.astype("u2") * 257, np.c_[TINTS, [0] * 5]):
        assert look_alike(Scene.from_arrays(PYRAMID, SIDES, colors=tints), plain)

    textured = Scene.from_arrays(PYRAMID, SIDES, uvs=UVS, texture=TEXTURE)
    for vertices, faces, uvs, texture in zip(*map(layouts, (PYRAMID / 1, SIDES, UVS, TEXTURE / 255)), strict=True):
        assert look_alike(Scene.from_arrays(vertices, faces, uvs=uvs, texture=texture), textured)
    wide, narrow = (Image.fromarray(grey) for grey in ((TEXTURE[..., 0] / 255).astype("f4"), TEXTURE[..., 0]))
    assert look_alike(*(Scene.from_arrays(PYRAMID, SIDES, uvs=UVS, texture=grey) for grey in (wide, narrow)))
    for image in (Image.fromarray(TEXTURE), Image.fromarray(TEXTURE).quantize()):
        assert look_alike(Scene.from_arrays(PYRAMID, SIDES, uvs=UVS, texture=image), textured)
    greys = (Scene.from_arrays(PYRAMID, SIDES, uvs=UVS, texture=TEXTURE[..., at]) for at in (0, [0, 0, 0]))
    assert look_alike(*greys)


def test_arrays_make_polygons_lines_and_points_and_take_normals() -> None:
    points = "".join(f"v {x} {y} {z}\n" for x, y, z in PYRAMID)
    for faces, text in [([[3, 2, 1, 0]], "f 4 3 2 1"), ([[0, 4], [1, 2]], "l 1 5\nl 2 3"), (None, "p 1 2 3 4 5")]:
        assert look_alike(Scene.from_arrays(PYRAMID, faces), Scene.from_bytes(f"{points}{text}\n".encode())), text
    upright = Scene.from_arrays(PYRAMID, SIDES, normals=[[0, 1, 0]] * 5)
    assert not look_alike(upright, Scene.from_arrays(PYRAMID, SIDES))
    assert look_alike(
        Scene.from_arrays(PYRAMID, SIDES, normals=[[0, 1, 0]] * 5, crease_angle=40), Scene.from_arrays(PYRAMID, SIDES)
    )


@pytest.mark.parametrize(
    ("arrays", "kind", "message"),
    [
        ({"vertices": PYRAMID.T}, ValueError, r"vertices must have the shape \(N, 3\), not \(3, 5\)"),
        ({"vertices": PYRAMID * 1j}, TypeError, "real numbers, not complex128"),
        ({"vertices": PYRAMID * np.nan}, ValueError, "mesh"),
        ({"faces": SIDES + 1}, ValueError, "face 0 names the vertex 5, but they are 0 to 4"),
        ({"faces": SIDES - 1}, ValueError, "vertex -1"),
        ({"faces": SIDES + 2**32}, ValueError, "vertex 4294967296"),
        ({"faces": SIDES / 2}, ValueError, "vertex 0.5"),
        ({"faces": SIDES.ravel()}, ValueError, "a row for each face"),
        ({"faces": [[0, 1, 2], [0, 1, 2, 3]]}, ValueError, "one length"),
        ({"faces": SIDES[:0]}, ValueError, "mesh"),
        ({"colors": TINTS[:4]}, ValueError, r"colors must have the shape \(5, 3\) or \(5, 4\)"),
        ({"colors": TINTS / 1}, ValueError, "colors of float64 must run from 0 to 1"),
        ({"texture": TEXTURE}, ValueError, "no uvs"),
        ({"texture": TEXTURE.T, "uvs": UVS[:, :1]}, ValueError, "uvs must have the shape"),
        ({"texture": np.zeros((3, 8, 8)), "uvs": UVS}, ValueError, "1 to 4 channels"),
    ],
)
def test_faulty_arrays_are_refused(arrays: dict[str, Any], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        Scene.from_arrays(**{"vertices": PYRAMID, "faces": SIDES, **arrays})


def test_a_trimesh_brings_its_colours_or_material() -> None:
    skin = trimesh.visual.TextureVisuals(UVS, image=Image.fromarray(TEXTURE))
    in_the_plane = trimesh.load_path([[0, 0], [4, 0], [2, 3]])
    in_the_plane.colors = [[255, 0, 0, 255]]
    pairs = [
        (trimesh.Trimesh(PYRAMID, SIDES), Scene.from_arrays(PYRAMID, SIDES)),
        (trimesh.Trimesh(PYRAMID, SIDES, vertex_colors=TINTS), Scene.from_arrays(PYRAMID, SIDES, colors=TINTS)),
        (trimesh.Trimesh(PYRAMID, SIDES, face_colors=TINTS[0]), Scene.from_arrays(PYRAMID, SIDES, colors=TINTS[0])),
        (trimesh.Trimesh(PYRAMID, SIDES, visual=skin), Scene.from_arrays(PYRAMID, SIDES, uvs=UVS, texture=TEXTURE)),
        (trimesh.PointCloud(PYRAMID, TINTS), Scene.from_arrays(PYRAMID, colors=TINTS)),
        (trimesh.load_path(PYRAMID[[0, 1, 4]]), Scene.from_arrays(PYRAMID, [[0, 1], [1, 4]])),
        (in_the_plane, Scene.from_arrays([[0, 0, 0], [4, 0, 0], [2, 3, 0]], [[0, 1], [1, 2]], colors=TINTS[0])),
    ]
    for number, (mesh, twin) in enumerate(pairs):
        assert look_alike(Scene.from_trimesh(mesh), twin), number
    plain = trimesh.visual.TextureVisuals(material=trimesh.visual.material.SimpleMaterial(diffuse=[128, 0, 0]))
    red = Scene.from_trimesh(trimesh.Trimesh(PYRAMID, SIDES, visual=plain))
    assert colors(red, shading="unlit")[24, 32].tolist() == [188, 0, 0, 255]
    glowing = trimesh.visual.material.PBRMaterial(baseColorFactor=[0, 0, 0, 255], emissiveFactor=[0, 1, 0])
    mesh = trimesh.Trimesh(PYRAMID, SIDES, visual=trimesh.visual.TextureVisuals(material=glowing))
    assert colors(Scene.from_trimesh(mesh))[24, 32].tolist() == pytest.approx([0, 255, 0, 255], abs=20)


def test_parts_are_placed_and_named_by_combine_and_by_a_trimesh_scene() -> None:
    pose = np.array([[0, 0, 1, 6], [0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 1]])
    moved = PYRAMID @ pose[:3, :3].T + pose[:3, 3]
    twin = Scene.from_arrays(np.r_[PYRAMID, moved], np.r_[SIDES, SIDES + 5])
    one, graph = Scene.from_arrays(PYRAMID, SIDES), trimesh.Scene()
    graph.add_geometry(trimesh.Trimesh(PYRAMID, SIDES), node_name="still")
    graph.add_geometry(trimesh.Trimesh(PYRAMID, SIDES), node_name="moved", transform=pose)
    camera: dict[str, Any] = {"eye": (8, 9, 20), "target": (5, 1, 0)}
    for scene in (Scene.combine({"still": one, "moved": (one, pose)}), Scene.from_trimesh(graph)):
        assert scene.triangles == 8
        assert scene.bounds.tolist() == [[0, 0, -4], [10, 3, 4]]
        assert np.abs(colors(scene, **camera).astype(int) - colors(twin, **camera)).max() <= 1
        assert np.array_equal(colors(scene, hide=["moved"], **camera), colors(one, **camera))
        shot, of_twin = shoot(scene, layers=["object", "face"], **camera), shoot(twin, layers=["face"], **camera)
        assert shot.object is not None and shot.face is not None and scene.objects[:2] == ["still", "moved"]
        np.testing.assert_array_equal(np.where(shot.object < 0, -1, 4 * shot.object + shot.face), of_twin.face)
        np.testing.assert_array_equal(shot.face >= 0, shot.object >= 0)
    unnamed: Any = [one, one]
    with pytest.raises(TypeError, match="a mapping from names"):
        Scene.combine(unnamed)
    with pytest.raises(ValueError, match="affine"):
        Scene.combine({"moved": (one, pose.T)})


def test_a_pickle_needs_none_of_the_files_and_is_not_misled_by_new_ones() -> None:
    write_obj("assets/pyramid.obj")
    Image.fromarray(TEXTURE).save("texture.png")
    shutil.copytree(PROJECT / "tests/gltf-cases", "assets/gltf")
    vertices = PYRAMID.copy()
    scenes = [
        Scene.open("assets/planet.obj"),
        Scene.open("assets/building.toml"),
        Scene.open(Path("assets/gltf/external.gltf").resolve()),
        Scene.open("assets/pyramid.obj", texture="texture.png", crease_angle=120),
        Scene.from_bytes(Path("assets/rocket.obj").read_bytes(), "assets/rocket.obj"),
        Scene.from_arrays(vertices, SIDES, colors=TINTS),
    ]
    scenes.append(Scene.combine({"a": scenes[3], "b": (scenes[5], np.diag([1, -1, 1, 1]))}))

    def check() -> None:
        for number, scene in enumerate(scenes):
            again = pickle.loads(pickle.dumps(scene))
            assert look_alike(again, scene) and again.objects == scene.objects, number

    check()
    vertices[:] = 0
    shutil.rmtree("assets")
    Image.fromarray(255 - TEXTURE).save("texture.png")
    check()


def test_a_pickle_warns_if_a_file_with_an_absolute_path_is_lost() -> None:
    write_obj("pyramid.obj")
    Path("pyramid.obj").write_text("mtllib pyramid.mtl\nusemtl a\n" + Path("pyramid.obj").read_text())
    Path("pyramid.mtl").write_text(f"newmtl a\nmap_Kd {Path('texture.png').resolve()}\n")
    Image.fromarray(TEXTURE).save("texture.png")
    pickled = pickle.dumps(Scene.open("pyramid.obj"))
    Image.fromarray(255 - TEXTURE).save("texture.png")
    with pytest.warns(UserWarning, match="texture.png is named by an absolute path"):
        pickle.loads(pickled)
