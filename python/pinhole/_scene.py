"""Scenes, and the ways to make one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native
from ._flags import errors_in_keywords, warn
from ._options import LoadOptions, PathLike
from ._recipes import Files, Part, Recipe, make_again

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Scene:
    """What is drawn. Make one with `open`, `from_bytes`, `from_arrays`, `from_trimesh` or `combine`.

    A scene never changes, so threads may share it. Its pickle holds all that it was made from, and needs no file.
    """

    _handle: _native.Scene
    _recipe: Recipe

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("make a Scene with Scene.open, from_bytes, from_arrays, from_trimesh or combine")

    @classmethod
    def _of(cls, native: _native.Scene, recipe: Recipe) -> Scene:
        scene = cls.__new__(cls)
        scene._handle, scene._recipe = native, recipe
        return scene

    @classmethod
    def open(cls, file: PathLike, *more: PathLike, **options: Unpack[LoadOptions]) -> Scene:
        """Opens a model with its materials and textures, or a `.toml` scene, or several of them together.

        Raises `OSError` if a file cannot be read, and `ValueError` if it cannot be understood. What was skipped or
        guessed at is a `UserWarning`.
        """
        names = [os.fsdecode(name) for name in (file, *more)]
        # To the program, `-` is standard input.
        recipe = Files([os.path.join(".", "-") if name == "-" else name for name in names], None, dict(options))
        native = recipe.load("Scene.open")
        warn(native.warnings())
        return cls._of(native, recipe)

    @classmethod
    def from_bytes(
        cls, data: bytes | bytearray | memoryview, name: PathLike = "bytes", **options: Unpack[LoadOptions]
    ) -> Scene:
        """Opens the bytes of a file, whose content tells its format.

        Messages call it `name`, and the files that it names are looked for beside `name`.
        """
        content = data if isinstance(data, bytes) else memoryview(data).tobytes()
        recipe = Files([os.fsdecode(name)], content, dict(options))
        native = recipe.load("Scene.from_bytes")
        warn(native.warnings())
        return cls._of(native, recipe)

    @classmethod
    def from_arrays(
        cls,
        vertices: ArrayLike,
        faces: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        face_colors: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        texture: ArrayLike | _arrays.Image | None = None,
        crease_angle: float | None = None,
        keep_winding: bool = False,
    ) -> Scene:
        """Makes a scene of a mesh. The arrays are copied, and may have any real type and any layout.

        Args:
            vertices: N × 3.
            faces: M × 3 indices from 0, counter-clockwise. More columns make polygons, and two make lines. Without
                faces, the vertices are a point cloud.
            normals: N × 3. Without them, faces that bend by no more than 40° are smoothed together.
            colors: N × 3 or 4 in sRGB, or one colour for all. Floats run to 1, uint16 to 65,535, and other integers
                to 255. Alpha is ignored.
            face_colors: The same, for each face.
            uvs: N × 2, with 0, 0 at the texture's bottom left corner.
            texture: Height × width, with up to four channels, or an image of Pillow's. Its alpha is opacity.
            crease_angle: Computes every normal, keeping edges sharp where faces meet at more degrees than this.
            keep_winding: Leaves mixed winding, reversed normals and back-to-back faces as they are.
        """
        recipe = _arrays.mesh(vertices, faces, normals, uvs, colors, face_colors, texture, crease_angle, keep_winding)
        with errors_in_keywords():
            native = _native.Scene.from_arrays(recipe)
        warn(native.warnings())
        return cls._of(native, recipe)

    @classmethod
    def from_trimesh(cls, mesh: Any) -> Scene:
        """Makes a scene of trimesh's `Trimesh`, `PointCloud`, path or `Scene`, with its colours or material.

        Faces keep their numbers, and a scene's nodes become `objects`.
        """
        if hasattr(mesh, "graph") and hasattr(mesh, "geometry"):
            scenes = {name: cls.from_trimesh(part) for name, part in mesh.geometry.items() if not part.is_empty}
            placed = {str(node): mesh.graph[node] for node in mesh.graph.nodes_geometry}
            return cls.combine({node: (scenes[name], pose) for node, (pose, name) in placed.items() if name in scenes})
        if not hasattr(mesh, "vertices"):
            raise TypeError(f"expected a mesh, point cloud, path or scene of trimesh's, not {type(mesh).__name__}")
        if hasattr(mesh, "entities"):
            lines = [entity.discrete(mesh.vertices) for entity in mesh.entities]
            pairs = [np.stack([line[:-1], line[1:]], 1).reshape(-1, line.shape[1]) for line in lines]
            # A path in the plane has no z.
            ends = np.pad(np.concatenate(pairs), ((0, 0), (0, 3 - mesh.vertices.shape[1])))
            colors = None if mesh.colors is None else np.repeat(mesh.colors, [len(each) for each in pairs], axis=0)
            return cls.from_arrays(ends, np.arange(len(ends)).reshape(-1, 2), colors=colors)
        if not hasattr(mesh, "faces"):
            return cls.from_arrays(mesh.vertices, colors=mesh.colors if len(mesh.colors) else None)
        return cls._from_trimesh_surface(mesh)

    @classmethod
    def _from_trimesh_surface(cls, mesh: Any) -> Scene:
        visual, looks = mesh.visual, {}
        # trimesh makes up smooth normals when asked, so only its cache tells whether the mesh came with any.
        normals = mesh.vertex_normals if "vertex_normals" in getattr(mesh, "_cache", ()) else None
        if visual.kind == "vertex":
            looks = {"colors": visual.vertex_colors}
        elif visual.kind == "face":
            looks = {"face_colors": visual.face_colors}
        elif visual.kind == "texture" and hasattr(visual.material, "baseColorFactor"):
            # A metallic-roughness material has more maps than `from_arrays` takes, and glTF carries them all.
            return cls.from_bytes(mesh.export(file_type="glb"), "mesh")
        elif visual.kind == "texture" and getattr(visual.material, "image", None) is not None and visual.uv is not None:
            looks = {"uvs": visual.uv[:, :2], "texture": visual.material.image}
        elif visual.kind == "texture":
            # This is an OBJ's Kd, which is linear.
            looks = {"colors": _arrays.to_srgb(np.asarray(visual.material.main_color[:3]) / 255)}
        return cls.from_arrays(mesh.vertices, mesh.faces, normals=normals, **looks)

    @classmethod
    def combine(cls, parts: Mapping[str, Scene | tuple[Scene, ArrayLike]]) -> Scene:
        """Puts scenes together under names, each perhaps with a 4 × 4 matrix that places it.

        The parts are the first `objects`, and the `object` layer numbers them in this order. The geometry is shared
        and not copied, so combining again is the cheap way to move a part.
        """
        if not isinstance(parts, Mapping) or not all(isinstance(name, str) for name in parts):
            raise TypeError("combine() takes a mapping from names to scenes, such as {'left': scene}")
        natives, recipe = [], []
        for name, part in parts.items():
            if not name:
                raise ValueError("each part needs a name")
            scene, pose = part if isinstance(part, tuple) else (part, np.eye(4))
            matrix = _arrays.table(f"the matrix of {name!r}", pose, (4,), 4).tolist()
            natives.append((name, native_of(scene), matrix))
            recipe.append(Part(name, scene._recipe, matrix))
        return cls._of(_native.Scene.combine(natives), recipe)

    @property
    def objects(self) -> list[str]:
        """The names that `hide` takes, in the order that the `object` layer numbers them."""
        return self._handle.objects()

    @property
    def triangles(self) -> int:
        """How many there are, counting every instance."""
        return self._handle.triangles()

    @property
    def bounds(self) -> NDArray[np.float64]:
        """2 × 3: the least x, y and z, and then the greatest."""
        return np.array(self._handle.bounds())

    def __repr__(self) -> str:
        return f"<pinhole.Scene of {self.triangles} triangles>"

    def __getstate__(self) -> Recipe:
        return self._recipe

    def __setstate__(self, recipe: Recipe) -> None:
        self._handle, self._recipe = make_again(recipe, {}), recipe

    def __copy__(self) -> Scene:
        return self

    def __deepcopy__(self, _: object) -> Scene:
        return self


def native_of(scene: object) -> _native.Scene:
    if not isinstance(scene, Scene):
        raise TypeError(f"expected a pinhole.Scene, not {type(scene).__name__}; see Scene.open and Scene.from_trimesh")
    return scene._handle
