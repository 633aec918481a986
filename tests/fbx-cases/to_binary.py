"""Writes NAME-binary.fbx beside each NAME.fbx here. It knows only as much of the text form as those files use."""

import base64
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

END_OF_CHILDREN = bytes(13)


def array(name: str, words: list[str]) -> bytes:
    kind, code = ("l", "q") if name == "KeyTime" else ("i", "i") if re.search("Index|Flags|Count", name) else ("d", "d")
    numbers = [float(word) if kind == "d" else int(word) for word in words]
    packed = zlib.compress(struct.pack(f"<{len(numbers)}{code}", *numbers))
    return kind.encode() + struct.pack("<III", len(numbers), 1, len(packed)) + packed


def value(name: str, word: str) -> bytes:
    if not word.startswith('"'):
        return b"D" + struct.pack("<d", float(word)) if "." in word else b"L" + struct.pack("<q", int(word))
    if name == "Content":
        kind, data = b"R", base64.b64decode(word[1:-1])
    else:
        kind, data = b"S", "\0\1".join(reversed(word[1:-1].split("::"))).encode()
    return kind + struct.pack("<I", len(data)) + data


def records(lines: Iterator[str], start: int) -> bytes:
    """The records up to the next closing brace. Each says where in the file it ends."""
    written = b""
    while (line := next(lines, "}")) != "}":
        name, rest = line.split(":", 1)
        words = re.findall(r'"[^"]*"|[-\d.]+', rest)
        values = [array(name, words[1:])] if "*" in rest else [value(name, word) for word in words]
        body = name.encode() + b"".join(values)
        if line.endswith("{"):
            body += records(lines, start + len(written) + 13 + len(body))
        end = start + len(written) + 13 + len(body)
        written += struct.pack("<IIIB", end, len(values), sum(map(len, values)), len(name)) + body
    return written + END_OF_CHILDREN


if __name__ == "__main__":
    header = b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", 7400)
    for path in Path(__file__).parent.glob("*.fbx"):
        if not path.stem.endswith("-binary"):
            lines = (line.strip() for line in path.read_text().splitlines() if line.strip()[:1] not in ("", ";"))
            path.with_stem(f"{path.stem}-binary").write_bytes(header + records(lines, len(header)))
