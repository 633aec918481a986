"""Drawing a scene, and following one of its pixels."""

from __future__ import annotations

import json
import operator
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._flags import errors_in_keywords, flags, warn
from ._options import ViewOptions
from ._scene import Scene, native_of
from ._shot import Shot

if TYPE_CHECKING:
    from typing_extensions import Unpack


def render(scene: Scene, **options: Unpack[ViewOptions]) -> Shot:
    """Draws a scene as `pinhole render --backend cpu` does. The options are that command's view flags.

    A misspelt option is a `TypeError`, a value that cannot be used a `ValueError`, and a GPU's failure a
    `RuntimeError`. A picture that shows nothing of the model gets a `UserWarning` that says why.
    """
    words = flags("render", options, for_loading=False)
    with errors_in_keywords():
        drawn = _native.render(native_of(scene), words)
    warn(drawn["warnings"])
    width, height = drawn["size"]
    return Shot(
        color=np.frombuffer(drawn["color"], np.uint8).reshape(height, width, 4),
        intrinsics=None if drawn["intrinsics"] is None else np.array(drawn["intrinsics"]),
        extrinsics=np.array(drawn["extrinsics"]),
    )


class Trace(dict[str, Any]):
    """The fields of `pinhole trace --json`. Printed, it tells the pixel's whole story as `pinhole trace` does."""

    _text: str

    def __str__(self) -> str:
        return self._text


def trace(scene: Scene, pixel: Sequence[int], **options: Unpack[ViewOptions]) -> Trace:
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
