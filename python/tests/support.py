"""What the tests of the installed package share. Their pictures are small, since they also run unoptimised."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import pinhole

PROJECT = Path(__file__).parents[2]
# The program that the wheel installs. Pictures are compared with those of `$PINHOLE`, if that names another.
SCRIPT = str(Path(sys.executable).with_name("pinhole"))
PROGRAM = os.environ.get("PINHOLE", SCRIPT)
SIZE = (64, 48)
# No test measures time. This only ends one that hangs.
PATIENCE = 300

PYRAMID = np.array([[0, 0, 4], [4, 0, 4], [4, 0, 0], [0, 0, 0], [2, 3, 2]])
SIDES = np.array([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]])


def run(*command: str | Path, status: int = 0, **variables: str) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, **variables}
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, env=environment, check=False)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def run_python(code: str, **variables: str) -> str:
    """Runs code in a process of its own, where any warning is an error, and returns what it prints."""
    Path("script.py").write_text(textwrap.dedent(code))
    return run(sys.executable, "-W", "error", "script.py", status=0, **variables).stdout


def programs_png(*arguments: str | Path) -> bytes:
    has_size = any(str(argument).startswith("--size") for argument in arguments)
    run(PROGRAM, "render", "--backend=cpu", "-o", "program.png", *arguments, *([] if has_size else ["--size=64x48"]))
    return Path("program.png").read_bytes()


def shoot(scene: pinhole.Scene, **options: Any) -> pinhole.Shot:
    return pinhole.render(scene, **{"size": SIZE, **options})


def colors(scene: pinhole.Scene, **options: Any) -> NDArray[np.uint8]:
    return shoot(scene, **options).color


def look_alike(first: pinhole.Scene, second: pinhole.Scene, **options: Any) -> bool:
    return np.array_equal(colors(first, **options), colors(second, **options))
