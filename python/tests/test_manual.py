"""The manual's examples, and the types."""

import re
import sys
from pathlib import Path

from support import PROJECT, run


def test_every_example_in_the_manual_runs() -> None:
    pages = [page.read_text() for page in [*PROJECT.glob("docs/*.md"), PROJECT / "README.md"]]
    scripts = ["\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)) for page in pages]
    assert any("pinhole.render(" in script for script in scripts)
    # The examples of a page build on each other.
    for script in filter(None, scripts):
        Path("page.py").write_text(script)
        run(sys.executable, "-W", "error", "page.py")


def test_a_type_checker_knows_the_options_and_the_results() -> None:
    Path("own.py").write_text("""import pinhole
scene = pinhole.Scene.open("a.glb", crease_angle=30)
reveal_type(pinhole.render(scene, size=(640, 480), shading="toon").color)
pinhole.render(scene, shadng="toon")
pinhole.render(scene, shading="tone")
""")
    report = run(sys.executable, "-m", "mypy", "--strict", "own.py", status=1).stdout
    assert re.findall(r"own.py:(\d): error", report) == ["4", "5"]
    assert re.search(r"Revealed type is .*ndarray.*8", report)
