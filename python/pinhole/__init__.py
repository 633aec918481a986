"""Pictures, depth and masks of 3D models, with no GPU, driver or display.

scene = pinhole.Scene.open("chair.glb")
shot = pinhole.render(scene, size=(640, 480), layers=["depth"])
shot.color, shot.depth, shot.intrinsics, shot.extrinsics
"""

import os
from typing import TYPE_CHECKING

from . import _native

__all__ = ["LoadOptions", "Scene", "Shot", "Trace", "ViewOptions", "assert_golden", "render", "render_views", "trace"]
__version__: str = _native.VERSION

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_native.before_fork,
        after_in_parent=_native.after_fork_in_parent,
        after_in_child=_native.after_fork_in_child,
    )

if TYPE_CHECKING:
    from ._api import LoadOptions, Scene, Shot, Trace, ViewOptions, assert_golden, render, render_views, trace
else:
    # The `pinhole` program starts here too, and importing NumPy takes longer than most of its pictures. So the rest
    # of the package is imported when it is first used.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'pinhole' has no attribute {name!r}")
        from . import _api

        return getattr(_api, name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]
