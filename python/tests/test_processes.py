"""Threads, Ctrl-C, `fork`, and pools of processes."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from support import PROJECT, colors, run_python

import pinhole

# `draw` would take hours: it blends 100,000 triangles over each other, in the plain pipeline.
ENDLESS = """
        import os, signal, threading, time
        import numpy as np
        import pinhole

        corners = np.tile([[-9, -9, 0], [9, -9, 0], [0, 9, 0]], (100_000, 1)) + np.linspace(0, 1, 300_000)[:, None]
        scene = pinhole.Scene.from_arrays(corners, np.arange(300_000).reshape(-1, 3), keep_winding=True)
        small = pinhole.Scene.open("assets/rocket.obj")

        def draw():
            pinhole.render(scene, size=2000, opacity=0.5, backend="reference")

        def wait_until_it_draws():
            start = time.process_time()
            while time.process_time() < start + 0.3:
                time.sleep(0.05)
"""


def test_other_threads_run_and_draw_while_one_draws() -> None:
    code = """
        thread = threading.Thread(target=draw, daemon=True)
        thread.start()
        wait_until_it_draws()
        print(pinhole.render(small, size=32), thread.is_alive())
    """
    assert run_python(ENDLESS + code) == "<pinhole.Shot of 32x32: color> True\n"


def test_ctrl_c_interrupts_a_picture_and_the_next_is_drawn() -> None:
    code = """
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=lambda: (wait_until_it_draws(), os.kill(os.getpid(), signal.SIGINT))).start()
        try:
            draw()
        except KeyboardInterrupt:
            print(pinhole.render(small, size=32))
    """
    assert run_python(ENDLESS + code) == "<pinhole.Shot of 32x32: color>\n"


def test_threads_share_a_scene() -> None:
    def draw(scene: pinhole.Scene, step: int) -> bytes:
        return colors(scene, azimuth=30 * step, edges=True, shading=("toon", "flat")[step % 2]).tobytes()

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(partial(draw, pinhole.Scene.open("assets/rocket.obj")), range(12)))
    alone = pinhole.Scene.open("assets/rocket.obj")
    assert together == [draw(alone, step) for step in range(12)]


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_a_pool_of_processes_draws_after_its_parent_has(method: str) -> None:
    code = f"""
        import multiprocessing
        import pinhole

        def draw(scene):
            return pinhole.render(scene, size=32)

        if __name__ == "__main__":
            scene = pinhole.Scene.open("assets/rocket.obj")
            before = draw(scene).to_png()
            with multiprocessing.get_context("{method}").Pool(2) as pool:
                print({{shot.to_png() for shot in pool.map(draw, [scene] * 4)}} == {{before, draw(scene).to_png()}})
    """
    assert run_python(code) == "True\n"


def test_no_thread_of_pinholes_is_left_at_a_fork_whatever_was_drawn() -> None:
    """If any of this work reached rayon's global pool, that pool's threads would stay, and a child would hang on it."""
    patterns = [
        "mesh-cases/*/*.stl",
        "mesh-cases/*/*.ply",
        "gltf-cases/*.gl*",
        "obj-cases/texture-*/*.obj",
        "fbx-*/*.fbx",
    ]
    files = [str(file) for pattern in patterns for file in (PROJECT / "tests").glob(pattern)]
    assert len(files) > 50
    files.append(shutil.make_archive("bambu.3mf", "zip", PROJECT / "tests/3mf-cases/bambu"))
    code = f"""
        import os, warnings
        import pinhole

        warnings.simplefilter("ignore", UserWarning)
        for file in {files}:
            pinhole.render(pinhole.Scene.open(file), size=8)
        scene = pinhole.Scene.open("assets/knot.obj")
        for options in [{{}}] * 5 + [dict(edges=True), dict(shading="toon"), dict(backend="reference")]:
            pinhole.assert_golden(pinhole.render(scene, size=16, **options), "golden.png", update=True)
        pinhole.render(scene, size=16, views=2, layers=["depth", "normal", "face", "object"])
        pinhole.render(pinhole.Scene.open("assets/rocket.obj"), size=16, look="studio")
        pinhole.trace(scene, (8, 8), size=16)

        def threads():
            return len(os.listdir("/proc/self/task"))

        print(threads() > 1)
        if os.fork() == 0:
            os._exit(0)
        os.wait()
        print(threads())
    """
    assert run_python(code, OPENBLAS_NUM_THREADS="1") == "True\n1\n"


def test_a_fork_while_other_threads_draw_gives_a_child_that_draws() -> None:
    code = """
        import os, threading, warnings
        import pinhole

        # Python itself warns of a fork while its own threads run.
        warnings.simplefilter("ignore", DeprecationWarning)
        latest, is_done = pinhole.Scene.open("assets/rocket.obj"), False

        def draw():
            return pinhole.render(latest, size=16, shading="toon").to_png()

        def keep_drawing():
            global latest
            while not is_done:
                latest = pinhole.Scene.open("assets/rocket.obj")
                draw()

        expected, threads = draw(), [threading.Thread(target=keep_drawing) for _ in range(2)]
        for thread in threads:
            thread.start()
        for _ in range(8):
            if os.fork() == 0:
                os._exit(draw() != expected)
            print(os.wait()[1], end="")
        is_done = True
    """
    assert run_python(code) == "0" * 8


def test_a_child_opens_the_gpu_for_itself() -> None:
    code = """
        import os
        import pinhole

        scene = pinhole.Scene.open("assets/rocket.obj")
        expected = pinhole.render(scene, size=32, backend="gpu").to_png()
        if os.fork() == 0:
            os._exit(pinhole.render(scene, size=32, backend="gpu").to_png() != expected)
        print(os.wait()[1])
    """
    assert run_python(code) == "0\n"


def test_one_thread_is_enough() -> None:
    code = """
        import pinhole
        pinhole.render(pinhole.Scene.open("assets/planet.obj"), size=(64, 48)).color.tofile("alone.bin")
    """
    run_python(code, RAYON_NUM_THREADS="1")
    assert np.array_equal(np.fromfile("alone.bin", np.uint8), colors(pinhole.Scene.open("assets/planet.obj")).ravel())
