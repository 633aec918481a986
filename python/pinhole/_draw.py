"""Drawing a scene, and following one of its pixels."""

from __future__ import annotations

import json
import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

import numpy as np
from numpy.typing import DTypeLike

from . import _native
from ._flags import errors_in_keywords, flags, warn
from ._options import ViewOptions
from ._scene import Scene, native_of
from ._shot import Shot

if TYPE_CHECKING:
    from typing_extensions import Unpack

Layer = Literal["depth", "normal", "face", "object"]


def render(
    scene: Scene,
    *,
    layers: Layer | Sequence[Layer] | None = None,
    views: int | str | Sequence[str] | None = None,
    **options: Unpack[ViewOptions],
) -> Shot:
    """Draws a scene as `pinhole render --backend cpu` does. The options are that command's view flags.

    A misspelt option is a `TypeError`, a value that cannot be used a `ValueError`, and a GPU's failure a
    `RuntimeError`. A picture that shows nothing of the model gets a `UserWarning` that says why.

    Args:
        layers: What is drawn besides the colours.
        views: Puts the pictures of `render_views` side by side, on one sheet.
    """
    return draw("render", scene, layers, views, options, as_sheet=views is not None)[0]


def render_views(
    scene: Scene,
    views: int | str | Sequence[str],
    *,
    layers: Layer | Sequence[Layer] | None = None,
    **options: Unpack[ViewOptions],
) -> list[Shot]:
    """As `render`, from several cameras at one distance.

    Args:
        views: Names such as "front" and "top", or a number to spread evenly over a sphere. With an `elevation`, they
            are spread over the circle at that height.
    """
    return draw("render_views", scene, layers, views, options, as_sheet=False)


def draw(
    caller: str, scene: Scene, layers: object, views: object, options: Mapping[str, object], as_sheet: bool
) -> list[Shot]:
    words = flags(caller, options, for_loading=False, own=["layers", "views"])
    words += [f"--layers={listed(layers)}"] if listed(layers) else []
    words += [f"--views={listed(views)}"] if views is not None else []
    with errors_in_keywords():
        all_drawn, warnings = _native.render(native_of(scene), words, as_sheet)
    warn(warnings)
    return [shot_of(drawn, as_sheet) for drawn in all_drawn]


def listed(value: object) -> str:
    if value is None:
        return ""
    return ",".join(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)


def shot_of(drawn: _native.Drawn, is_sheet: bool) -> Shot:
    width, height = drawn["size"]

    def array(data: bytearray | None, kind: DTypeLike, *channels: int) -> Any:
        return None if data is None else np.frombuffer(data, kind).reshape(height, width, *channels)

    return Shot(
        color=array(drawn["color"], np.uint8, 4),
        depth=array(drawn["depth"], np.float32),
        normal=array(drawn["normal"], np.float32, 3),
        face=array(drawn["face"], np.int32),
        object=array(drawn["object"], np.int32),
        intrinsics=None if drawn["intrinsics"] is None else np.array(drawn["intrinsics"]),
        extrinsics=np.array(drawn["extrinsics"] if is_sheet else drawn["extrinsics"][0]),
    )


class Trace(dict[str, Any]):
    """The fields of `pinhole trace --json`. Printed, it tells the pixel's whole story as `pinhole trace` does."""

    _text: str

    def __str__(self) -> str:
        return self._text


def trace(scene: Scene, pixel: Iterable[SupportsIndex], **options: Unpack[ViewOptions]) -> Trace:
    """Follows the pixel (x, y) through the pipeline, with 0, 0 at the top left. `samples` defaults to 1."""
    place = [operator.index(number) for number in pixel]
    if len(place) != 2 or not all(0 <= number < 2**32 for number in place):
        raise ValueError(f"pixel must be (x, y), from 0, 0 at the top left, not {pixel!r}")
    words = flags("trace", options, for_loading=False)
    with errors_in_keywords():
        fields, text, warnings = _native.trace(native_of(scene), (place[0], place[1]), words)
    warn(warnings)
    result = Trace(json.loads(fields))
    result._text = text
    return result
