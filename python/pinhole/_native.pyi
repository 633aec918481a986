"""The types of what `src/python` defines."""

from typing import TypedDict, final, type_check_only

from ._arrays import Arrays, Pixels

__all__ = [
    "VERSION",
    "Scene",
    "after_fork_in_child",
    "after_fork_in_parent",
    "before_fork",
    "check_golden",
    "encode_png",
    "keywords",
    "render",
    "run_program",
    "save_png",
    "trace",
]

VERSION: str

@type_check_only
class Keyword(TypedDict):
    name: str
    is_for_loading: bool
    takes_value: bool
    is_repeatable: bool
    choices: list[str]

@type_check_only
class Drawn(TypedDict):
    size: list[int]
    color: bytearray
    depth: bytearray | None
    normal: bytearray | None
    face: bytearray | None
    object: bytearray | None
    intrinsics: list[list[float]] | None
    extrinsics: list[list[list[float]]]

@final
class Scene:
    @staticmethod
    def open(files: list[str], flags: list[str]) -> Scene: ...
    @staticmethod
    def from_bytes(name: str, data: bytes, flags: list[str]) -> Scene: ...
    @staticmethod
    def from_arrays(arrays: Arrays) -> Scene: ...
    @staticmethod
    def combine(parts: list[tuple[str, Scene, list[list[float]]]]) -> Scene: ...
    def warnings(self) -> list[str]: ...
    def sources(self) -> list[str]: ...
    def objects(self) -> list[str]: ...
    def triangles(self) -> int: ...
    def bounds(self) -> list[list[float]]: ...

def keywords() -> list[Keyword]: ...
def render(scene: Scene, flags: list[str], as_sheet: bool) -> tuple[list[Drawn], list[str]]: ...
def trace(scene: Scene, pixel: tuple[int, int], flags: list[str]) -> tuple[str, str, list[str]]: ...
def encode_png(pixels: Pixels) -> bytes: ...
def save_png(pixels: Pixels, path: str) -> None: ...
def check_golden(pixels: Pixels, path: str, tolerance: int, max_differing: int, update: bool) -> tuple[bool, str]: ...
def run_program(launcher: list[str], arguments: list[str]) -> int: ...
def before_fork() -> None: ...
def after_fork_in_parent() -> None: ...
def after_fork_in_child() -> None: ...
