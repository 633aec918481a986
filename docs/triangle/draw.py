"""Draws the pictures of one-triangle.md from what `pinhole trace` says. usage: draw.py PINHOLE"""

import json
import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
VIEW = shlex.split("--eye 0,0,4 --target 0,0,0 --window -2,2,-1.5,1.5 --near 2 --far 8 --size 16x12 --light 1,2,2")
WIDTH, HEIGHT, CELL, PIXEL = 16, 12, 20, (8, 6)
INK, FAINT, BLUE, ORANGE = "#222", "#ccc", "#2b6cb0", "#dd6b20"

Point = Sequence[float]


def trace(x: int, y: int, samples: int = 1) -> Any:
    flags = [*VIEW, f"--pixel={x},{y}", f"--samples={samples}", "--json"]
    return json.loads(subprocess.check_output([sys.argv[1], "trace", HERE / "triangle.obj", *flags]))


def polygon(points: Iterable[Point], stroke: str, fill: str = "none", dashes: str = "none") -> str:
    corners = " ".join(f"{CELL * x:.1f},{CELL * y:.1f}" for x, y in points)
    return f'<polygon points="{corners}" stroke="{stroke}" fill="{fill}" stroke-dasharray="{dashes}"/>'


def box(x: float, y: float, width: float, height: float, stroke: str, fill: str = "none") -> str:
    return polygon([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], stroke, fill)


def dot(point: Point, fill: str, radius: int = 2) -> str:
    return f'<circle cx="{CELL * point[0]:.1f}" cy="{CELL * point[1]:.1f}" r="{radius}" fill="{fill}"/>'


def label(point: Point, text: str) -> str:
    return f'<text x="{CELL * point[0] + 5:.1f}" y="{CELL * point[1] - 5:.1f}" fill="{INK}">{text}</text>'


def numbered(corners: Sequence[Point], dashes: str = "none") -> list[str]:
    names = [label(corner, str(number)) for number, corner in enumerate(corners, 1)]
    return [polygon(corners, BLUE, dashes=dashes), *(dot(corner, BLUE, 3) for corner in corners), *names]


def save(name: str, shapes: Iterable[str]) -> None:
    start = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-20 -20 460 280" width="460" font-family="sans-serif" '
    start += 'font-size="12"><rect x="-20" y="-20" width="460" height="280" fill="white"/>'
    (HERE / f"{name}.svg").write_text(start + "".join(shapes) + "</svg>\n")


def from_above(x: float, z: float) -> Point:
    return 10 + 1.4 * x, 11.7 + 1.4 * z


def in_window(clip: Point) -> Point:
    return (1 + clip[0] / clip[3]) * WIDTH / 2, (1 - clip[1] / clip[3]) * HEIGHT / 2


def color(values: Sequence[float]) -> str:
    return "#" + "".join(f"{round(value):02x}" for value in values[:3])


def main() -> None:
    pixels = [(x, y) for y in range(HEIGHT) for x in range(WIDTH)]
    traces = {pixel: trace(*pixel) for pixel in pixels}
    covered = {pixel: found["fragments"][0] for pixel, found in traces.items() if found["fragments"]}
    vertices = covered[PIXEL]["vertices"]
    whole = [in_window(vertex["clip"]) for vertex in vertices]
    clipped = [in_window(corner) for corner in covered[PIXEL]["clipping"][-1]["polygon"]]
    grid, marked = [box(x, y, 1, 1, FAINT) for x, y in pixels], box(*PIXEL, 1, 1, ORANGE)
    pieces = [polygon([clipped[0], *clipped[last - 1 : last + 1]], BLUE) for last in range(2, len(clipped))]

    volume = [from_above(x, z) for x, z in [(-1, -2), (1, -2), (4, -8), (-4, -8)]]
    camera = [polygon(volume, INK), polygon([from_above(0, 0), *volume[:2]], FAINT), dot(from_above(0, 0), INK, 3)]
    camera += [label(from_above(0.2, 0.3), "eye"), label(volume[1], "near"), label(from_above(4, -7.5), "far")]
    save("1-transform", camera + numbered([from_above(vertex["eye"][0], vertex["eye"][2]) for vertex in vertices]))
    frustum = [box(0, 0, WIDTH, HEIGHT, INK), label((WIDTH, 1), "x = w")]
    save("2-clip", [polygon(clipped, BLUE, "#bee3f8"), *frustum, *pieces, *numbered(whole, "4")])
    save("3-divide", [*grid, label((-0.5, 0), "0, 0"), *numbered(whole), marked])
    centres = [dot((x + 0.5, y + 0.5), BLUE if (x, y) in covered else FAINT) for x, y in pixels]
    save("4-rasterise", [*grid, *pieces, *centres, marked])
    greys = [box(x, y, 1, 1, "none", color([500 * (1 - found["depth"])] * 3)) for (x, y), found in covered.items()]
    save("5-depth", [box(0, 0, WIDTH, HEIGHT, "none", "black"), *greys, marked])
    save("6-shade", [*grid, *(box(x, y, 1, 1, "none", color(it["color"])) for (x, y), it in covered.items()), marked])
    save("7-blend", [*(box(x, y, 1, 1, "none", color(trace(x, y, 4)["color"])) for x, y in pixels), marked])


if __name__ == "__main__":
    main()
