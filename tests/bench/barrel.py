"""The benchmark's textured model. It is made as downloaded ones are: few triangles, and three large PNG maps."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from glb import write_glb
from knot import Array, slope, unit
from PIL import Image

SIDE, STAVES, RINGS = 2048, 24, 24


def noise(rng: np.random.Generator, columns: int, rows: int) -> Array:
    """Smooth values from 0 to 1, with about so many blotches across and down."""
    coarse = Image.fromarray(rng.random((rows, columns), np.float32))
    return np.asarray(coarse.resize((SIDE, SIDE), Image.Resampling.BICUBIC)).clip(0, 1)


def png(channels: Array) -> bytes:
    out = io.BytesIO()
    Image.fromarray((255 * channels.clip(0, 1) + 0.5).astype(np.uint8)).save(out, "png")
    return out.getvalue()


def maps() -> list[bytes]:
    """Wooden staves with iron hoops: the colour, the normals, and occlusion, roughness and metal in one picture."""
    rng = np.random.default_rng(1)
    v, u = np.mgrid[0 : 1 : SIDE * 1j, 0 : 1 : SIDE * 1j]
    grain = 0.6 * noise(rng, 500, 14) + 0.3 * noise(rng, 40, 30) + 0.1 * noise(rng, 900, 900)
    rust = noise(rng, 120, 60)
    is_hoop = np.abs(np.abs(np.abs(v - 0.5) - 0.21) - 0.08) < 0.025
    groove = np.minimum(1, 14 * (0.5 - np.abs(u * STAVES % 1 - 0.5)))

    wood = (0.55 + 0.6 * grain[..., None]) * (0.4 + 0.6 * groove[..., None]) * (0.62, 0.42, 0.24)
    iron = (0.55, 0.55, 0.58) - rust[..., None] ** 3 * (0.1, 0.3, 0.4)
    color = np.where(is_hoop[..., None], iron, wood)
    height = np.where(is_hoop, 3 + 0.5 * rust, groove + 0.8 * grain)
    normal = unit(np.stack([-slope(height, 1), slope(height, 0), np.ones_like(height)], -1))
    occlusion, roughness = np.where(is_hoop, 1, groove), np.where(is_hoop, 0.3 + 0.4 * rust, 0.9 - 0.3 * grain)
    return [png(color), png(0.5 + 0.5 * normal), png(np.stack([occlusion, roughness, is_hoop], -1))]


def write(path: Path) -> None:
    v, u = np.mgrid[0 : 1 : (RINGS + 1) * 1j, 0 : 1 : (STAVES + 1) * 1j]
    # The first and last few rings close the ends.
    height = np.clip(2.8 * (0.5 - v), -1, 1)
    radius = (0.85 - 0.2 * height**2) * np.minimum(1, 7 * (0.5 - np.abs(v - 0.5)))
    around = 2 * np.pi * u
    positions = np.stack([radius * np.sin(around), height, radius * np.cos(around)], -1)
    along_u = np.stack([np.cos(around), 0 * u, -np.sin(around)], -1)
    normals = unit(np.cross(np.gradient(positions, axis=0), along_u))
    corner = np.arange(u.size).reshape(u.shape)[:-1, :-1]
    below = corner + STAVES + 1
    faces = np.stack([corner, below, below + 1, corner, below + 1, corner + 1], -1).reshape(-1, 3)

    attributes = {"POSITION": positions, "NORMAL": normals, "TEXCOORD_0": np.stack([u, v], -1)}
    material: dict[str, Any] = {
        "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 2}},
        "normalTexture": {"index": 1},
        "occlusionTexture": {"index": 2},
    }
    write_glb(path, {name: grid.reshape(u.size, -1) for name, grid in attributes.items()}, faces, material, maps())
