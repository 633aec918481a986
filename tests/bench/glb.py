"""Writes one mesh, with one material, as binary glTF."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FLOAT, UNSIGNED_INT = 5126, 5125


def write_glb(
    path: Path, attributes: dict[str, NDArray[Any]], faces: NDArray[Any], material: dict[str, Any], pngs: list[bytes]
) -> None:
    """The material's textures are the PNGs, by their numbers."""
    arrays = [values.astype("<f4") for values in attributes.values()]
    views = [array.tobytes() for array in arrays] + [faces.astype("<u4").tobytes(), *pngs]
    padded = [view + bytes(-len(view) % 4) for view in views]
    starts = np.cumsum([0] + [len(view) for view in padded]).tolist()
    accessors = [
        {"componentType": FLOAT, "type": f"VEC{array.shape[1]}", "count": len(array)}
        | {"min": array.min(0).tolist(), "max": array.max(0).tolist()}
        for array in arrays
    ]
    accessors.append({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": faces.size})
    primitive = {"attributes": {name: n for n, name in enumerate(attributes)}, "indices": len(arrays), "material": 0}
    document: dict[str, Any] = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [primitive]}],
        "materials": [material],
        "accessors": [{"bufferView": n, **accessor} for n, accessor in enumerate(accessors)],
        "bufferViews": [{"buffer": 0, "byteOffset": at, "byteLength": len(view)} for at, view in zip(starts, views)],
        "buffers": [{"byteLength": starts[-1]}],
    }
    if pngs:
        document["images"] = [{"bufferView": len(accessors) + n, "mimeType": "image/png"} for n in range(len(pngs))]
        document["textures"] = [{"source": n} for n in range(len(pngs))]
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", starts[-1], b"BIN") + b"".join(padded)
    path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
