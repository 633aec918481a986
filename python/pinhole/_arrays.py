"""Arrays of any usual type and layout, checked and turned into the plain bytes that the native module takes."""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A width and a height, and then RGBA bytes, row by row from the top.
Pixels = tuple[tuple[int, int], bytes]


class Image(Protocol):
    """An image of Pillow's, which the package does not depend on."""

    def convert(self, mode: str) -> Any: ...


class Arrays(NamedTuple):
    """A mesh: float64 vertices, uint32 faces, and float32 values for each vertex."""

    vertices: bytes
    faces: bytes
    corners_per_face: int
    normals: bytes | None
    uvs: bytes | None
    colors: bytes | None
    texture: Pixels | None
    crease_angle: float | None
    keep_winding: bool


def numbers(name: str, value: object) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"the rows of {name} must all have one length") from None
    if array.dtype.kind not in "iuf":
        found = array.dtype if isinstance(value, np.ndarray) else type(value).__name__
        raise TypeError(f"{name} must hold real numbers, not {found}")
    return array


def table(name: str, value: object, columns: tuple[int, ...], rows: int | None = None) -> NDArray[Any]:
    array = numbers(name, value)
    if array.ndim != 2 or array.shape[1] not in columns or rows not in (None, len(array)):
        wanted = " or ".join(f"({'N' if rows is None else rows}, {count})" for count in columns)
        raise ValueError(f"{name} must have the shape {wanted}, not {array.shape}")
    return array


def fractions(name: str, colors: NDArray[Any]) -> NDArray[np.float32]:
    """Colours from 0 to 1. Floats are so already, uint16 runs to 65,535, and other integers to 255."""
    kind, size = colors.dtype.kind, colors.dtype.itemsize
    full = 1 if kind == "f" else 65535 if (kind, size) == ("u", 2) else 255
    if kind == "i" and colors.size and colors.max() == 1:
        raise ValueError(f"{name} of integers run to 255, so 1 is nearly black; write 1.0 or 255, or use uint8")
    scaled = colors.astype(np.float32) / np.float32(full)
    # Floats that were computed are often a rounding outside their range.
    if not np.all((scaled > -1e-3) & (scaled < 1 + 1e-3)):
        raise ValueError(f"{name} of {colors.dtype} must run from 0 to {full}, not {colors.min()} to {colors.max()}")
    return scaled.clip(0, 1)


def to_srgb(linear: NDArray[Any]) -> NDArray[Any]:
    encoded: NDArray[Any] = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return encoded


def levels(name: str, colors: NDArray[Any]) -> NDArray[np.uint8]:
    """Colours from 0 to 255."""
    return colors if colors.dtype == np.uint8 else np.rint(255 * fractions(name, colors)).astype(np.uint8)


def pixels(name: str, picture: Any) -> Pixels:
    """Takes grey, grey and alpha, RGB or RGBA, as an array or as an image of Pillow's."""
    # Pillow gives a palette's indices as an array, and would clip the greys that are wider than a byte.
    if hasattr(picture, "convert") and not picture.mode.startswith(("I", "F")):
        picture = picture.convert("RGBA")
    array = numbers(name, picture)
    if array.ndim == 2:
        array = array[..., None]
    if array.ndim != 3 or not 1 <= array.shape[2] <= 4:
        raise ValueError(f"{name} must have the shape (height, width), or that and 1 to 4 channels, not {array.shape}")
    height, width, channels = array.shape
    array = levels(name, array)
    rgba = np.full((height, width, 4), 255, np.uint8)
    rgba[..., :3] = array[..., :3] if channels >= 3 else array[..., :1]
    if channels in (2, 4):
        rgba[..., 3] = array[..., -1]
    return (width, height), rgba.tobytes()


def indices(faces: ArrayLike, vertex_count: int) -> NDArray[np.uint32]:
    array = numbers("faces", faces)
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(f"faces must have a row for each face, as in the shape (N, 3), not {array.shape}")
    is_wrong = (array < 0) | (array >= vertex_count)
    if array.dtype.kind == "f":
        is_wrong |= array != np.floor(array)
    if is_wrong.any():
        face, corner = np.argwhere(is_wrong)[0]
        raise ValueError(f"face {face} names the vertex {array[face, corner]}, but they are 0 to {vertex_count - 1}")
    return array.astype(np.uint32)


def colors_for(count: int, name: str, colors: ArrayLike) -> NDArray[np.float32]:
    """One colour stands for them all. Alpha is left out."""
    array = numbers(name, colors)
    if array.shape in ((3,), (4,)):
        array = np.broadcast_to(array, (count, len(array)))
    return fractions(name, table(name, array, (3, 4), count)[:, :3])


def mesh(
    vertices: ArrayLike,
    faces: ArrayLike | None,
    normals: ArrayLike | None,
    uvs: ArrayLike | None,
    colors: ArrayLike | None,
    face_colors: ArrayLike | None,
    texture: object,
    crease_angle: float | None,
    keep_winding: bool,
) -> Arrays:
    points = table("vertices", vertices, (3,))
    count = len(points)
    corners = indices(np.arange(count)[:, None] if faces is None else faces, count)
    attributes = [
        None if normals is None else table("normals", normals, (3,), count),
        None if uvs is None else table("uvs", uvs, (2,), count),
        None if colors is None else colors_for(count, "colors", colors),
    ]
    if face_colors is not None:
        if colors is not None:
            raise ValueError("give either colors or face_colors")
        # A colour belongs to a vertex, so each face gets vertices of its own.
        order = corners.ravel()
        points, attributes = points[order], [None if values is None else values[order] for values in attributes]
        attributes[2] = colors_for(len(corners), "face_colors", face_colors).repeat(corners.shape[1], axis=0)
        corners = np.arange(corners.size, dtype=np.uint32).reshape(corners.shape)
    packed = [None if values is None else np.asarray(values, np.float32).tobytes() for values in attributes]
    return Arrays(
        vertices=np.asarray(points, np.float64).tobytes(),
        faces=corners.tobytes(),
        corners_per_face=corners.shape[1],
        normals=packed[0],
        uvs=packed[1],
        colors=packed[2],
        texture=None if texture is None else pixels("texture", texture),
        crease_angle=crease_angle,
        keep_winding=bool(keep_winding),
    )
