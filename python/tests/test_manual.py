"""The manual's examples, the example for Dask, and the types."""

import os
import re
import shlex
import shutil
import signal
import sys
from pathlib import Path

import numpy as np
from distributed import Client
from support import PROGRAM, PROJECT, programs_png, run

EXAMPLE = PROJECT / "python/examples/render_folder.py"


def test_every_example_in_the_manual_runs() -> None:
    pages = [page.read_text() for page in [*PROJECT.glob("docs/*.md"), PROJECT / "README.md"]]
    assert any("```python" in page and "pinhole.render(" in page for page in pages)
    for page in filter(lambda page: "```python" in page, pages):
        # The examples of a page build on each other, and may read the layers that its commands write.
        for arguments in re.findall(r"^pinhole (render .*--layers.*)", page.replace("\\\n", ""), re.MULTILINE):
            run(PROGRAM, *shlex.split(arguments, comments=True))
        Path("page.py").write_text("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)))
        run(sys.executable, "-W", "error::UserWarning", "page.py")


def test_a_type_checker_knows_the_options_and_the_results() -> None:
    Path("own.py").write_text("""import pinhole
scene = pinhole.Scene.open("a.glb", crease_angle=30)
reveal_type(pinhole.render(scene, size=(640, 480), shading="toon", layers=["depth"]).color)
pinhole.render(scene, shadng="toon")
pinhole.render(scene, shading="tone")
""")
    report = run(sys.executable, "-m", "mypy", "--strict", "own.py", status=1).stdout
    assert re.findall(r"own.py:(\d): error", report) == ["4", "5"]
    assert re.search(r"Revealed type is .*ndarray.*8", report)


def die_at_second_rename() -> None:
    """That is between a model's two outputs, when one is in place and the other is a draft."""
    renames = []

    def watch(event: str, arguments: tuple[object, ...]) -> None:
        if event == "os.rename" and ".drafts" in str(arguments[0]):
            renames.append(arguments)
            if len(renames) == 2:
                Path("killed").touch()
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)


def test_the_dask_example_loses_nothing_when_a_worker_is_killed() -> None:
    Path("models/deep").mkdir(parents=True)
    names = [f"deep/{number}.obj" for number in range(10)]
    shutil.copy("assets/rocket.mtl", "models/deep")
    for number, name in enumerate(names):
        # Each gets a spike of its own, so that no output could pass for another's.
        spike = f"v 0 0 0\nv 0 1 0\nv {number + 1} 0 0\nf -3 -2 -1\n"
        Path("models", name).write_text(Path("assets/rocket.obj").read_text() + spike)

    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        doomed = next(iter(client.nthreads()))
        client.run(die_at_second_rename, workers=[doomed])
        run(sys.executable, EXAMPLE, "models", "out", "--size=48", "--scheduler", client.scheduler.address)
        assert Path("killed").exists() and doomed not in client.nthreads()

    outputs = sorted(str(file) for file in Path("out").rglob("*"))
    assert outputs == ["out/deep", *sorted(f"out/{name}.{ending}" for name in names for ending in ("png", "npz"))]
    for name in names:
        png = programs_png(f"models/{name}", "--size=48", "--background=transparent", "--layers=depth")
        assert Path(f"out/{name}.png").read_bytes() == png
        assert np.array_equal(np.load(f"out/{name}.npz")["depth"], np.load("program.depth.npy"))

    # A second run, on a cluster of its own, draws only what is missing, and goes on after a model that fails.
    Path("out/deep/3.obj.png").unlink()
    Path("out/deep/4.obj.png").write_text("kept")
    Path("models/broken.glb").write_text("glTF")
    assert "broken.glb failed" in run(sys.executable, EXAMPLE, "models", "out", "--size=48", status=1).stderr
    assert Path("out/deep/3.obj.png").exists() and Path("out/deep/4.obj.png").read_text() == "kept"
