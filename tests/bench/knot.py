"""The benchmark's mesh: a rippled trefoil knot with normals and one shiny material, in each format."""

import struct
import zipfile
from pathlib import Path
from typing import Any

import glb
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

MATERIAL = {"Ka": (0.3, 0.2, 0.1), "Kd": (0.7, 0.4, 0.2), "Ks": (0.5, 0.5, 0.5), "Ns": (24.0,)}


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def slope(grid: Array, axis: int) -> Array:
    return np.asarray(np.roll(grid, -1, axis) - np.roll(grid, 1, axis))


def knot(triangles: int) -> tuple[Array, Array, Array]:
    """Positions, unit normals and counter-clockwise faces; about `triangles` of them."""
    around = max(4, round((triangles / 16) ** 0.5))
    along = 8 * around
    t = np.linspace(0, 2 * np.pi, along, endpoint=False)
    a = np.linspace(0, 2 * np.pi, around, endpoint=False)[None, :, None]
    ring = 2 + np.cos(3 * t)
    centre = np.stack([ring * np.cos(2 * t), ring * np.sin(2 * t), np.sin(3 * t)], -1)
    tangent = unit(slope(centre, 0))
    side = unit(np.cross(tangent, (0, 0, 1)))
    up = np.cross(tangent, side)
    radius = (0.5 + 0.08 * np.sin(7 * t) + 0.08 * np.sin(t))[:, None, None]
    grid = centre[:, None] + radius * (np.cos(a) * side[:, None] + np.sin(a) * up[:, None])
    normals = unit(np.cross(slope(grid, 1), slope(grid, 0)))
    p = np.arange(along * around).reshape(along, around)
    q, s = np.roll(p, -1, 1), np.roll(p, -1, 0)
    faces = np.stack([p, q, np.roll(q, -1, 0), p, np.roll(q, -1, 0), s], -1).reshape(-1, 3)
    return grid.reshape(-1, 3).round(6), normals.reshape(-1, 3).round(6), faces


def write_obj(path: Path, positions: Array, normals: Array, faces: Array) -> None:
    library = path.with_suffix(".mtl")
    rows = [f"{key} {' '.join(map(str, values))}\n" for key, values in MATERIAL.items()]
    library.write_text("newmtl copper\n" + "".join(rows))
    with path.open("w") as out:
        out.write(f"mtllib {library.name}\n")
        np.savetxt(out, positions, "v %.6f %.6f %.6f")
        np.savetxt(out, normals, "vn %.6f %.6f %.6f")
        out.write("usemtl copper\n")
        np.savetxt(out, np.repeat(faces + 1, 2, 1), "f %d//%d %d//%d %d//%d")


def write_stl(path: Path, positions: Array, normals: Array, faces: Array) -> None:
    records = np.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["normal"], records["corners"] = unit(normals[faces].sum(1)), positions[faces]
    path.write_bytes(struct.pack("<80sI", b"knot", len(faces)) + records.tobytes())


def write_ply(path: Path, positions: Array, normals: Array, faces: Array) -> None:
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(positions)}"]
    header += [f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz")]
    header += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header", ""]
    records = np.zeros(len(faces), [("count", "u1"), ("corners", "<i4", 3)])
    records["count"], records["corners"] = 3, faces
    path.write_bytes("\n".join(header).encode() + np.c_[positions, normals].astype("<f4").tobytes() + records.tobytes())


def write_glb(path: Path, positions: Array, normals: Array, faces: Array) -> None:
    material = {"pbrMetallicRoughness": {"baseColorFactor": [*MATERIAL["Kd"], 1], "metallicFactor": 0}}
    glb.write_glb(path, {"POSITION": positions, "NORMAL": normals}, faces, material, [])


def write_3mf(path: Path, positions: Array, normals: Array, faces: Array) -> None:
    core, package = "http://schemas.microsoft.com/3dmanufacturing", "http://schemas.openxmlformats.org/package/2006"
    types = '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>'
    link = f'<Relationship Target="/3D/3dmodel.model" Id="rel0" Type="{core}/2013/01/3dmodel"/>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("[Content_Types].xml", f'<Types xmlns="{package}/content-types">{types}</Types>')
        archive.writestr("_rels/.rels", f'<Relationships xmlns="{package}/relationships">{link}</Relationships>')
        with archive.open("3D/3dmodel.model", "w") as out:
            out.write(f'<model unit="millimeter" xmlns="{core}/core/2015/02">\n'.encode())
            out.write(b'<resources><object id="1" type="model"><mesh><vertices>\n')
            np.savetxt(out, positions, '     <vertex x="%.6f" y="%.6f" z="%.6f"/>')
            out.write(b"</vertices><triangles>\n")
            np.savetxt(out, faces, '     <triangle v1="%d" v2="%d" v3="%d"/>')
            out.write(b'</triangles></mesh></object></resources><build><item objectid="1"/></build></model>\n')


def shuffled(positions: Array, normals: Array, faces: Array) -> tuple[Array, Array, Array]:
    rng = np.random.default_rng(1)
    order = rng.permutation(len(positions))
    return positions[order], normals[order], rng.permutation(np.argsort(order)[faces])


def boxed(positions: Array, normals: Array, faces: Array) -> tuple[Array, Array, Array]:
    for axis in range(3):
        for sign in (1, -1):
            out, u, v = sign * np.eye(3)[axis], sign * np.eye(3)[(axis + 1) % 3], np.eye(3)[(axis + 2) % 3]
            faces = np.r_[faces, len(positions) + np.array([[0, 1, 2], [0, 2, 3]])]
            positions = np.r_[positions, 3.8 * np.array([out - u - v, out + u - v, out + u + v, out - u + v])]
            normals = np.r_[normals, [out] * 4]
    return positions, normals, faces


def points(positions: Array, normals: Array, faces: Array) -> tuple[Array, Array, Array]:
    return positions, normals, faces[:0]


def write(path: Path, triangles: int, variant: str) -> None:
    """`variant` is empty, or: in random order as a scan is, shut in a cube, or without its faces."""
    mesh = knot(triangles)
    if variant:
        mesh = {"shuffled": shuffled, "boxed": boxed, "points": points}[variant](*mesh)
    writers = {".obj": write_obj, ".stl": write_stl, ".ply": write_ply, ".glb": write_glb, ".3mf": write_3mf}
    writers[path.suffix](path, *mesh)
