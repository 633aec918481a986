#!/usr/bin/env python3
"""Write still-life.glb, which has one object for each of glTF's material extensions."""

import json
import struct
from collections.abc import Callable, Sequence
from math import cos, pi, sin
from typing import Any

from generate import HERE, Vector, add, cross, unit

Json = dict[str, Any]
# A point for each u and v from 0 to 1. Seen from outside, u runs to the right and v runs up.
Surface = Callable[[float, float], Vector]


def spline(points: Sequence[Vector], along: float) -> Vector:
    """A quadratic B-spline that starts at the first point and ends at the last."""
    padded = [points[0], *points, points[-1]]
    index = min(max(int(along * len(points)), 0), len(points) - 1)
    t = along * len(points) - index
    weights = (1 - t) ** 2 / 2, 0.5 + t - t * t, t * t / 2
    return tuple(sum(weight * point[axis] for weight, point in zip(weights, padded[index:])) for axis in range(2))


def lathe(*profile: Vector, pleats: int = 0) -> Surface:
    """Turns a curve of (radius, height) points round the y axis."""

    def at(u: float, v: float) -> Vector:
        radius, height = spline(profile, v)
        swell = 1 + 0.07 * (abs(sin(pi * pleats * u)) ** 0.7 - 1) * bool(pleats)
        return radius * swell * sin(2 * pi * u), height * swell**2, radius * swell * cos(2 * pi * u)

    return at


def ball(radius: float) -> Surface:
    def at(u: float, v: float) -> Vector:
        ring = radius * sin(pi * v)
        return ring * sin(2 * pi * u), radius * (1 - cos(pi * v)), ring * cos(2 * pi * u)

    return at


def trefoil(u: float, v: float) -> Vector:
    def middle(angle: float) -> Vector:
        across, up = sin(angle) + 2 * sin(2 * angle), 2 * cos(2 * angle) - cos(angle)
        return 0.19 * across, 0.49 + 0.19 * up, -0.17 * sin(3 * angle)

    angle = 2 * pi * v
    forwards = unit(add(middle(angle + 0.001), middle(angle), -1))
    side = unit(cross(forwards, (0, 0, 1)))
    return add(add(middle(angle), side, 0.105 * cos(2 * pi * u)), cross(forwards, side), 0.105 * sin(2 * pi * u))


def material(color: Vector, metallic: float, roughness: float, **extensions: Json) -> Json:
    factors = {"baseColorFactor": [*color, 1], "metallicFactor": metallic, "roughnessFactor": roughness}
    named = {f"KHR_materials_{name}": terms for name, terms in extensions.items()}
    return {"pbrMetallicRoughness": factors, **({"extensions": named} if named else {})}


class Glb:
    def __init__(self) -> None:
        self.data = b""
        self.lists: dict[str, list[Json]] = {
            name: [] for name in ("nodes", "meshes", "materials", "accessors", "bufferViews")
        }

    def append(self, name: str, entry: Json) -> int:
        self.lists[name].append(entry)
        return len(self.lists[name]) - 1

    def accessor(self, rows: Sequence[Vector], code: str) -> int:
        packed = b"".join(struct.pack(f"<{len(row)}{code}", *row) for row in rows)
        view = self.append("bufferViews", {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(packed)})
        self.data += packed + bytes(-len(packed) % 4)
        stored = list(zip(*struct.iter_unpack(f"<{len(rows[0])}{code}", packed)))
        kind = {
            "type": ["SCALAR", "VEC2", "VEC3", "VEC4"][len(rows[0]) - 1],
            "componentType": {"f": 5126, "H": 5123}[code],
        }
        bounds = {"min": list(map(min, stored)), "max": list(map(max, stored))}
        return self.append("accessors", {"bufferView": view, "count": len(rows), **kind, **bounds})

    def put(self, name: str, surface: Surface, cells: tuple[int, int], place: Vector, look: Json) -> None:
        across, up = cells
        uvs = [(i / across, j / up) for j in range(up + 1) for i in range(across + 1)]

        def slopes(u: float, v: float) -> tuple[Vector, Vector]:
            # At a pole the surface has no slope along u, so it is taken just beside that.
            v = min(max(v, 0.0002), 0.9998)
            along_u = add(surface(u + 0.001, v), surface(u - 0.001, v), -1)
            return unit(along_u), unit(add(surface(u, v + 0.0001), surface(u, v - 0.0001), -1))

        attributes = {
            "POSITION": self.accessor([surface(*uv) for uv in uvs], "f"),
            "NORMAL": self.accessor([unit(cross(*slopes(*uv))) for uv in uvs], "f"),
        }
        if "KHR_materials_anisotropy" in look.get("extensions", {}):
            attributes["TANGENT"] = self.accessor([(*slopes(*uv)[0], 1) for uv in uvs], "f")
        corners = [j * (across + 1) + i for j in range(up) for i in range(across)]
        steps = 0, 1, across + 2, 0, across + 2, across + 1
        indices = self.accessor([(corner + step,) for corner in corners for step in steps], "H")
        paint = self.append("materials", {"name": name, **look})
        mesh = self.append(
            "meshes", {"primitives": [{"attributes": attributes, "indices": indices, "material": paint}]}
        )
        self.append("nodes", {"name": name, "mesh": mesh, "translation": place})

    def save(self, name: str) -> None:
        used = sorted({name for look in self.lists["materials"] for name in look.get("extensions", {})})
        document = {"asset": {"version": "2.0"}, "extensionsUsed": used, "buffers": [{"byteLength": len(self.data)}]}
        scenes = {"scene": 0, "scenes": [{"nodes": list(range(len(self.lists["nodes"])))}]}
        text = json.dumps({**document, **scenes, **self.lists}).encode()
        text += b" " * (-len(text) % 4)
        chunks = (
            struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self.data), b"BIN") + self.data
        )
        (HERE / name).write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


if __name__ == "__main__":
    glb = Glb()
    body = (0, 0), (0.3, 0), (0.27, 0.06), (0.44, 0.5), (0.6, 1.05), (0.4, 1.42), (0.15, 1.55), (0.15, 1.8)
    vase = lathe(*body, (0.29, 1.96), (0.22, 1.98), (0.11, 1.8), (0, 1.5))
    lacquer = material((0.55, 0.015, 0.02), 0.3, 0.42, clearcoat={"clearcoatFactor": 1})
    glb.put("lacquered vase", vase, (64, 60), (-0.55, 0, -0.75), lacquer)

    pouffe = lathe((0, 0), (0.6, 0), (0.82, 0.12), (0.84, 0.38), (0.58, 0.52), (0.2, 0.46), (0, 0.4), pleats=12)
    velvet = material(
        (0.008, 0.03, 0.14), 0, 0.9, sheen={"sheenColorFactor": [0.2, 0.42, 1], "sheenRoughnessFactor": 0.45}
    )
    glb.put("velvet cushion", pouffe, (96, 20), (0.85, 0, -0.3), velvet)
    glb.put("gold knot", trefoil, (18, 150), (0.85, 0.4, -0.3), material((1, 0.77, 0.34), 1, 0.22))

    tin = lathe(
        (0, 0), (0.4, 0), (0.44, 0), (0.44, 0.04), (0.44, 0.7), (0.44, 0.74), (0.4, 0.74), (0.1, 0.76), (0, 0.76)
    )
    brushed = material((0.9, 0.88, 0.86), 1, 0.25, anisotropy={"anisotropyStrength": 0.8, "anisotropyRotation": pi / 2})
    glb.put("brushed tin", tin, (56, 27), (-1.75, 0, -0.2), brushed)

    stem = (0, 0), (0.3, 0), (0.3, 0.03), (0.04, 0.06), (0.03, 0.3), (0.035, 0.48)
    bowl = (0.3, 0.56), (0.41, 0.85), (0.31, 1.24), (0.3, 1.27), (0.28, 1.24), (0.38, 0.85), (0.27, 0.59), (0, 0.53)
    volume = {"thicknessFactor": 0.09, "attenuationColor": [0.6, 0.9, 0.88], "attenuationDistance": 0.4}
    glass = material((1, 1, 1), 0, 0, transmission={"transmissionFactor": 1}, volume=volume)
    glb.put("glass goblet", lathe(*stem, *bowl), (48, 70), (-0.95, 0, 0.4), glass)
    film = material((0.3, 0.3, 0.3), 1, 0.14, iridescence={"iridescenceFactor": 1, "iridescenceIor": 1.6})
    glb.put("iridescent ball", ball(0.25), (44, 22), (0.05, 0, 0.95), film)
    glb.save("still-life.glb")
