"""The programs that pinhole is timed beside. Each runs as a process of its own.

usage: peers.py llvmpipe TRIANGLES SAMPLES | pyrender FILE CAMERA | f3d FILE CAMERA [PNG]

CAMERA is a `Camera` as a JSON list.
"""

import ctypes
import json
import os
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

WIDTH, HEIGHT, DISTANCE, FOV, FRAMES = 1920, 1080, 10, 45, 12


class Camera(NamedTuple):
    """Its up is y, and it orbits about that."""

    size: tuple[int, int] = WIDTH, HEIGHT
    eye: tuple[float, float, float] = 0, 0, DISTANCE
    target: tuple[float, float, float] = 0, 0, 0
    fov: float = FOV


VERTEX = """#version 120
varying vec3 p, n;
void main() {
    p = vec3(gl_ModelViewMatrix * gl_Vertex);
    n = gl_NormalMatrix * gl_Normal;
    gl_Position = ftransform();
}"""
FRAGMENT = """#version 120
varying vec3 p, n;
void main() {
    vec3 unit = normalize(gl_FrontFacing ? n : -n), l = normalize(vec3(1, 2, 3));
    float gloss = pow(max(dot(reflect(-l, unit), normalize(-p)), 0.0), 24.0);
    gl_FragColor = vec4(pow(vec3(0.7, 0.4, 0.2) * (0.1 + max(dot(unit, l), 0.0)) + 0.5 * gloss, vec3(0.4545)), 1);
}"""


def print_frame_time(turn_and_draw: Callable[[], None]) -> None:
    """As `pinhole bench --json` does."""
    times: list[float] = []
    for _ in range(FRAMES + 2):
        start = time.perf_counter()
        turn_and_draw()
        times.append(1e3 * (time.perf_counter() - start))
    print(json.dumps({"frame_ms": {"median": median(times[2:])}}))


def be_f3d(file: str, view: Camera, png: str | None = None) -> None:
    """With its default five lights and extra passes."""
    import f3d

    f3d.Log.set_verbose_level(f3d.Log.VerboseLevel.QUIET)
    f3d.Engine.autoload_plugins()
    engine = f3d.Engine.create_egl()
    engine.window.size = view.size
    engine.scene.add(file)
    camera = engine.window.camera
    camera.position, camera.focal_point, camera.view_angle = view.eye, view.target, view.fov
    if png:
        engine.window.render_to_image().save(png)
        return
    finish = ctypes.CDLL("libGL.so.1").glFinish

    def turn_and_draw() -> None:
        camera.azimuth(360 / FRAMES)
        engine.window.render()
        finish()

    print_frame_time(turn_and_draw)


def be_pyrender(file: str, view: Camera) -> None:
    """With the file's own materials, three lights and one sample, on llvmpipe."""
    os.environ["PYOPENGL_PLATFORM"] = "osmesa"
    import numpy as np
    import trimesh

    # pyrender still uses this name, which NumPy 2 has dropped.
    vars(np)["infty"] = np.inf
    import pyrender

    back = np.subtract(view.eye, view.target)
    distance, right = float(np.linalg.norm(back)), np.cross([0, 1, 0], back)
    first = np.eye(4)
    first[:3] = np.c_[trimesh.unitize([right, np.cross(back, right), back]).T, view.eye]
    turn = trimesh.transformations.rotation_matrix(2 * np.pi / FRAMES, [0, 1, 0], view.target)

    scene = pyrender.Scene.from_trimesh_scene(trimesh.load(file, force="scene"), ambient_light=[0.1] * 3)
    camera = scene.add(pyrender.PerspectiveCamera(np.radians(view.fov), distance / 4, distance * 2), pose=first)
    for steps in (1, 6, 10):
        scene.add(pyrender.DirectionalLight(intensity=2), pose=np.linalg.matrix_power(turn, steps) @ first)
    renderer = pyrender.OffscreenRenderer(*view.size)

    def turn_and_draw() -> None:
        scene.set_pose(camera, turn @ scene.get_pose(camera))
        renderer.render(scene)

    print_frame_time(turn_and_draw)


def be_llvmpipe(triangles: int, samples: int) -> None:
    """A bare OpenGL loop that does the same work as pinhole."""
    os.environ["PYOPENGL_PLATFORM"] = "osmesa"
    import numpy as np
    from knot import knot
    from OpenGL import GL, GLU, osmesa
    from OpenGL.GL import shaders

    pixels = np.zeros((HEIGHT, WIDTH, 4), np.uint8)
    context = osmesa.OSMesaCreateContextExt(osmesa.OSMESA_RGBA, 24, 0, 0, None)
    osmesa.OSMesaMakeCurrent(context, pixels, GL.GL_UNSIGNED_BYTE, WIDTH, HEIGHT)
    # Drawing into a framebuffer object keeps OSMesa's copy to `pixels` out of the timing.
    GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, GL.glGenFramebuffers(1))
    for layout, slot in ((GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0), (GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT)):
        GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, storage := GL.glGenRenderbuffers(1))
        GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, samples if samples > 1 else 0, layout, WIDTH, HEIGHT)
        GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, slot, GL.GL_RENDERBUFFER, storage)
    positions, normals, faces = knot(triangles)
    GL.glBindBuffer(GL.GL_ARRAY_BUFFER, GL.glGenBuffers(1))
    GL.glBufferData(GL.GL_ARRAY_BUFFER, np.c_[normals, positions].astype("f4"), GL.GL_STATIC_DRAW)
    GL.glInterleavedArrays(GL.GL_N3F_V3F, 0, None)
    GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, GL.glGenBuffers(1))
    GL.glBufferData(GL.GL_ELEMENT_ARRAY_BUFFER, faces.astype("u4"), GL.GL_STATIC_DRAW)
    stages = shaders.compileShader(VERTEX, GL.GL_VERTEX_SHADER), shaders.compileShader(FRAGMENT, GL.GL_FRAGMENT_SHADER)
    GL.glUseProgram(shaders.compileProgram(*stages))
    GL.glEnable(GL.GL_DEPTH_TEST)
    GL.glMatrixMode(GL.GL_PROJECTION)
    GLU.gluPerspective(FOV, WIDTH / HEIGHT, 1, 2 * DISTANCE)
    GL.glMatrixMode(GL.GL_MODELVIEW)
    GL.glTranslated(0, 0, -DISTANCE)

    def turn_and_draw() -> None:
        GL.glRotated(360 / FRAMES, 0, 1, 0)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        GL.glDrawElements(GL.GL_TRIANGLES, faces.size, GL.GL_UNSIGNED_INT, None)
        GL.glFinish()

    print_frame_time(turn_and_draw)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["llvmpipe", triangles, samples]:
            be_llvmpipe(int(triangles), int(samples))
        case ["pyrender", file, camera]:
            be_pyrender(file, Camera(*json.loads(camera)))
        case ["f3d", file, camera, *png]:
            be_f3d(file, Camera(*json.loads(camera)), *png)
        case _:
            sys.exit(__doc__)
