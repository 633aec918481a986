"""Keyword arguments as the program's flags, and the program's messages in terms of keywords.

The native module lists the flags and parses them, so nothing here has to change when the program gains one.
"""

import difflib
import os
import re
import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import takewhile
from numbers import Real
from typing import Any

import numpy as np

from . import _arrays, _native

KEYWORDS = {keyword["name"]: keyword for keyword in _native.keywords()}


def flags(caller: str, options: Mapping[str, object], *, for_loading: bool, own: Iterable[str] = ()) -> list[str]:
    """`own` names the caller's other keywords, which a misspelt one may have been meant for."""
    words = []
    for name, value in options.items():
        keyword = KEYWORDS.get(name)
        if keyword is None or keyword["is_for_loading"] != for_loading:
            raise TypeError(f"{caller}() got an unexpected keyword argument {name!r}{hint(name, for_loading, own)}")
        flag = "--" + name.replace("_", "-")
        if value is None:
            continue
        if not keyword["takes_value"]:
            # `look="studio", floor=False` must turn the look's floor off.
            when_off = ["--no-" + name] if "no_" + name in KEYWORDS else []
            words += [flag] if is_on(name, value) else when_off
        else:
            values = repeats(name, value) if keyword["is_repeatable"] else [value]
            words += [f"{flag}={text(name, each)}" for each in values]
    return words


def hint(name: str, for_loading: bool, own: Iterable[str]) -> str:
    if name in KEYWORDS:
        return f"; give it to {'render' if for_loading else 'Scene.open'}()"
    known = [other for other, keyword in KEYWORDS.items() if keyword["is_for_loading"] == for_loading]
    likeliest = difflib.get_close_matches(name, [*known, *own], n=1)
    return f". Did you mean {likeliest[0]!r}?" if likeliest else ""


def is_on(name: str, value: object) -> bool:
    if not isinstance(value, int | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def repeats(name: str, value: Any) -> list[object]:
    """A repeatable flag takes a list of values, or a single one, which may itself be a list of numbers."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    items = list(value)
    is_vector = items and all(isinstance(item, Real) for item in items)
    is_matrix = name == "transform" and items and all(np.ndim(item) == 1 for item in items)
    return [items] if is_vector or is_matrix else items


def text(name: str, value: object) -> str:
    """The value as it would be typed after the flag."""
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    array = _arrays.numbers(name, value)
    if name == "background" and array.shape in ((3,), (4,)):
        return background_text(_arrays.levels(name, array).tolist())
    if name in ("ka", "kd", "ks") and array.size and array.max() >= 32:
        raise ValueError(f"{name} is linear, and runs to 1 and not to 255")
    if name == "intrinsics" and array.shape == (3, 3):
        (fx, skew, cx), (zero, fy, cy), last_row = array
        if skew != 0 or zero != 0 or not np.allclose(last_row, [0, 0, 1]):
            raise ValueError(f"intrinsics must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]], not {array.tolist()}")
        array = np.array([fx, fy, cx, cy])
    elif name == "extrinsics" and array.shape == (4, 4):
        if not np.allclose(array[3], [0, 0, 0, 1], atol=1e-5):
            raise ValueError(f"the last row of extrinsics must be 0, 0, 0, 1, not {array[3].tolist()}")
        array = array[:3]
    elif array.ndim > 1 and (name, array.shape) not in (("extrinsics", (3, 4)), ("transform", (4, 4))):
        raise ValueError(f"{name} cannot be an array of the shape {array.shape}")
    # A float's text has all its digits, so the program reads the very same number.
    listed = ("x" if name == "size" else ",").join(str(number).removesuffix(".0") for number in array.ravel().tolist())
    return f"matrix {listed}" if name == "transform" else listed


def background_text(color: list[int]) -> str:
    red, green, blue, alpha = [*color, 255][:4]
    if alpha not in (0, 255):
        raise ValueError("a background is opaque or clear, so its alpha must be full or 0")
    return "transparent" if alpha == 0 else f"{red:02x}{green:02x}{blue:02x}"


def as_keywords(message: str) -> str:
    """Rewrites `--clip-plane` and `--clip-plane <A,B,C,D>` as `clip_plane`."""

    def keyword(found: re.Match[str]) -> str:
        name = found[1].replace("-", "_")
        return name if name in (*KEYWORDS, "layers", "views") else found[0]

    return re.sub(r"(?<![\w/-])--([a-z][a-z-]*)( <[^>]*>)?", keyword, message)


@contextmanager
def errors_in_keywords() -> Iterator[None]:
    try:
        yield
    except (ValueError, RuntimeError) as error:
        error.args = (as_keywords(str(error)),)
        raise


def warn(messages: Iterable[str]) -> None:
    """Each warning points at the user's own line, which is the nearest outside this package."""
    for message in messages:
        files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(sys._getframe()))
        own = list(takewhile(lambda file: os.path.dirname(file) == os.path.dirname(__file__), files))
        warnings.warn(as_keywords(message), UserWarning, stacklevel=len(own) + 1)
