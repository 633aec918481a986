"""Prints the tables of docs/performance.md.

A round runs every command of every row, so all meet the same machine. A command that is in several rows has one figure.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import barrel
import knot
import numpy as np
from peers import FRAMES, Camera
from PIL import Image

Command = tuple[str | Path, ...]

DENSE, LIGHT = 1_000_000, 5_000
# pinhole's own commands are quick, so each round takes the median of this many runs of them.
OWN_RUNS = 3
KNOT_LIGHTING = "--light=1,2,3", "--background=333333"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("pinhole", help="the program to time")
parser.add_argument("folder", type=Path, help="where the models are written")
parser.add_argument("word", nargs="?", default="", help="only the rows that have it in their name")
parser.add_argument("--model", type=Path, action="append", default=[], help="adds rows for a textured model; y is up")
parser.add_argument("--rounds", type=int, default=5)
ARGS = parser.parse_args()


class Row(NamedTuple):
    name: str
    first: Command
    second: Command
    # A row that has pictures times whole processes, each of which writes one. The others time frames.
    pictures: tuple[Path, Path] | None = None


def knot_file(triangles: int, variant: str = "", suffix: str = "obj") -> Path:
    path: Path = ARGS.folder / f"knot-{triangles}{variant}.{suffix}"
    if not path.exists():
        knot.write(path, triangles, variant)
    return path


def peer(*arguments: object) -> Command:
    return sys.executable, Path(__file__).with_name("peers.py"), *map(str, arguments)


def flags(camera: Camera) -> tuple[str, ...]:
    eye, target = (",".join(map(str, point)) for point in (camera.eye, camera.target))
    width, height = camera.size
    return f"--size={width}x{height}", f"--eye={eye}", f"--target={target}", f"--fov={camera.fov}", "--up=y"


def bench(file: Path, *more: str, backend: str = "cpu") -> Command:
    return ARGS.pinhole, "bench", file, f"--backend={backend}", f"--frames={FRAMES}", "--json", *more


def file_row(name: str, file: Path, camera: Camera, *more: str) -> Row:
    ours, theirs = (ARGS.folder / f"{file.name}.{program}.png" for program in ("pinhole", "f3d"))
    render = ARGS.pinhole, "render", file, "-o", ours, *flags(camera), *more
    return Row(
        f"File to PNG, {name}, beside F3D", render, peer("f3d", file, json.dumps(camera), theirs), (ours, theirs)
    )


def textured_rows(file: Path) -> list[Row]:
    facts = json.loads(subprocess.check_output([ARGS.pinhole, "info", file, "--json", "--matrices"]))
    centre = np.mean([facts["bounds"]["min"], facts["bounds"]["max"]], 0).tolist()
    whole = Camera((1280, 800), facts["camera"]["eye"], centre, 30)
    rows = []
    for name, camera in [("whole", whole), ("close up", whole._replace(fov=10))]:
        ours, theirs = bench(file, *flags(camera), "--samples=1"), peer("pyrender", file, json.dumps(camera))
        rows.append(Row(f"CPU frame, {file.stem}, {name}, beside pyrender", ours, theirs))
    ours, theirs = bench(file, *flags(whole), "--samples=1", "--look=studio"), peer("pyrender", file, json.dumps(whole))
    rows.append(Row(f"CPU frame, {file.stem}, whole, studio look, beside pyrender", ours, theirs))
    return [*rows, file_row(file.stem, file, whole)]


def knot_frame(file: Path, samples: int = 1, backend: str = "cpu") -> Command:
    return bench(file, *flags(Camera()), *KNOT_LIGHTING, f"--samples={samples}", backend=backend)


def knot_rows() -> list[Row]:
    rows = []
    for name, triangles, samples in [("1M triangles", DENSE, 1), ("1M, 4 samples", DENSE, 4), ("5,000", LIGHT, 1)]:
        ours, theirs = knot_frame(knot_file(triangles), samples), peer("llvmpipe", triangles, samples)
        rows.append(Row(f"CPU frame, {name}, beside llvmpipe", ours, theirs))
    ours, theirs = knot_frame(knot_file(DENSE), backend="gpu"), peer("f3d", knot_file(DENSE), json.dumps(Camera()))
    rows.append(Row("GPU frame, 1M, beside F3D", ours, theirs))
    files = [(f"1M {suffix.upper()}", knot_file(DENSE, "", suffix)) for suffix in ("obj", "stl", "ply", "glb", "3mf")]
    files.append(("5,000 OBJ", knot_file(LIGHT)))
    return rows + [file_row(name, file, Camera(), *KNOT_LIGHTING, "--samples=1") for name, file in files]


def own_rows() -> list[Row]:
    dense, light = knot_file(DENSE), knot_file(LIGHT)
    boxed = knot_frame(knot_file(DENSE, "boxed")), knot_frame(knot_file(LIGHT, "boxed"))
    return [
        Row("1M in random order, and in order", knot_frame(knot_file(DENSE, "shuffled")), knot_frame(dense)),
        Row("1M shut in a box, and 5,000", *boxed),
        Row("Defaults: 1M triangles, and 1M points", bench(dense), bench(knot_file(2 * DENSE, "points"))),
        Row("Defaults: 1M under Phong, and Gouraud", bench(dense), bench(dense, "--shading=gouraud")),
        Row("Defaults: 5,000 under Phong, and Gouraud", bench(light), bench(light, "--shading=gouraud")),
        Row("Defaults: 1M, and with `--edges`", bench(dense), bench(dense, "--edges")),
        Row("Defaults: 5,000, and with `--edges`", bench(light), bench(light, "--edges")),
    ]


def measure(command: Command, is_whole_process: bool) -> list[float]:
    """Seconds and peak MiB for a whole process, and otherwise the milliseconds of a frame."""
    if not is_whole_process:
        return [json.loads(subprocess.check_output(command))["frame_ms"]["median"]]
    start = time.perf_counter()
    run = subprocess.run(["time", "-f%M", *command], check=True, capture_output=True)
    return [time.perf_counter() - start, int(run.stderr.split()[-1]) / 1024]


def check_same_silhouette(*paths: Path) -> None:
    """A time counts only if the same thing was drawn."""
    pictures = (np.asarray(Image.open(path).convert("RGB")) for path in paths)
    ours, theirs = ((picture != picture[:, :1]).any(-1) for picture in pictures)
    if np.sum(ours & theirs) <= 0.95 * np.sum(ours | theirs):
        sys.exit(f"the pictures do not show the same thing: {paths}")


def figure(values: knot.Array) -> str:
    return np.format_float_positional(np.median(values), precision=3, fractional=False, trim="-")


def print_row(row: Row, results: dict[Command, list[knot.Array]]) -> None:
    """The medians over the rounds, then the second's over the first's, with the range of the rounds' own ratios."""
    first, second = np.transpose(results[row.first]), np.transpose(results[row.second])
    units = ["s", "MiB"] if row.pictures else ["ms"]
    cells = [", ".join(f"{figure(values)} {unit}" for values, unit in zip(side, units)) for side in (first, second)]
    ratios = [f"{np.median(b) / np.median(a):.2f}× ({min(b / a):.2f}–{max(b / a):.2f})" for a, b in zip(first, second)]
    print("|", " | ".join([row.name, *cells, "; ".join(ratios)]), "|")


def main() -> None:
    ARGS.folder.mkdir(parents=True, exist_ok=True)
    own_model = ARGS.folder / "own-barrel.glb"
    if not own_model.exists():
        barrel.write(own_model)
    print(json.loads(subprocess.check_output(bench(own_model)))["adapter"])
    tables = [
        (
            "Textured | pinhole | Peer | Ratio",
            [row for file in [own_model, *ARGS.model] for row in textured_rows(file)],
        ),
        ("Knot | pinhole | Peer | Ratio", knot_rows()),
        ("CPU frame | First | Second | Second over first", own_rows()),
    ]
    tables = [(head, [row for row in rows if ARGS.word in row.name]) for head, rows in tables]

    commands = {
        command: bool(row.pictures) for _, rows in tables for row in rows for command in (row.first, row.second)
    }
    results: dict[Command, list[knot.Array]] = {command: [] for command in commands}
    for number in range(ARGS.rounds):
        print(f"round {number + 1} of {ARGS.rounds}", file=sys.stderr)
        for command, is_whole_process in commands.items():
            runs = OWN_RUNS if command[0] == ARGS.pinhole else 1
            results[command].append(np.median([measure(command, is_whole_process) for _ in range(runs)], 0))

    for head, rows in tables:
        print(f"\n| {head} |\n|---|---|---|---|")
        for row in rows:
            if row.pictures:
                check_same_silhouette(*row.pictures)
            print_row(row, results)


if __name__ == "__main__":
    main()
