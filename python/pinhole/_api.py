"""All that the package offers."""

from ._draw import Trace, render, render_views, trace
from ._options import LoadOptions, ViewOptions
from ._scene import Scene
from ._shot import Shot, assert_golden

__all__ = ["LoadOptions", "Scene", "Shot", "Trace", "ViewOptions", "assert_golden", "render", "render_views", "trace"]

# Help, tracebacks and pickles then use the public names, which will not change.
for _public in (LoadOptions, Scene, Shot, Trace, ViewOptions, assert_golden, render, render_views, trace):
    _public.__module__ = "pinhole"
