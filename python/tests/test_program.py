"""The `pinhole` program that the wheel installs, where Python is the process and the program only its guest."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from support import PATIENCE, SCRIPT, programs_png, run

import pinhole


def test_it_has_the_programs_pictures_pipes_and_exit_statuses() -> None:
    run(SCRIPT, "render", "assets/rocket.obj", "--size=64x48", "-o", "a.png", "--backend=cpu")
    assert Path("a.png").read_bytes() == programs_png("assets/rocket.obj")
    run("sh", "-c", f"cd assets; '{SCRIPT}' render - --size=64x48 --backend=cpu -o - <rocket.obj | cmp - ../a.png")
    run(SCRIPT, "render", "assets/rocket.obj", "--size=64x48", "--reference=a.png", "--fov=60", status=1)
    assert run(SCRIPT, "info", "missing.obj", status=2).stderr.startswith("error: missing.obj")
    assert run(sys.executable, "-m", "pinhole", "--version").stdout == f"pinhole {pinhole.__version__}\n"


def test_it_starts_without_numpy() -> None:
    imports = run(SCRIPT, "--version", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "pinhole._native" in imports and "numpy" not in imports


def test_it_and_the_module_need_no_driver() -> None:
    none = {"VK_ICD_FILENAMES": "/nowhere", "__EGL_VENDOR_LIBRARY_FILENAMES": "/nowhere"}
    assert run(SCRIPT, "--size=64x48", status=0, **none).stdout == "wrote rocket.png\n"
    code = "import pinhole; pinhole.render(pinhole.Scene.open('assets/rocket.obj'), size=32, backend={!r})"
    run(sys.executable, "-c", code.format("auto"), status=0, **none)
    assert "RuntimeError" in run(sys.executable, "-c", code.format("gpu"), status=1, **none).stderr


def test_it_starts_itself_again_for_an_old_opengl() -> None:
    old = {"WGPU_BACKEND": "gl", "MESA_GL_VERSION_OVERRIDE": "3.3", "MESA_GLSL_VERSION_OVERRIDE": "330"}
    run(SCRIPT, "compare", "assets/rocket.obj", "--size=64x48", status=0, **old)


def test_its_desktop_entries_start_it() -> None:
    run(SCRIPT, "desktop", "share")
    command = Path("share/thumbnailers/pinhole.thumbnailer").read_text().split("\nExec=")[1].splitlines()[0]
    run("sh", "-c", command.replace("%i", "assets/rocket.obj").replace("%o", "small.png").replace("%s", "32"))
    assert Path("small.png").read_bytes().startswith(b"\x89PNG")


def test_its_viewer_opens_and_ctrl_c_ends_it() -> None:
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            display = f":{server.stdout.readline().strip()}"
            command = [SCRIPT, "assets/rocket.obj", "--size=64x48", "--backend=cpu"]
            with subprocess.Popen(command, env={**os.environ, "DISPLAY": display}) as viewer:
                try:
                    run("xdotool", "search", "--sync", "--name", "rocket", DISPLAY=display)
                    viewer.send_signal(signal.SIGINT)
                    assert viewer.wait(PATIENCE) == 130
                finally:
                    viewer.kill()
        finally:
            server.terminate()
