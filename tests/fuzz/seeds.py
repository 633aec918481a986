"""Sorts small files, and the compressed streams in glTF ones, into a folder of seeds for each fuzz target.

usage: seeds.py CORPUS FOLDER…
"""

import base64
import hashlib
import io
import json
import random
import struct
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

MOST_BYTES = 8192
TARGETS = {
    ".obj": "obj",
    ".stl": "stl",
    ".ply": "ply",
    ".gltf": "gltf",
    ".glb": "gltf",
    ".vrm": "gltf",
    ".3mf": "zip",
    ".fbx": "fbx",
    ".toml": "toml",
}
KTX2_SIGNATURE = b"\xabKTX 20\xbb\r\n\x1a\n"
MODES = ["ATTRIBUTES", "TRIANGLES", "INDICES"]
FILTERS = ["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"]

Seed = tuple[str, bytes]


def streams(path: Path, data: bytes) -> Iterator[Seed]:
    length = struct.unpack_from("<I", data, 12)[0] if data.startswith(b"glTF") else 0
    document = json.loads(data[20 : 20 + length] if length else data)

    def stretch(view: dict[str, Any]) -> bytes:
        uri = document["buffers"][view["buffer"]].get("uri")
        if uri is None:
            buffer = data[28 + length :]
        else:
            buffer = (
                base64.b64decode(uri.split(",")[1]) if uri.startswith("data:") else (path.parent / uri).read_bytes()
            )
        return buffer[view.get("byteOffset", 0) :][: view["byteLength"]]

    for view in document["bufferViews"]:
        for packed in view.get("extensions", {}).values():
            mode, kind = MODES.index(packed["mode"]), FILTERS.index(packed.get("filter", "NONE"))
            yield "meshopt", struct.pack("<BBBH", mode, kind, packed["byteStride"], packed["count"]) + stretch(packed)
        if "extensions" not in view:
            for target, signature in [("draco", b"DRACO"), ("ktx2", KTX2_SIGNATURE)]:
                if stretch(view).startswith(signature):
                    yield target, stretch(view)


def ktx2(vulkan_format: int, colour_model: int, level: bytes, is_zstandard: bool) -> Seed:
    """An 8×8 picture of one level. Its Zstandard frame has one block, stored as it is."""
    frame = b"\x28\xb5\x2f\xfd\x00\x00" + (len(level) << 3 | 1).to_bytes(3, "little") + level
    stored = frame if is_zstandard else level
    descriptor = struct.pack("<IIHH4B4B8B", 44, 0, 2, 40, colour_model, 1, 2, 0, 3, 3, 0, 0, 16, *[0] * 7)
    descriptor += struct.pack("<HBB12x", 0, 127, 3)
    header = struct.pack("<9I4I2Q", vulkan_format, 1, 8, 8, 0, 0, 1, 1, 2 * is_zstandard, 104, 44, 0, 0, 0, 0)
    return "ktx2", KTX2_SIGNATURE + header + struct.pack("<3Q", 148, len(stored), len(level)) + descriptor + stored


def packages(root: Path) -> Iterator[Seed]:
    """An unpacked 3MF, as a list of its parts and as an archive."""
    parts = {str(path.relative_to(root)): path.read_bytes() for path in sorted(root.rglob("*")) if path.is_file()}
    yield "3mf", b"~~".join(name.encode() + b"~~" + data for name, data in parts.items())
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    yield "zip", packed.getvalue()


def seeds(folders: list[Path]) -> Iterator[Seed]:
    for path in (path for folder in folders for path in folder.rglob("*") if path.suffix.lower() in TARGETS):
        target, data = TARGETS[path.suffix.lower()], path.read_bytes()
        # An OBJ may hold its own materials, and so they are fuzzed with it.
        library = path.with_suffix(".mtl")
        yield target, (library.read_bytes() if target == "obj" and library.exists() else b"") + data
        if target == "gltf":
            try:
                yield from streams(path, data)
            except (ValueError, LookupError, TypeError, OSError, struct.error):
                continue  # Some test files are broken on purpose.
    for model in (path for folder in folders for path in folder.rglob("3D/3dmodel.model")):
        yield from packages(model.parent.parent)
    plain_rgba, uastc = 43, 166
    for is_zstandard in (False, True):
        yield ktx2(plain_rgba, 1, random.Random(1).randbytes(256), is_zstandard)
        yield ktx2(0, uastc, random.Random(2).randbytes(64), is_zstandard)


if __name__ == "__main__":
    corpus, *sources = map(Path, sys.argv[1:])
    for name, seed in seeds(sources):
        if len(seed) <= MOST_BYTES:
            (corpus / name).mkdir(parents=True, exist_ok=True)
            (corpus / name / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
