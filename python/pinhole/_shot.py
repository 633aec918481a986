"""A picture with its layers and camera, and the test of one against a golden."""

import errno
import operator
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arrays, _native
from ._options import PathLike


@dataclass(frozen=True, eq=False, repr=False)
class Shot:
    """What `render` returns. Rows run from the top, and a layer that was not asked for is `None`.

    Attributes:
        color: uint8, height × width × 4: sRGB, and an alpha that is not premultiplied.
        depth: float32, height × width: the distance along the camera's axis, or 0 where there is nothing.
        normal: float32, height × width × 3: the unit shading normal of the side that is seen, in the world, or 0.
        face: int32, height × width: the face's number in its file or array, or -1.
        object: int32, height × width: an index into `Scene.objects`, or -1.
        intrinsics: OpenCV's 3 × 3 camera matrix. A parallel projection has none.
        extrinsics: 4 × 4, camera from world, with x right, y down and z forward. A sheet has one for each view.
    """

    color: NDArray[np.uint8]
    depth: NDArray[np.float32] | None
    normal: NDArray[np.float32] | None
    face: NDArray[np.int32] | None
    object: NDArray[np.int32] | None
    intrinsics: NDArray[np.float64] | None
    extrinsics: NDArray[np.float64]

    def to_png(self) -> bytes:
        """The colours as a PNG file, the same that the program writes."""
        return _native.encode_png(_arrays.pixels("color", self.color))

    def save(self, path: PathLike) -> None:
        """Writes the colours as a PNG, whole or not at all."""
        _native.save_png(_arrays.pixels("color", self.color), png_name(path))

    def _repr_png_(self) -> bytes:
        """A notebook shows this."""
        return self.to_png()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        """NumPy and Matplotlib take a shot for its colours."""
        return np.array(self.color, dtype) if copy else np.asarray(self.color, dtype)

    def __repr__(self) -> str:
        height, width = self.color.shape[:2]
        layers = [name for name in ("depth", "normal", "face", "object") if getattr(self, name) is not None]
        return f"<pinhole.Shot of {width}x{height}: {', '.join(['color', *layers])}>"


def png_name(path: PathLike) -> str:
    """Refuses a name that promises another format, or that may be a model's."""
    name = os.fsdecode(path)
    if os.path.splitext(name)[1].lower() not in (".png", ""):
        raise ValueError(f"{name}: pictures are PNG files; name it .png")
    return name


def assert_golden(
    shot: Shot | ArrayLike | _arrays.Image,
    golden: PathLike,
    *,
    tolerance: int = 2,
    max_differing: int = 0,
    update: bool = False,
) -> None:
    """Raises `AssertionError` unless the picture matches a PNG. Then it leaves `NAME.actual.png` and `NAME.diff.png`.

    Args:
        shot: A shot, or any picture as an array.
        golden: The PNG. If it is missing, that is a `FileNotFoundError`.
        tolerance: How many levels a channel may be off before its pixel differs.
        max_differing: How many pixels may differ.
        update: Writes the golden instead of judging by it. So does `PINHOLE_UPDATE_GOLDENS=1` in the environment.
    """
    # This makes pytest show the test's line, and not this function's.
    __tracebackhide__ = True
    if not 0 <= operator.index(tolerance) <= 255 or operator.index(max_differing) < 0:
        raise ValueError("tolerance runs from 0 to 255, and max_differing from 0")
    name, update = png_name(golden), update or os.environ.get("PINHOLE_UPDATE_GOLDENS") == "1"
    if not update and not os.path.exists(name):
        raise FileNotFoundError(
            errno.ENOENT, "no such golden; write it with update=True or PINHOLE_UPDATE_GOLDENS=1", name
        )
    agrees, report = _native.check_golden(_arrays.pixels("shot", shot), name, tolerance, max_differing, bool(update))
    if not agrees:
        raise AssertionError(report)
