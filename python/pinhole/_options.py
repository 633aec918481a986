"""The types of the keyword arguments, for editors and type checkers.

Each keyword is one of the program's flags, and `pinhole render --help` says what it does. The test
`the_python_package_has_a_type_for_every_flag` holds these lists to those flags.
"""

import os
from collections.abc import Sequence
from typing import Literal, TypedDict

from numpy.typing import ArrayLike

PathLike = str | os.PathLike[str]
# A file's scenes, variants, cameras and animations go by name, or by number from 0. Plates count from 1.
Name = str | int


class LoadOptions(TypedDict, total=False):
    """How a file is read: the keywords of `Scene.open` and `Scene.from_bytes`."""

    crease_angle: float | None
    vertex_colors: Literal["auto", "srgb", "linear"] | None
    keep_winding: bool
    texture: PathLike | None
    scene: Name | None
    variant: Name | None
    plate: Name | None
    without: str | Sequence[str] | None


class ViewOptions(TypedDict, total=False):
    """How a scene is drawn: the keywords of `render`, `render_views` and `trace`."""

    backend: Literal["auto", "gpu", "cpu", "reference"] | None
    shaders: PathLike | None

    # The camera.
    vrp: ArrayLike | None
    vpn: ArrayLike | None
    vup: ArrayLike | None
    focal: float | None
    window: ArrayLike | None
    eye: ArrayLike | None
    target: ArrayLike | None
    fov: float | None
    azimuth: float | None
    elevation: float | None
    view: Literal["front", "back", "left", "right", "top", "bottom", "isometric"] | None
    intrinsics: ArrayLike | None
    extrinsics: ArrayLike | None
    camera: Name | None
    up: Literal["x", "y", "z"] | None
    projection: Literal["perspective", "orthographic", "cavalier", "cabinet"] | None
    dolly: float | str | None
    near: float | None
    far: float | None

    # The model.
    transform: ArrayLike | None
    time: float | None
    play: Name | None
    cull: Literal["auto", "none", "back", "front"] | None
    normal_matrix: Literal["correct", "naive"] | None
    clip_plane: ArrayLike | None
    hide: str | Sequence[str] | None

    # Lighting.
    shading: Literal["gouraud", "phong", "toon", "flat", "normals", "unlit"] | None
    specular: Literal["phong", "blinn"] | None
    reflection: Literal["auto", "course"] | None
    texture_filter: Literal["auto", "linear", "nearest"] | None
    light: ArrayLike | None
    point_light: ArrayLike | None
    ambient: float | None
    ka: ArrayLike | None
    kd: ArrayLike | None
    ks: ArrayLike | None
    ke: ArrayLike | None
    ns: float | None
    opacity: float | None
    metallic: float | None
    roughness: float | None

    # The look.
    look: Literal["plain", "studio"] | None
    environment: PathLike | None
    environment_turn: float | None
    exposure: float | None
    tone_mapping: Literal["none", "neutral", "aces"] | None
    shadows: bool
    no_shadows: bool
    occlusion: bool
    no_occlusion: bool
    floor: bool
    no_floor: bool
    file_lights: bool

    # Overlays.
    grid: bool
    axes: bool
    edges: bool
    bounds: bool
    normals: bool
    vanishing_points: bool

    # The picture.
    size: ArrayLike | None
    samples: Literal[1, 4] | None
    background: ArrayLike | None
    gamma: Literal["srgb", "none"] | None
    side_by_side: bool
    observer: bool
    observer_from: ArrayLike | None
    observe_light: int | None
