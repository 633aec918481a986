"""Times the Python package beside pyrender on llvmpipe: a model is opened, and drawn with its depth from 24 cameras.

Each run is a new process. It is timed from after its imports, and also as a whole.
"""

import argparse
import os
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import barrel
import numpy as np
from knot import Array, unit

from pinhole import Scene, render

VIEWS, SIDE, FOV, ELEVATION = 24, 512, np.radians(40), np.radians(20)
FOCAL = SIDE / 2 / np.tan(FOV / 2)


class Job(NamedTuple):
    file: Path
    # The camera's pose in each view, as OpenGL has it: world from camera, looking down -z.
    poses: list[Array]
    # The same cameras, as OpenCV has them.
    extrinsics: list[Array]
    distance: float


class Run(NamedTuple):
    seconds: float
    last_depth: Array
    # With starting Python, and the imports.
    whole_seconds: float = 0


def orbit(file: Path) -> Job:
    low, high = Scene.open(file).bounds
    distance, poses = 1.3 * float(np.linalg.norm(high - low)), []
    for turn in np.linspace(0, 2 * np.pi, VIEWS, endpoint=False):
        back = unit(np.array([np.sin(turn), np.tan(ELEVATION), np.cos(turn)]))
        right, pose = unit(np.cross([0, 1, 0], back)), np.eye(4)
        pose[:3] = np.c_[right, np.cross(back, right), back, (low + high) / 2 + distance * back]
        poses.append(pose)
    return Job(file, poses, [np.diag([1, -1, -1, 1]) @ np.linalg.inv(pose) for pose in poses], distance)


def with_pinhole(job: Job, samples: Any = 1) -> Run:
    """With the file's own materials and the three default lights."""
    start = time.perf_counter()
    scene = Scene.open(job.file)
    intrinsics = FOCAL, FOCAL, (SIDE - 1) / 2, (SIDE - 1) / 2
    for extrinsics in job.extrinsics:
        shot = render(scene, size=SIDE, samples=samples, intrinsics=intrinsics, extrinsics=extrinsics, layers=["depth"])
    assert shot.depth is not None
    return Run(time.perf_counter() - start, shot.depth)


def with_pyrender(job: Job) -> Run:
    """With the file's own materials and three lights. On OSMesa it has one sample."""
    os.environ["PYOPENGL_PLATFORM"] = "osmesa"
    import trimesh

    # pyrender still uses this name, which NumPy 2 has dropped.
    vars(np)["infty"] = np.inf
    import pyrender

    # Opening the context is not timed, since a long job does that only once.
    renderer = pyrender.OffscreenRenderer(SIDE, SIDE)
    start = time.perf_counter()
    scene = pyrender.Scene.from_trimesh_scene(trimesh.load(job.file, force="scene"), ambient_light=[0.1] * 3)
    camera = scene.add(pyrender.PerspectiveCamera(FOV, job.distance / 4, job.distance * 2))
    for pose in job.poses[:: VIEWS // 3]:
        scene.add(pyrender.DirectionalLight(intensity=2), pose=pose)
    for pose in job.poses:
        scene.set_pose(camera, pose)
        _, depth = renderer.render(scene)
    return Run(time.perf_counter() - start, depth)


def prepare(cores: set[int]) -> None:
    """pinhole starts a thread for each core that its process may use."""
    os.sched_setaffinity(0, cores)
    warnings.simplefilter("ignore")


def alone(program: Callable[[Job], Run], job: Job) -> Run:
    start = time.perf_counter()
    with ProcessPoolExecutor(1, get_context("spawn"), prepare, (os.sched_getaffinity(0),)) as process:
        return process.submit(program, job).result()._replace(whole_seconds=time.perf_counter() - start)


def batch_seconds(jobs: list[Job], processes: int, cores: set[int]) -> float:
    """The whole time of a pool that is forked, as a data loader's is."""
    start = time.perf_counter()
    with ProcessPoolExecutor(processes, get_context("fork"), prepare, (cores,)) as workers:
        list(workers.map(with_pinhole, jobs))
    return time.perf_counter() - start


def check_same_depths(job: Job, ours: Array, theirs: Array) -> None:
    """A time counts only if the same thing was drawn."""
    if np.sum(np.abs(ours - theirs) > 1e-3 * job.distance) >= 0.05 * np.sum(ours > 0):
        sys.exit(f"the depths of {job.file} do not agree")


def ratio(slow: Array, fast: Array) -> str:
    return f"{np.median(slow) / np.median(fast):.1f}× ({min(slow / fast):.1f}–{max(slow / fast):.1f})"


def print_beside_pyrender(jobs: list[Job], rounds: int) -> None:
    print("| Model | pyrender | pinhole | Ratio | With 4 samples | Whole processes |\n|---|---|---|---|---|---|")
    programs = with_pyrender, with_pinhole, partial(with_pinhole, samples=4)
    for job in jobs:
        runs = [[alone(program, job) for program in programs] for _ in range(rounds)]
        check_same_depths(job, runs[0][1].last_depth, runs[0][0].last_depth)
        theirs, ours, smooth = np.transpose([[run.seconds for run in of_round] for of_round in runs])
        their_whole, our_whole, _ = np.transpose([[run.whole_seconds for run in of_round] for of_round in runs])
        times = f"{np.median(theirs):.2f} s | {np.median(ours):.3f} s"
        ratios = ratio(theirs, ours), ratio(theirs, smooth), ratio(their_whole, our_whole)
        print(f"| {job.file.stem} | {times} | {' | '.join(ratios)} |", flush=True)


def print_scaling(jobs: list[Job], rounds: int) -> None:
    cores = os.sched_getaffinity(0)
    ways = [(1, {min(cores)}), (1, cores), (len(cores), cores)]
    batch = jobs * 2 * len(cores)
    times = np.transpose([[batch_seconds(batch, *way) for way in ways] for _ in range(rounds)])
    print("\n| Processes | Cores | Views a second | Over one core |\n|---|---|---|---|")
    for (processes, used), seconds in zip(ways, times, strict=True):
        print(
            f"| {processes} | {len(used)} | {VIEWS * len(batch) / np.median(seconds):.0f} | {ratio(times[0], seconds)} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the benchmark's own model is written")
    parser.add_argument("--model", type=Path, action="append", help="a textured model in its place; repeatable")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", choices=["pyrender", "scaling"], help="one of the two tables")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    own_model = args.folder / "own-barrel.glb"
    if not args.model and not own_model.exists():
        args.folder.mkdir(parents=True, exist_ok=True)
        barrel.write(own_model)
    jobs = [orbit(file) for file in args.model or [own_model]]
    if args.only != "scaling":
        print_beside_pyrender(jobs, args.rounds)
    if args.only != "pyrender":
        print_scaling(jobs, args.rounds)


if __name__ == "__main__":
    main()
