#!/usr/bin/env python3
"""Write the models and textures in this folder. Needs only Python's standard library."""

import struct
import zlib
from collections.abc import Callable, Sequence
from math import cos, cosh, exp, floor, hypot, pi, sin, sqrt, tanh
from pathlib import Path

Vector = tuple[float, ...]
HERE = Path(__file__).parent


def add(a: Vector, b: Vector, times: float = 1) -> Vector:
    return tuple(p + q * times for p, q in zip(a, b))


def cross(a: Vector, b: Vector) -> Vector:
    return tuple(a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3] for i in range(3))


def unit(a: Vector) -> Vector:
    length = sqrt(sum(p * p for p in a))
    return tuple(p / length for p in a)


def turned(a: Vector, axis: int, degrees: float) -> Vector:
    i, j, angle = (axis + 1) % 3, (axis + 2) % 3, degrees * pi / 180
    moved = {i: a[i] * cos(angle) - a[j] * sin(angle), j: a[i] * sin(angle) + a[j] * cos(angle)}
    return tuple(moved.get(k, a[k]) for k in range(3))


def unmoved(point: Vector) -> Vector:
    return point


class Model:
    """An OBJ file. It has smoothing groups and no normals."""

    def __init__(self, library: str | None) -> None:
        self.lines = [f"mtllib {library}"] if library else []
        self.numbers: dict[str, dict[str, int]] = {"v": {}, "vt": {}}

    def number(self, keyword: str, values: Vector) -> int:
        line, known = keyword + "".join(f" {round(value, 4) + 0.0:g}" for value in values), self.numbers[keyword]
        if line not in known:
            known[line] = len(known) + 1
            self.lines.append(line)
        return known[line]

    def part(self, name: str | None, material: str | None, smooth: int = 0) -> None:
        self.lines += [f"o {name}"] * bool(name) + [f"usemtl {material}"] * bool(material) + [f"s {smooth or 'off'}"]

    def face(self, points: Sequence[Vector], uvs: Sequence[Vector] = ()) -> None:
        indices = [self.number("v", point) for point in points]
        corners = [f"{index}/{self.number('vt', uv)}" for index, uv in zip(indices, uvs)] or list(map(str, indices))
        self.lines.append("f " + " ".join(c for i, c in enumerate(corners) if indices[i] != indices[i - 1]))

    def grid(self, at: Callable[[int, int], Vector], across: int, up: int, textured: bool = False) -> None:
        for j in range(up):
            for i in range(across):
                cell = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
                self.face([at(*c) for c in cell], [(a / across, b / up) for a, b in cell] * textured)

    def lathe(
        self, profile: Sequence[Vector], sides: int, place: Callable[[Vector], Vector] = unmoved, textured: bool = False
    ) -> None:
        """Turns (radius, height) points round the y axis."""
        self.grid(
            lambda i, j: place(turned((0, profile[j][1], profile[j][0]), 1, 360 * i / sides)),
            sides,
            len(profile) - 1,
            textured,
        )

    def prism(
        self, outline: Sequence[Vector], back: float, front: float, place: Callable[[Vector], Vector] = unmoved
    ) -> None:
        """Gives a counter-clockwise (x, y) outline a thickness in z."""
        self.face([place((*p, front)) for p in outline])
        self.face([place((*p, back)) for p in reversed(outline)])
        self.grid(lambda i, j: place((*outline[i % len(outline)], (front, back)[1 - j])), len(outline), 1)

    def box(self, low: Vector, high: Vector) -> None:
        self.prism([(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1])], low[2], high[2])

    def save(self, name: str) -> None:
        (HERE / name).write_text("\n".join(["# Written by generate.py", *self.lines, ""]))


def save_png(name: str, width: int, height: int, pixel: Callable[[float, float], Vector]) -> None:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = [[pixel((x + 0.5) / width, 1 - (y + 0.5) / height) for x in range(width)] for y in range(height)]
    raw = b"".join(b"\0" + bytes(round(value) for texel in row for value in texel) for row in rows)
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    (HERE / name).write_bytes(
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(raw, 9)) + chunk(b"IEND", b"")
    )


def ramp(colours: Sequence[Vector], t: float) -> Vector:
    place = min(max(t, 0), 0.9999) * (len(colours) - 1)
    low, high = colours[int(place)], colours[int(place) + 1]
    return add(low, add(high, low, -1), place % 1)


def rocket() -> None:
    """Coarse on purpose: its highlights fall between the vertices, where Gouraud shading misses them."""
    model, sides = Model("rocket.mtl"), 20

    def lean(point: Vector) -> Vector:
        return turned(turned(turned(point, 1, 6), 2, -38), 1, 20)

    model.part("hull", "enamel", 1)
    model.lathe([(0.52, -1.15), (0.74, -0.6), (0.84, 0.05), (0.78, 0.65), (0.64, 1.08)], sides, lean)
    model.part("nose", "red", 1)
    model.lathe([(0.64, 1.08), (0.42, 1.52), (0.16, 1.85), (0, 1.96)], sides, lean)
    model.part("nozzle", "steel", 2)
    model.lathe([(0, -1.2), (0.36, -1.3), (0.44, -1.55), (0.5, -1.52), (0.38, -1.24), (0.52, -1.15)], sides, lean)
    model.part("flame", "flame", 3)
    model.lathe([(0, -2.5), (0.2, -2.08), (0.33, -1.72), (0.28, -1.35)], 10, lean)
    model.part("fins", "red")
    fin = [
        (0.5, -1.08),
        (0.9, -1.2),
        (1.16, -1.52),
        (1.26, -1.9),
        (1.42, -1.42),
        (1.38, -0.92),
        (1.16, -0.48),
        (0.76, -0.14),
    ]

    def round_hull(degrees: float) -> Callable[[Vector], Vector]:
        return lambda point: lean(turned(point, 1, degrees))

    for degrees in (30, 150, 270):
        model.prism(fin, -0.06, 0.06, round_hull(degrees))

    def on_hull(point: Vector) -> Vector:
        return lean(add(turned(point, 0, 84), (0, 0.38, 0.75)))

    model.part("porthole", "brass", 4)
    model.lathe([(0.4, -0.1), (0.4, 0.08), (0.35, 0.15), (0.29, 0.14), (0.27, 0.08)], 16, on_hull)
    model.part(None, "glass", 5)
    model.lathe([(0.27, 0.08), (0.17, 0.16), (0, 0.2)], 16, on_hull)
    model.save("rocket.obj")


def planet() -> None:
    """A texture, and a translucent one."""
    model = Model("planet.mtl")

    def tilt(point: Vector) -> Vector:
        return turned(point, 2, 16)

    model.part("globe", "clouds", 1)
    model.lathe([(sin(pi * j / 24), -0.94 * cos(pi * j / 24)) for j in range(25)], 48, tilt, textured=True)
    model.part("rings", "rings", 2)
    model.lathe([(2.2, 0), (1.25, 0)], 96, tilt, textured=True)
    model.save("planet.obj")

    def clouds(u: float, v: float) -> Vector:
        swirl = v + 0.007 * sin(12 * pi * u + 40 * v) * sin(23 * v) + 0.004 * sin(26 * pi * u - 70 * v)
        band = 0.5 + 0.3 * sin(31 * swirl) + 0.13 * sin(83 * swirl) + 0.07 * sin(190 * swirl)
        return tuple(
            4 * round(c / 4) for c in ramp([(150, 70, 50), (215, 130, 70), (240, 200, 140), (250, 236, 205)], band)
        ) + (255,)

    def rings(_: float, v: float) -> Vector:
        density = 0.72 + 0.16 * sin(37 * v) + 0.1 * sin(131 * v)
        is_gap = 0.3 < v < 0.36 or 0.08 < v < 0.09
        return (
            *ramp([(190, 205, 235), (250, 235, 205), (225, 170, 130)], v),
            0 if is_gap else 255 * density * min(1, 5 - 5 * v),
        )

    save_png("planet-clouds.png", 512, 256, clouds)
    save_png("planet-rings.png", 4, 256, rings)


def knot() -> None:
    """Vertex colours, and no material."""
    model, along, around = Model(None), 200, 12

    def spine(t: float) -> Vector:
        return ((2 + 0.9 * cos(5 * t)) * sin(2 * t), (2 + 0.9 * cos(5 * t)) * cos(2 * t), 0.9 * sin(5 * t))

    def at(i: int, j: int) -> Vector:
        t, angle = 2 * pi * (j % along) / along, 2 * pi * (i % around) / around
        forwards = unit(add(spine(t + 1e-4), spine(t), -1))
        side = unit(cross(forwards, (0, 0, 1)))
        point = add(add(spine(t), side, 0.4 * cos(angle)), cross(forwards, side), 0.4 * sin(angle))
        hues = [(0.85, 0.1, 0.08), (0.95, 0.55, 0.04), (0.05, 0.55, 0.4), (0.06, 0.2, 0.75), (0.85, 0.1, 0.08)]
        return (*turned(point, 1, 20), *(round(value, 2) for value in ramp(hues, t / (2 * pi))))

    model.part("knot", None, 1)
    model.grid(at, around, along)
    model.save("knot.obj")


class Scale:
    """The dragon's scale that shows at a place on the egg's texture. Lengths are in widths of a scale."""

    COLUMNS, ROWS, ROW_HEIGHT = 4, 22, 0.56

    def __init__(self, u: float, v: float) -> None:
        # Each row overlaps the one above it. `gap` is how far it is to the edge of a scale that lies over this one.
        self.row, self.gap = floor(v * self.ROWS) - 2, 1.0
        while True:
            column, across = divmod(u * self.COLUMNS + self.row / 2, 1)
            self.x, self.y = across - 0.5, (v * self.ROWS - self.row) * self.ROW_HEIGHT
            if self.inset(self.x, self.y) > 0:
                break
            self.row, self.gap = self.row + 1, min(self.gap, -self.inset(self.x, self.y))
        self.chance = abs(sin(12.9 * (column % self.COLUMNS) + 78.2 * self.row) * 4375) % 1

    @staticmethod
    def inset(x: float, y: float) -> float:
        """How far inside a pointed arch."""
        return 0.86 - hypot(abs(x) + 0.34, max(y - 0.26, 0))

    def height(self, x: float, y: float) -> float:
        inset = self.inset(x, y)
        rim = 0.035 * tanh(inset / 0.035) + 0.012 * exp(-(((inset - 0.045) / 0.03) ** 2))
        ribs = 0.0016 * sin(46 * (y - 1.1 * abs(x))) * min(max(inset - 0.08, 0) * 10, 1)
        return rim + ribs + 0.4 * y - 0.24 * y * y - 0.16 * hypot(x, 0.03) - 0.55 * x * x

    def normal(self) -> Vector:
        x, y, step = self.x, self.y, 0.005
        along_u = self.height(x + step, y) - self.height(x - step, y)
        along_v = self.height(x, y + step) - self.height(x, y - step)
        return unit((-along_u, -along_v, 2 * step))


def egg() -> None:
    """A smooth egg, whose scales are only a normal map, and the fire between them an emission map."""
    model, rings = Model("egg.mtl"), 28
    model.part("shell", "scales", 1)
    # The rings are spaced as on Mercator's map, so the scales keep their shape as they shrink towards the ends.
    mercator = [-1.6 + 3.9 * ring / rings for ring in range(rings + 1)]
    model.lathe([((1 - 0.15 * tanh(m)) / cosh(m), 1.32 * tanh(m)) for m in mercator], 48, textured=True)
    model.part("cap", "gold", 2)
    model.lathe([(0.17, 1.27), (0.21, 1.28), (0.2, 1.31), (0.1, 1.36), (0.04, 1.44), (0, 1.56)], 24)
    model.part("stand", "gold", 3)
    foot = [(0, -1.76), (0.7, -1.76), (0.75, -1.73), (0.75, -1.69), (0.7, -1.66), (0.65, -1.68), (0.61, -1.62)]
    stem = [(0.5, -1.56), (0.34, -1.52), (0.26, -1.45), (0.27, -1.38), (0.38, -1.3), (0.58, -1.19)]
    cup = [(0.69, -1.13), (0.75, -1.07), (0.75, -1.01), (0.7, -0.98), (0.64, -1)]
    model.lathe(foot + stem + cup, 48)
    model.save("egg.obj")

    def coarse(colour: Vector) -> Vector:
        """Fewer levels make a smaller file."""
        return (*(min(4 * round(value / 4), 255) for value in colour), 255)

    def colour(u: float, v: float) -> Vector:
        scale = Scale(u, v)
        hues = [(120, 20, 50), (90, 35, 130), (25, 95, 175), (15, 165, 165), (90, 205, 150)]
        enamel = ramp(hues, 1.5 * v - 0.15 + 0.16 * (scale.chance - 0.5))
        gilding = min(max((0.07 - scale.inset(scale.x, scale.y)) * 60, 0), 1)
        shadow = 1 - 0.8 * exp(-scale.gap / 0.11)
        return coarse(tuple(shadow * value for value in ramp([enamel, (240, 190, 95)], gilding)))

    def normal(u: float, v: float) -> Vector:
        return coarse(tuple(127.5 * (value + 1) for value in Scale(u, v).normal()))

    def fire(u: float, v: float) -> Vector:
        scale = Scale(u, v)
        heat = min(max(2.0 - 3.1 * v + 0.5 * (scale.chance - 0.5), 0), 1.1)
        embers = [(0, 0, 0), (90, 5, 0), (210, 50, 0), (255, 140, 10), (255, 235, 140)]
        return coarse(ramp(embers, heat * exp(-scale.gap / 0.1)))

    for name, texel in [("colour", colour), ("normals", normal), ("fire", fire)]:
        save_png(f"egg-{name}.png", 256, 768, texel)


def building() -> None:
    """The pieces that building.toml repeats. A room is 4 by 4, with its doorway at z = 4 and its walls cut low to show the inside."""
    room = Model("building.mtl")
    room.part("boards", "boards")
    room.box((0, -0.2, 0), (4, 0, 4))
    room.part("rug", "rug")
    room.box((1.7, 0, 0.7), (3.6, 0.02, 2.7))
    room.part("walls", "plaster")
    room.box((0, 0, 0.12), (0.08, 1, 3.88))
    room.box((3.92, 0, 0.12), (4, 1, 3.88))
    room.box((0, 0, 0), (4, 1, 0.12))
    room.box((0, 0, 3.88), (0.5, 1, 4))
    room.box((1.7, 0, 3.88), (4, 1, 4))
    room.part("doorway", "oak")
    room.prism([(0.5, 0), (0.6, 0), (0.6, 2), (1.6, 2), (1.6, 0), (1.7, 0), (1.7, 2.1), (0.5, 2.1)], 3.86, 4.02)
    room.part("screen", "pane")
    room.face([(1.7, 1, 3.94), (3.96, 1, 3.94), (3.96, 2.1, 3.94), (1.7, 2.1, 3.94)])
    room.save("building/room.obj")

    door = Model("building.mtl")
    door.part("leaf", "door")
    door.box((0.01, 0.03, -0.03), (0.98, 1.98, 0.03))
    door.part("handle", "brass")
    door.box((0.82, 0.95, -0.09), (0.9, 1.03, 0.09))
    door.save("building/door.obj")

    table = Model("building.mtl")
    table.part("table", "oak")
    table.lathe([(0, 0.03), (0.3, 0.03), (0.06, 0.12), (0.06, 0.7), (0.5, 0.7), (0.5, 0.76), (0, 0.76)], 20)
    table.save("building/table.obj")

    chair = Model("building.mtl")
    chair.part("chair", "seat")
    chair.prism(
        [
            (-0.2, 0.03),
            (-0.15, 0.03),
            (-0.15, 0.4),
            (0.15, 0.4),
            (0.15, 0.03),
            (0.2, 0.03),
            (0.24, 0.9),
            (0.19, 0.9),
            (0.16, 0.46),
            (-0.2, 0.46),
        ],
        -0.2,
        0.2,
    )
    chair.save("building/chair.obj")

    hall = Model("building.mtl")
    hall.part("tiles", "tiles")
    hall.box((-8, -0.2, -1.2), (8, 0, 1.2))
    hall.save("building/hall.obj")


if __name__ == "__main__":
    rocket()
    planet()
    knot()
    egg()
    building()
