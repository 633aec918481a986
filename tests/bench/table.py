"""Prints the tables of docs/performance.md. A row alternates its two contestants, so that both meet the same machine.

usage: table.py PINHOLE FOLDER [WORD]     only the rows that have WORD in their name
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import knot
import numpy as np
from peers import DISTANCE, FOV, FRAMES, HEIGHT, WIDTH
from PIL import Image

Command = list[str | Path]

PINHOLE, FOLDER, ONLY = sys.argv[1], Path(sys.argv[2]), "".join(sys.argv[3:])
DENSE, LIGHT = 1_000_000, 5_000
# Ratios near 1 need more rounds to tell from the machine's noise, and pinhole's own are quick.
PEER_ROUNDS, OWN_ROUNDS = 3, 11
VIEW = [f"--size={WIDTH}x{HEIGHT}", f"--eye=0,0,{DISTANCE}", "--target=0,0,0", f"--fov={FOV}"]
VIEW += ["--up=y", "--light=1,2,3", "--background=333333"]


def model(triangles: int, variant: str = "", suffix: str = "obj") -> Path:
    path = FOLDER / f"knot-{triangles}{variant}.{suffix}"
    if not path.exists():
        knot.write(path, triangles, variant)
    return path


def peer(*arguments: object) -> Command:
    return [sys.executable, Path(__file__).with_name("peers.py"), *map(str, arguments)]


def bench(file: Path, *flags: str, backend: str = "cpu") -> Command:
    return [PINHOLE, "bench", file, f"--backend={backend}", f"--frames={FRAMES}", "--json", *flags]


def frame_ms(command: Command) -> list[float]:
    return [json.loads(subprocess.check_output(command))["frame_ms"]["median"]]


def seconds_and_mib(command: Command) -> list[float]:
    start = time.perf_counter()
    run = subprocess.run(["time", "-f%M", *command], check=True, capture_output=True)
    return [time.perf_counter() - start, int(run.stderr.split()[-1]) / 1024]


def figure(values: list[float]) -> str:
    return np.format_float_positional(median(values), precision=3, fractional=False, trim="-")


def row(name: str, measure: Callable[[Command], list[float]], units: list[str], *contestants: Command) -> bool:
    """The medians, and those of the second's figure over the first's, with their range."""
    if ONLY not in name:
        return False
    rounds = OWN_ROUNDS if all(command[0] == PINHOLE for command in contestants) else PEER_ROUNDS
    first, second = np.array([[measure(command) for command in contestants] for _ in range(rounds)]).transpose(1, 2, 0)
    cells = [", ".join(f"{figure(values)} {unit}" for values, unit in zip(side, units)) for side in (first, second)]
    ratios = [f"{median(ratio):.2f}× ({min(ratio):.2f}–{max(ratio):.2f})" for ratio in second / first]
    print("|", " | ".join([name, *cells, "; ".join(ratios)]), "|", flush=True)
    return True


def check_same_silhouette(*paths: Path) -> None:
    """A time counts only if the same thing was drawn."""
    pictures = (np.asarray(Image.open(path).convert("RGB")) for path in paths)
    ours, theirs = ((picture != picture[:, :1]).any(-1) for picture in pictures)
    if np.sum(ours & theirs) <= 0.95 * np.sum(ours | theirs):
        sys.exit(f"the pictures do not show the same thing: {paths}")


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    one, dense = [*VIEW, "--samples=1"], model(DENSE)
    print(json.loads(subprocess.check_output(bench(model(LIGHT))))["adapter"])

    print("\n| Case | pinhole | Peer | Ratio |\n|---|---|---|---|")
    for name, triangles, samples in [("1M triangles", DENSE, 1), ("1M, 4 samples", DENSE, 4), ("5,000", LIGHT, 1)]:
        ours, theirs = bench(model(triangles), *VIEW, f"--samples={samples}"), peer("llvmpipe", triangles, samples)
        row(f"CPU frame, {name}, beside llvmpipe", frame_ms, ["ms"], ours, theirs)
    row("GPU frame, 1M, beside F3D", frame_ms, ["ms"], bench(dense, *one, backend="gpu"), peer("f3d", dense))
    files = [(f"1M {suffix.upper()}", model(DENSE, "", suffix)) for suffix in ("obj", "stl", "ply", "glb")]
    for name, file in [*files, ("5,000 OBJ", model(LIGHT))]:
        pictures = FOLDER / "pinhole.png", FOLDER / "f3d.png"
        ours, theirs = [PINHOLE, "render", file, "-o", pictures[0], *one], peer("f3d", file, pictures[1])
        if row(f"File to PNG, {name}, beside F3D", seconds_and_mib, ["s", "MiB"], ours, theirs):
            check_same_silhouette(*pictures)

    print("\n| CPU frame | First | Second | Second over first |\n|---|---|---|---|")
    for name, first, second in [
        ("1M in random order, and in order", bench(model(DENSE, "shuffled"), *one), bench(dense, *one)),
        ("1M shut in a box, and 5,000", bench(model(DENSE, "boxed"), *one), bench(model(LIGHT, "boxed"), *one)),
        ("Defaults: 1M triangles, and 1M points", bench(dense), bench(model(2 * DENSE, "points"))),
        ("Defaults: 1M under Phong, and Gouraud", bench(dense), bench(dense, "--shading=gouraud")),
        ("Defaults: 5,000 under Phong, and Gouraud", bench(model(LIGHT)), bench(model(LIGHT), "--shading=gouraud")),
        ("Defaults: 1M, and with `--edges`", bench(dense), bench(dense, "--edges")),
        ("Defaults: 5,000, and with `--edges`", bench(model(LIGHT)), bench(model(LIGHT), "--edges")),
    ]:
        row(name, frame_ms, ["ms"], first, second)


if __name__ == "__main__":
    main()
