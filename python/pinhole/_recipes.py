"""What a scene was made from. A scene is pickled as its recipe, and made again from that."""

import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from . import _native
from ._arrays import Arrays
from ._flags import errors_in_keywords, flags, warn


@dataclass
class Files:
    """A model's files, or its bytes and the name that it goes by."""

    names: list[str]
    data: bytes | None
    options: dict[str, object]
    # The working folder, which relative names start from.
    folder: str = field(default_factory=os.getcwd)
    # Every file that was read, as it then was. The scene may go to a machine that has none of them.
    contents: dict[str, bytes] = field(default_factory=dict)

    def load(self, caller: str) -> _native.Scene:
        scene = load(caller, self.names, self.data, self.options)
        self.contents = {name: content for name in scene.sources() if (content := read(name)) is not None}
        return scene

    def load_again(self) -> _native.Scene:
        """Reads the files where they were if they have not changed, and otherwise reads copies of them."""
        if all(read(name) == content for name, content in self.contents.items()):
            scene = load("Scene", self.names, self.data, self.options)
            if all(name in self.contents or not os.path.isfile(name) for name in scene.sources()):
                return scene
        with tempfile.TemporaryDirectory(prefix="pinhole-") as root:
            return self.load_copies(root)

    def load_copies(self, root: str) -> _native.Scene:
        def copy_of(name: str) -> str:
            whole = Path(os.path.normpath(os.path.join(self.folder, name)))
            return os.path.join(root, *whole.parts[1:])

        for name in [*self.names, *self.contents]:
            os.makedirs(os.path.dirname(copy_of(name)), exist_ok=True)
        for name, content in self.contents.items():
            Path(copy_of(name)).write_bytes(content)
        options = dict(self.options)
        if isinstance(texture := options.get("texture"), str | os.PathLike):
            options["texture"] = copy_of(os.fsdecode(texture))
        scene = load("Scene", [copy_of(name) for name in self.names], self.data, options)
        # A model that names a file by its absolute path looks there, and not among the copies.
        found = {read(name) for name in scene.sources()}
        lost = [name for name, content in self.contents.items() if content not in found]
        warn(f"{name} is named by an absolute path, where it is missing or has changed" for name in lost)
        return scene


class Part(NamedTuple):
    name: str
    recipe: "Recipe"
    matrix: list[list[float]]


Recipe = Files | Arrays | list[Part]


def read(name: str) -> bytes | None:
    return Path(name).read_bytes() if os.path.isfile(name) and os.access(name, os.R_OK) else None


def load(caller: str, names: list[str], data: bytes | None, options: dict[str, object]) -> _native.Scene:
    words = flags(caller, options, for_loading=True)
    with errors_in_keywords():
        return _native.Scene.open(names, words) if data is None else _native.Scene.from_bytes(names[0], data, words)


def make_again(recipe: Recipe, made: dict[int, _native.Scene]) -> _native.Scene:
    """`made` has the scenes of recipes already met, so that parts which shared a mesh still do."""
    if id(recipe) not in made:
        if isinstance(recipe, Files):
            scene = recipe.load_again()
        elif isinstance(recipe, Arrays):
            scene = _native.Scene.from_arrays(recipe)
        else:
            scene = _native.Scene.combine([(part.name, make_again(part.recipe, made), part.matrix) for part in recipe])
        made[id(recipe)] = scene
    return made[id(recipe)]
