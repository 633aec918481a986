#!/usr/bin/env python3
"""Write the glTF files in this folder. Needs `pip install numpy pillow DracoPy meshopt`.

The compressed ones come from Draco's and meshoptimizer's own encoders, so they do not depend on the decoders they test.
"""

import base64
import io
import json
import struct
from collections.abc import Callable
from math import pi, sqrt
from pathlib import Path
from typing import Any
from urllib.parse import quote

import DracoPy
import meshopt
import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

Json = dict[str, Any]
HERE = Path(__file__).parent
COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125, "float32": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
NEAREST, CLAMP, MIRROR = 9728, 33071, 33648

RED, GREEN, BLUE, YELLOW = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0)
FLAG = [[RED, GREEN], [BLUE, YELLOW]]
# Anticlockwise from the bottom left.
CORNERS = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], "float32")
UVS = np.array([[0, 1], [1, 1], [1, 0], [0, 0]], "float32")
NORMALS = np.array([[0, 0, 1]] * 4, "float32")
INDICES = np.array([0, 1, 2, 0, 2, 3], "uint16")
QUARTER_TURN: list[float] = [0, 0, sqrt(0.5), sqrt(0.5)]


def encoded(texels: ArrayLike, kind: str = "png") -> bytes:
    out = io.BytesIO()
    Image.fromarray(np.array(texels, "uint8")).save(out, kind, lossless=True)
    return out.getvalue()


def data_uri(data: bytes, kind: str = "application/octet-stream") -> str:
    return f"data:{kind};base64,{base64.b64encode(data).decode()}"


def typed(values: ArrayLike) -> np.ndarray:
    """Lists become floats; arrays keep their type."""
    return values if isinstance(values, np.ndarray) else np.array(values, "float32")


class File:
    """One node that holds one mesh of one primitive, whose material shows the flag. A case fills in the geometry."""

    def __init__(self) -> None:
        self.data = b""
        self.attributes: Json = {}
        self.primitive: Json = {"attributes": self.attributes, "material": 0}
        self.mesh: Json = {"primitives": [self.primitive]}
        self.node: Json = {"name": "flag", "mesh": 0}
        self.color_map: Json = {"index": 0}
        self.material: Json = {"pbrMetallicRoughness": {"baseColorTexture": self.color_map, "metallicFactor": 0}}
        self.json: Json = {"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [self.node]}
        self.json |= {"meshes": [self.mesh], "materials": [self.material], "samplers": [{"magFilter": NEAREST}]}
        self.texture(FLAG)

    def add(self, kind: str, entry: Any) -> int:
        self.json.setdefault(kind, []).append(entry)
        return len(self.json[kind]) - 1

    def extend(self, holder: Json | None, name: str, value: Json | None = None, is_required: bool = False) -> None:
        if holder is not None:
            holder.setdefault("extensions", {})[name] = value or {}
        for kind in ["extensionsUsed"] + ["extensionsRequired"] * is_required:
            if name not in self.json.get(kind, []):
                self.add(kind, name)

    def texture(self, texels: ArrayLike) -> Json:
        image = self.add("images", {"uri": data_uri(encoded(texels), "image/png")})
        return {"index": self.add("textures", {"source": image, "sampler": 0})}

    def stretch(self, data: bytes) -> Json:
        place = {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)}
        self.data += data + bytes(-len(data) % 4)
        return place

    def view(self, data: bytes, **more: Any) -> int:
        return self.add("bufferViews", self.stretch(data) | more)

    def describe(self, values: np.ndarray, **more: Any) -> int:
        """An accessor for the values, which does not store them."""
        rows = values.reshape(len(values), -1)
        entry = {"componentType": COMPONENTS[values.dtype.name], "type": SHAPES[rows.shape[1]], "count": len(rows)}
        return self.add("accessors", entry | {"min": rows.min(0).tolist(), "max": rows.max(0).tolist()} | more)

    def accessor(self, values: ArrayLike, **more: Any) -> int:
        return self.describe(typed(values), bufferView=self.view(typed(values).tobytes()), **more)

    def padded(self, values: np.ndarray, **more: Any) -> int:
        """Each vertex must start at a multiple of four bytes."""
        wide = np.pad(values, ((0, 0), (0, 4 - values.shape[1])))
        return self.describe(values, bufferView=self.view(wide.tobytes(), byteStride=wide[0].nbytes), **more)

    def sparse(self, places: list[int], values: ArrayLike) -> Json:
        indices = {"bufferView": self.view(bytes(places)), "componentType": COMPONENTS["uint8"]}
        return {"count": len(places), "indices": indices, "values": {"bufferView": self.view(typed(values).tobytes())}}

    def square(self, indices: np.ndarray | None = INDICES, **attributes: ArrayLike) -> None:
        for name, values in ({"POSITION": CORNERS, "TEXCOORD_0": UVS} | attributes).items():
            self.attributes[name] = self.accessor(values)
        if indices is not None:
            self.primitive["indices"] = self.accessor(indices)

    def animate(self, name: str, node: int, path: str, times: ArrayLike, output: int, kind: str = "LINEAR") -> None:
        sampler = {"input": self.accessor(times), "output": output, "interpolation": kind}
        channel = {"sampler": 0, "target": {"node": node, "path": path}}
        self.add("animations", {"name": name, "samplers": [sampler], "channels": [channel]})

    def write(self, name: str) -> None:
        buffer: Json = {"byteLength": len(self.data)}
        self.json["buffers"] = [buffer] + self.json.get("buffers", [])
        if name.endswith(".glb"):
            text = json.dumps(self.json, separators=(",", ":")).encode()
            text += b" " * (-len(text) % 4)
            chunks = struct.pack("<I4s", len(text), b"JSON") + text
            chunks += struct.pack("<I4s", len(self.data), b"BIN") + self.data
            (HERE / name).write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
            return
        buffer["uri"] = beside("flag data.bin", self.data) if name == "external.gltf" else data_uri(self.data)
        lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in self.json.items()]
        (HERE / name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def beside(name: str, data: bytes) -> str:
    (HERE / name).write_bytes(data)
    return quote(name)


def case(name: str) -> Callable[[Callable[[File], None]], None]:
    def write(fill: Callable[[File], None]) -> None:
        file = File()
        fill(file)
        file.write(name)

    return write


@case("plain.gltf")
def plain(file: File) -> None:
    file.square(NORMAL=NORMALS)


@case("external.gltf")
def external(file: File) -> None:
    file.square()
    file.json["images"] = [{"uri": beside("flag.png", encoded(FLAG))}]


@case("binary.glb")
def binary(file: File) -> None:
    file.square(INDICES.astype("uint32"))
    file.json["images"] = [{"bufferView": file.view(encoded(FLAG)), "mimeType": "image/png"}]


@case("interleaved.gltf")
def interleaved(file: File) -> None:
    view = file.view(np.c_[UVS, CORNERS].tobytes(), byteStride=20)
    file.attributes["TEXCOORD_0"] = file.describe(UVS, bufferView=view)
    file.attributes["POSITION"] = file.describe(CORNERS, bufferView=view, byteOffset=8)
    file.primitive["indices"] = file.accessor(INDICES.astype("uint8"))


@case("sparse.gltf")
def sparse(file: File) -> None:
    """The positions replace two stored ones, and the uvs three zeros."""
    view = file.view((CORNERS * np.array([[1], [0], [1], [5]], "float32")).tobytes())
    file.attributes["POSITION"] = file.describe(CORNERS, bufferView=view, sparse=file.sparse([1, 3], CORNERS[1::2]))
    file.attributes["TEXCOORD_0"] = file.describe(UVS, sparse=file.sparse([0, 1, 2], UVS[:3]))
    file.primitive["indices"] = file.accessor(INDICES)


@case("shared-vertices.gltf")
def shared_vertices(file: File) -> None:
    """Two primitives each take three vertices of a longer list, whose first is far away and unused."""
    file.square(INDICES[:3] + 1, POSITION=[[9, 9, 9], *CORNERS], TEXCOORD_0=[[0, 0], *UVS])
    file.mesh["primitives"].append(file.primitive | {"indices": file.accessor(INDICES[3:] + 1)})


@case("unindexed.gltf")
def unindexed(file: File) -> None:
    file.square(None, POSITION=CORNERS[INDICES], TEXCOORD_0=UVS[INDICES])


@case("strip.gltf")
def strip(file: File) -> None:
    file.square(np.array([0, 1, 3, 2], "uint16"))
    file.primitive["mode"] = 5


@case("fan.gltf")
def fan(file: File) -> None:
    file.square(None)
    file.primitive["mode"] = 6


@case("quantized.gltf")
def quantized(file: File) -> None:
    file.attributes["POSITION"] = file.padded((CORNERS * 512 + 1024).astype("uint16"))
    file.attributes["NORMAL"] = file.padded((NORMALS * 127).astype("int8"), normalized=True)
    file.attributes["TEXCOORD_0"] = file.accessor((UVS * 65535).astype("uint16"), normalized=True)
    file.primitive["indices"] = file.accessor(INDICES)
    file.node |= {"scale": [1 / 512] * 3, "translation": [-2] * 3}
    file.extend(None, "KHR_mesh_quantization", is_required=True)


def compress(file: File, extension: str, rows: np.ndarray, mode: str = "ATTRIBUTES", **more: str) -> int:
    """A view that meshopt compressed, whose place in the fallback buffer holds nothing."""
    if "buffers" not in file.json:
        file.add("buffers", {"byteLength": 0})
        file.extend(file.json["buffers"][0], extension, {"fallback": True}, is_required=True)
        file.extend(None, "KHR_mesh_quantization", is_required=True)
    fallback, stride = file.json["buffers"][0], rows[0].nbytes
    view = {"buffer": 1, "byteOffset": fallback["byteLength"], "byteLength": rows.nbytes}
    view |= {"byteStride": stride} if mode == "ATTRIBUTES" else {}
    fallback["byteLength"] += rows.nbytes
    stream = file.stretch(meshopt.encode_gltf_buffer(rows, mode, version=int(extension.startswith("KHR"))))
    file.extend(view, extension, stream | {"byteStride": stride, "count": len(rows), "mode": mode} | more)
    return file.add("bufferViews", view)


@case("meshopt.gltf")
def meshopt_ext(file: File) -> None:
    name = "EXT_meshopt_compression"
    view = compress(file, name, meshopt.encode_filter_exp(CORNERS, 12), filter="EXPONENTIAL")
    file.attributes["POSITION"] = file.describe(CORNERS, bufferView=view)
    normals = meshopt.encode_filter_oct(np.c_[NORMALS, np.ones(4, "float32")], 4, 8)
    view = compress(file, name, normals, filter="OCTAHEDRAL")
    file.attributes["NORMAL"] = file.describe((NORMALS * 127).astype("int8"), bufferView=view, normalized=True)
    file.attributes["TEXCOORD_0"] = file.describe(UVS, bufferView=compress(file, name, UVS))
    file.primitive["indices"] = file.describe(INDICES, bufferView=compress(file, name, INDICES, "TRIANGLES"))
    turns = np.array([[0, 0, 0, 1], QUARTER_TURN], "float32")
    view = compress(file, name, meshopt.encode_filter_quat(turns, 8, 16), filter="QUATERNION")
    del file.json["bufferViews"][view]["byteStride"]
    output = file.describe((turns * 32767).round().astype("int16"), bufferView=view, normalized=True)
    file.animate("turn", 0, "rotation", [0, 1], output)


@case("meshopt-colours.glb")
def meshopt_khr(file: File) -> None:
    """Red vertices, which leave the flag's red and yellow red, and the rest black."""
    name, colors = "KHR_meshopt_compression", np.array([[1, 0, 0, 1]] * 4, "float32")
    file.square(None)
    view = compress(file, name, meshopt.encode_filter_color(colors, 8, 16), filter="COLOR")
    file.attributes["COLOR_0"] = file.describe((colors * 65535).astype("uint16"), bufferView=view, normalized=True)
    file.primitive["indices"] = file.describe(INDICES, bufferView=compress(file, name, INDICES, "INDICES"))


@case("draco.gltf")
def draco(file: File) -> None:
    stream = DracoPy.encode(
        CORNERS, INDICES.reshape(2, 3), compression_level=7, tex_coord=UVS.astype(float), normals=NORMALS.astype(float)
    )
    kinds = {0: ("POSITION", CORNERS), 1: ("NORMAL", NORMALS), 3: ("TEXCOORD_0", UVS)}
    ids = {}
    for attribute in DracoPy.decode(stream).attributes:
        name, values = kinds[attribute["attribute_type"]]
        file.attributes[name], ids[name] = file.describe(values), attribute["unique_id"]
    file.primitive["indices"] = file.describe(INDICES)
    extension = {"bufferView": file.view(stream), "attributes": ids}
    file.extend(file.primitive, "KHR_draco_mesh_compression", extension, is_required=True)


@case("webp.gltf")
def webp(file: File) -> None:
    file.square()
    file.json |= {"images": [{"uri": data_uri(encoded(FLAG, "webp"), "image/webp")}], "textures": [{"sampler": 0}]}
    file.extend(file.json["textures"][0], "EXT_texture_webp", {"source": 0}, is_required=True)


@case("uv-sets.gltf")
def uv_sets(file: File) -> None:
    """The colour uses the third set, which is mirrored, and the emission the second, which is upside down."""
    file.square(TEXCOORD_1=UVS[::-1].copy(), TEXCOORD_2=UVS[[1, 0, 3, 2]])
    file.color_map["texCoord"] = 2
    file.material |= {"emissiveTexture": {"index": 0, "texCoord": 1}, "emissiveFactor": [0.25] * 3}
    file.extend(file.material, "KHR_materials_emissive_strength", {"emissiveStrength": 4})


@case("wrap.gltf")
def wrap(file: File) -> None:
    file.square(TEXCOORD_0=2 * UVS)
    file.json["samplers"][0] |= {"wrapS": MIRROR, "wrapT": CLAMP}


@case("texture-transform.gltf")
def texture_transform(file: File) -> None:
    file.square()
    file.extend(file.color_map, "KHR_texture_transform", {"offset": [0, 1], "rotation": pi / 2, "scale": [0.5, 1]})


@case("alpha.gltf")
def alpha(file: File) -> None:
    file.square()
    texels = [[(*RED, 255), (*GREEN, 160)], [(*BLUE, 96), (*YELLOW, 0)]]
    file.json["images"] = [{"uri": data_uri(encoded(texels), "image/png")}]
    file.material["alphaMode"] = "MASK"


@case("vertex-colours.gltf")
def vertex_colours(file: File) -> None:
    """A quarter each: colours as floats, none, as bytes and as shorts."""
    del file.material["pbrMetallicRoughness"]["baseColorTexture"]
    file.mesh["primitives"], indices = [], file.accessor(INDICES)
    quarters = {(-1, 1): ([0.2, 0, 0], "float32"), (1, 1): None}
    quarters |= {(-1, -1): ([0, 0, 255, 255], "uint8"), (1, -1): ([65535, 65535, 0, 65535], "uint16")}
    for (x, y), color in quarters.items():
        attributes = {"POSITION": file.accessor((CORNERS + np.array([x, y, 0], "float32")) / 2)}
        if color:
            attributes["COLOR_0"] = file.accessor(np.array([color[0]] * 4, color[1]), normalized=color[1] != "float32")
        file.mesh["primitives"].append({"attributes": attributes, "indices": indices, "material": 0})


@case("maps.gltf")
def maps(file: File) -> None:
    """Grey, with normals that lean right in the top row and up in the bottom row."""
    file.square(NORMAL=NORMALS, TANGENT=[[1, 0, 0, 1]] * 4)
    file.material["normalTexture"] = file.texture([[(218, 128, 218)], [(128, 218, 218)]])
    packed = file.texture([[(51, 153, 204)]])
    file.material["pbrMetallicRoughness"] = {"baseColorFactor": [0.5, 0.5, 0.5, 1], "metallicRoughnessTexture": packed}
    file.material["occlusionTexture"] = packed


@case("specular-glossiness.gltf")
def specular_glossiness(file: File) -> None:
    """A metal: no diffuse colour, and the flag as its specular one."""
    file.square()
    del file.material["pbrMetallicRoughness"]
    terms = {"diffuseFactor": [0, 0, 0, 1], "glossinessFactor": 0.4, "specularGlossinessTexture": {"index": 0}}
    file.extend(file.material, "KHR_materials_pbrSpecularGlossiness", terms, is_required=True)


@case("hierarchy.gltf")
def hierarchy(file: File) -> None:
    """A half-size flag at top left, and one turned a quarter at bottom right. The first scene is not the default."""
    file.square()
    half = [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1]
    file.json["nodes"] = [
        {"name": "pair", "matrix": half, "children": [1, 2]},
        {"name": "upright", "mesh": 0, "translation": [-1, 1, 0]},
        {"mesh": 0, "translation": [1, -1, 0], "rotation": QUARTER_TURN},
        {"name": "elsewhere", "mesh": 0},
    ]
    file.json |= {"scene": 1, "scenes": [{"nodes": [3]}, {"nodes": [0]}]}


@case("gpu-instancing.gltf")
def gpu_instancing(file: File) -> None:
    """The picture of hierarchy.gltf."""
    file.square()
    copies: Json = {"TRANSLATION": [[-2, 2, 0], [2, -2, 0]], "ROTATION": [[0, 0, 0, 1], QUARTER_TURN]}
    copies["SCALE"] = [[2] * 3] * 2
    attributes = {name: file.accessor(values) for name, values in copies.items()}
    file.node["scale"] = [0.25] * 3
    file.extend(file.node, "EXT_mesh_gpu_instancing", {"attributes": attributes})


@case("animations.gltf")
def animations(file: File) -> None:
    file.square()
    there = file.accessor([[0, 0, 0], [4, 0, 0], [4, 8, 0]])
    file.animate("slide", 0, "translation", [1, 2, 4], there)
    file.animate("jump", 0, "translation", [1, 2, 4], there, "STEP")
    spline = [[9, 9, 9], [0, 0, 0], [0, 4, 0], [0, 0, 2], [8, 0, 0], [9, 9, 9]]
    file.animate("swoop", 0, "translation", [0, 2], file.accessor(spline), "CUBICSPLINE")
    # The second key has the sign that would go the long way round.
    file.animate("turn", 0, "rotation", [0, 3], file.accessor([[0.0, 0, 0, 1], [-q for q in QUARTER_TURN]]))
    file.animate("grow", 0, "scale", [0, 1], file.accessor([[1, 1, 1], [3, 5, 1]]))


@case("skin.gltf")
def skin(file: File) -> None:
    """The bottom follows the hip. The top is shared, through a second set of weights, with the neck, which leans."""
    joints = np.array([[0] * 4] * 4, "uint8")
    weights = [[1, 0, 0, 0]] * 2 + [[0.5, 0, 0, 0]] * 2
    more_weights = [[0] * 4] * 2 + [[0.5, 0, 0, 0]] * 2
    more_joints = np.array([[0] * 4] * 2 + [[1, 0, 0, 0]] * 2, "uint8")
    file.square(NORMAL=NORMALS, JOINTS_0=joints, WEIGHTS_0=weights, JOINTS_1=more_joints, WEIGHTS_1=more_weights)
    file.node |= {"skin": 0, "translation": [50, 0, 0]}
    file.add("nodes", {"name": "hip", "translation": [0, -1, 0], "children": [2]})
    file.add("nodes", {"name": "neck", "translation": [0, 2, 0]})
    file.json["scenes"][0]["nodes"].append(1)
    inverses = [[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, y, 0, 1] for y in (1, -1)]
    file.add("skins", {"joints": [1, 2], "inverseBindMatrices": file.accessor(inverses)})
    file.animate("lean", 2, "translation", [0, 1], file.accessor([[0, 2, 0], [4, 2, 0]]))
    file.animate("bow", 1, "rotation", [0, 1], file.accessor([[0.0, 0, 0, 1], [sqrt(0.5), 0, 0, sqrt(0.5)]]))


@case("morph.gltf")
def morph(file: File) -> None:
    """Stored half as wide as the flag, which its own weights make up for. It has no normals."""
    file.square(POSITION=CORNERS * np.array([0.5, 1, 1], "float32"))
    widen = {"POSITION": file.accessor(CORNERS * np.array([1, 0, 0], "float32"))}
    lifted = np.array([[0, 0, 0], [0, 0, 2], [0, 0, 0], [0, 0, 0]], "float32")
    fold = {"POSITION": file.describe(lifted, sparse=file.sparse([1], lifted[1:2]))}
    file.primitive["targets"] = [widen, fold, {"TEXCOORD_0": file.accessor([[0, 0.5]] * 4)}]
    file.mesh["weights"] = [0.5, 0, 0]
    file.animate("fold", 0, "weights", [0, 1], file.accessor([0.5, 0, 0, 0.5, 1, 0]))
