import shutil
from pathlib import Path

import pytest
from support import PROJECT


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test works in a new folder that has a copy of `assets`, and with no display."""
    shutil.copytree(PROJECT / "assets", tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "PINHOLE_UPDATE_GOLDENS"):
        monkeypatch.delenv(name, raising=False)
