"""Pictures, options, errors, traces and goldens."""

import io
import json
import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from PIL import Image
from support import PROGRAM, PROJECT, SIZE, colors, programs_png, run, shoot

import pinhole

ROCKET = "assets/rocket.obj"
SHIFT = [[1, 0, 0, 0.25], [0, 1, 0, 0], [0, 0.5, 1, 0], [0, 0, 0, 1]]


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"shading": "toon", "edges": True, "grid": False, "fov": None}, "--shading=toon --edges"),
        ({"eye": np.array([-3, 1 / 3, 9]), "fov": np.float32(40)}, "--eye=-3,0.3333333333333333,9 --fov=40"),
        ({"light": (1, 2, 3), "samples": 1}, "--light=1,2,3 --samples=1"),
        ({"light": [(1, 2, 3), (-1, 0, 0, 0.5)]}, "--light=1,2,3 --light=-1,0,0,0.5"),
        ({"clip_plane": np.array([[1, 0, 0, 0.1], [0, 0, -1, 0]])}, "--clip-plane=1,0,0,.1 --clip-plane=0,0,-1,0"),
        ({"background": (0, 128, 255), "kd": 0.5}, "--background=0080ff --kd=0.5"),
        ({"background": (0.0, 0.2, 1.0)}, "--background=0033ff"),
        ({"background": "transparent", "opacity": 0.5}, "--background=transparent --opacity=0.5"),
        ({"transform": ["scale 1,2,1", "rotate-x 30"]}, "--transform=scale,1,2,1;rotate-x,30"),
        ({"transform": np.array(SHIFT)}, "--transform=matrix,1,0,0,.25,0,1,0,0,0,.5,1,0,0,0,0,1"),
        ({"look": "studio", "floor": False, "exposure": -1}, "--look=studio --no-floor --exposure=-1"),
        ({"side_by_side": True, "backend": "reference"}, "--side-by-side"),
    ],
)
def test_a_picture_is_the_programs_byte_for_byte(options: dict[str, Any], flags: str) -> None:
    shot, png = shoot(pinhole.Scene.open(ROCKET), **options), programs_png(ROCKET, *flags.split())
    assert shot.to_png() == png
    assert shot.color.dtype == np.uint8
    assert np.array_equal(shot.color, np.asarray(Image.open(io.BytesIO(png))))


def test_so_it_is_for_each_format_with_its_own_up_axis() -> None:
    cases = PROJECT / "tests/mesh-cases"
    meshes = [next(cases.glob(pattern)) for pattern in ("stl-several-solids/*.stl", "ply-face-colours/*.ply")]
    for file in [*meshes, PROJECT / "tests/gltf-cases/maps.gltf", Path("assets/building.toml")]:
        assert shoot(pinhole.Scene.open(file)).to_png() == programs_png(file), file


def test_so_it_is_with_options_for_loading_and_several_files() -> None:
    scene = pinhole.Scene.open(ROCKET, Path("assets/knot.obj"), crease_angle=5, keep_winding=True)
    assert shoot(scene).to_png() == programs_png(ROCKET, "assets/knot.obj", "--together", "--crease-angle=5")


def test_a_shots_camera_gives_that_shot_again() -> None:
    scene = pinhole.Scene.open(ROCKET)
    shot = shoot(scene, eye=(3, 4, 12), target=(0, 1, 0), fov=90)
    assert shot.intrinsics is not None
    assert np.allclose(shot.intrinsics, np.array([[24, 0, 31.5], [0, 24, 23.5], [0, 0, 1]]))
    assert np.allclose(shot.extrinsics @ [0, 1, 0, 1], [0, 0, 162**0.5, 1])
    for intrinsics, extrinsics in [(shot.intrinsics, shot.extrinsics), ((24, 24, 31.5, 23.5), shot.extrinsics[:3])]:
        again = shoot(scene, intrinsics=intrinsics, extrinsics=extrinsics)
        assert np.array_equal(again.color, shot.color) and np.allclose(again.extrinsics, shot.extrinsics)
    assert shoot(scene, projection="orthographic").intrinsics is None


def test_layers_are_the_programs() -> None:
    scene, names = pinhole.Scene.open("assets/building.toml"), ["depth", "normal", "face", "object"]
    shot = pickle.loads(pickle.dumps(shoot(scene, layers=names)))
    assert shot.to_png() == programs_png("assets/building.toml", "--layers", ",".join(names))
    for name in names:
        np.testing.assert_array_equal(getattr(shot, name), np.load(f"program.{name}.npy"), strict=True)
    camera = json.loads(Path("program.camera.json").read_text())
    assert [shot.intrinsics.tolist(), shot.extrinsics.tolist()] == [camera["intrinsics"], camera["extrinsics"]]
    assert repr(shoot(scene, layers="face")) == "<pinhole.Shot of 64x48: color, face>"
    assert shoot(scene, layers=[]).depth is None


def test_views_are_the_programs_one_by_one_and_as_a_sheet() -> None:
    scene = pinhole.Scene.open(ROCKET)
    run(PROGRAM, "render", ROCKET, "-o", "views", "--views=3", "--size=64x48", "--layers=depth", "--backend=cpu")
    shots = pinhole.render_views(scene, 3, size=SIZE, layers=["depth"])
    assert [shot.to_png() for shot in shots] == [Path(f"views/000{index}.png").read_bytes() for index in range(3)]
    np.testing.assert_array_equal(shots[2].depth, np.load("views/0002.depth.npy"), strict=True)

    sheet = shoot(scene, views=["front", "top", "left"], layers=["depth"])
    assert sheet.to_png() == programs_png(ROCKET, "--views=front,top,left", "--layers=depth")
    np.testing.assert_array_equal(sheet.depth, np.load("program.depth.npy"), strict=True)
    assert np.array_equal(shoot(scene, views=3).extrinsics, [shot.extrinsics for shot in shots])


def test_the_gpu_draws_and_runs_shaders_that_are_edited_between_pictures() -> None:
    scene = pinhole.Scene.open(ROCKET)
    on_gpu = colors(scene, backend="gpu")
    assert np.mean(np.abs(on_gpu.astype(int) - colors(scene)).max(-1) > 2) < 0.01
    run(PROGRAM, "shaders", "shaders")
    assert np.array_equal(colors(scene, shaders=Path("shaders")), on_gpu)
    for file in Path("shaders").glob("*.wgsl"):
        file.write_text(file.read_text() + "\nnonsense")
    with pytest.raises((ValueError, RuntimeError), match="wgsl"):
        shoot(scene, shaders="shaders")


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"shadng": "toon"}, TypeError, "unexpected keyword argument 'shadng'. Did you mean 'shading'?"),
        ({"shadng": None}, TypeError, "unexpected keyword"),
        ({"output": "a.png"}, TypeError, "unexpected keyword"),
        ({"crease_angle": 30}, TypeError, "give it to Scene.open"),
        ({"edges": "no"}, TypeError, "edges must be True or False"),
        ({"fov": {}}, TypeError, "fov must hold real numbers, not dict"),
        ({"shading": "tone"}, ValueError, "'tone' for 'shading' .*gouraud, phong, toon"),
        ({"eye": (1, 2)}, ValueError, "'eye': expected 3 numbers"),
        ({"eye": (1, 2, float("nan"))}, ValueError, "not a finite number"),
        ({"eye": np.eye(3)}, ValueError, r"eye cannot be an array of the shape \(3, 3\)"),
        ({"eye": (1, 2, 3), "azimuth": 4}, ValueError, "'eye' cannot be used with 'azimuth'"),
        ({"intrinsics": np.tri(3)}, ValueError, r"intrinsics must be \[\[fx, 0, cx\]"),
        ({"extrinsics": np.tri(4)}, ValueError, "the last row of extrinsics"),
        ({"extrinsics": np.diag([2, 1, 1, 1])}, ValueError, "rotation"),
        ({"layer": ["depth"]}, TypeError, "Did you mean 'layers'"),
        ({"layers": ["dept"]}, ValueError, "'dept' for 'layers' .*depth, normal, face, object"),
        ({"views": 0}, ValueError, "'views': expected a number from 1"),
        ({"views": 2, "view": "top"}, ValueError, "cannot be used with"),
        ({"size": (0, 4)}, ValueError, "no pixels"),
        ({"size": (10**6, 10**6)}, ValueError, "over the limit"),
        ({"background": (0, 0, 256)}, ValueError, "from 0 to 255"),
        ({"background": (1, 1, 1)}, ValueError, "1 is nearly black"),
        ({"background": (0, 0, 0, 0.5)}, ValueError, "opaque or clear"),
        ({"kd": (230, 120, 40)}, ValueError, "runs to 1 and not to 255"),
        ({"views": 2, "observer": True}, ValueError, "of one pane each"),
        ({"shaders": "assets", "backend": "cpu"}, ValueError, "only the GPU runs shaders; leave backend out"),
    ],
)
def test_a_faulty_option_is_one_of_pythons_errors(options: dict[str, Any], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        shoot(pinhole.Scene.open(ROCKET), **options)


def test_a_background_may_have_an_alpha() -> None:
    scene = pinhole.Scene.open(ROCKET)
    for background in ([0, 0, 0, 0], [10, 20, 30, 255]):
        assert shoot(scene, background=background).color[0, 0].tolist() == background


def test_only_a_scene_is_drawn() -> None:
    with pytest.raises(TypeError, match="Scene.open"):
        pinhole.render(ROCKET)  # type: ignore[arg-type]


def test_warnings_are_pythons_and_point_at_the_caller() -> None:
    Path("assets/rocket.mtl").unlink()
    with pytest.warns(UserWarning, match="rocket.mtl") as of_loading:
        scene = pinhole.Scene.open(ROCKET)
    with pytest.warns(UserWarning) as of_drawing:
        pinhole.render(scene, size=SIZE, hide="wing", eye=(0, 0, 50), target=(0, 0, 99))
    hidden, empty = (str(warning.message) for warning in of_drawing)
    assert "no object `wing`" in hidden and "the picture is empty" in empty
    assert {warning.filename for warning in [*of_loading, *of_drawing]} == {__file__}


def test_a_shot_shows_itself_saves_itself_and_pickles() -> None:
    shot = shoot(pinhole.Scene.open(ROCKET))
    shot.save(Path("shot.png"))
    assert shot._repr_png_() == Path("shot.png").read_bytes() == programs_png(ROCKET)
    assert repr(shot) == "<pinhole.Shot of 64x48: color>"
    assert np.array_equal(pickle.loads(pickle.dumps(shot)), shot.color)
    shot.color[0, 0] = 7
    assert Image.open(io.BytesIO(shot.to_png())).getpixel((0, 0)) == (7, 7, 7, 7)
    with pytest.raises(FileNotFoundError):
        shot.save("nowhere/shot.png")
    with pytest.raises(ValueError, match="name it .png"):
        shot.save(ROCKET)


def test_a_trace_is_the_programs() -> None:
    scene, command = pinhole.Scene.open(ROCKET), (PROGRAM, "trace", ROCKET, "--size=64x48", "--pixel=32,24")
    trace = pickle.loads(pickle.dumps(pinhole.trace(scene, (32, 24), size=SIZE)))
    assert trace["fragments"] and trace == json.loads(run(*command, "--json").stdout)
    assert f"{trace}\n" == run(*command).stdout
    assert trace["color"] == colors(scene, samples=1)[24, 32].tolist()
    for outside in [(64, 0), (-1, 0), (1, 2, 3)]:
        with pytest.raises(ValueError, match="pixel"):
            pinhole.trace(scene, outside, size=SIZE)


def test_a_golden_is_judged_as_the_program_judges_it() -> None:
    scene = pinhole.Scene.open(ROCKET)
    pinhole.assert_golden(shoot(scene, size=(320, 240)), PROJECT / "tests/goldens/phong.png", tolerance=0)
    pinhole.assert_golden(shoot(scene), "goldens/rocket.png", update=True)
    brighter = colors(scene)
    brighter[5, 6, 0] += 3
    with pytest.raises(AssertionError, match="differs from goldens/rocket.png"):
        pinhole.assert_golden(brighter, "goldens/rocket.png")
    assert np.array_equal(np.asarray(Image.open("goldens/rocket.actual.png")), brighter)
    pinhole.assert_golden(brighter, "goldens/rocket.png", tolerance=3)
    pinhole.assert_golden(brighter, "goldens/rocket.png", max_differing=1)


def test_a_golden_works_under_pytest_as_it_is() -> None:
    test = f"""import pinhole
def test_rocket():
    pinhole.assert_golden(pinhole.render(pinhole.Scene.open("{ROCKET}"), size=48, fov=30), "rocket.png")
"""
    Path("test_own.py").write_text(test)
    command = sys.executable, "-B", "-m", "pytest", "test_own.py"
    assert "PINHOLE_UPDATE_GOLDENS=1" in run(*command, status=1).stdout
    run(*command, PINHOLE_UPDATE_GOLDENS="1")
    run(*command)
    Path("test_own.py").write_text(test.replace("fov=30", "fov=60"))
    report = run(*command, status=1).stdout
    assert "test_own.py:3: AssertionError" in report and "wrote rocket.diff.png" in report
