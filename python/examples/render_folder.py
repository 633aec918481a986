"""Renders every model under a folder, on a Dask cluster: MODELS/a/b.glb gives OUT/a/b.glb.png and OUT/a/b.glb.npz.

An output is whole or absent, whichever process dies. Dask gives a dead worker's models to another, and a second run
draws only what is missing. On a cluster of machines, each must see both folders and have pinhole installed.
"""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from distributed import Client, as_completed

import pinhole

SUFFIXES = {".obj", ".stl", ".ply", ".gltf", ".glb", ".vrm", ".3mf", ".fbx"}


def draw(model: Path, png: Path, drafts: Path, size: int) -> None:
    shot = pinhole.render(pinhole.Scene.open(model), size=size, layers=["depth"], background="transparent")
    png.parent.mkdir(parents=True, exist_ok=True)
    # Two workers may draw one model at once, so each attempt writes in a folder of its own.
    with tempfile.TemporaryDirectory(dir=drafts) as folder:
        draft = Path(folder, "draft")
        arrays = {name: getattr(shot, name) for name in ("depth", "intrinsics", "extrinsics")}
        np.savez_compressed(draft.with_suffix(".npz"), **arrays)
        shot.save(draft.with_suffix(".png"))
        # Renaming cannot be left half done. The PNG goes last, because it marks the model as finished.
        os.replace(draft.with_suffix(".npz"), png.with_suffix(".npz"))
        os.replace(draft.with_suffix(".png"), png)


def render_folder(client: Client, models: Path, out: Path, size: int) -> int:
    """Returns how many models failed."""
    drafts = out / ".drafts"
    drafts.mkdir(parents=True, exist_ok=True)
    model_of = {}
    for model in sorted(models.rglob("*")):
        png = out / f"{model.relative_to(models)}.png"
        if model.suffix.lower() in SUFFIXES and not png.exists():
            model_of[client.submit(draw, model, png, drafts, size, pure=False)] = model
    failures = 0
    for future in as_completed(model_of):
        model = model_of.pop(future)
        if error := future.exception():
            print(f"{model} failed: {error}", file=sys.stderr)
            failures += 1
        # Dask would otherwise draw the model again if the worker that drew it died.
        future.release()
    shutil.rmtree(drafts, ignore_errors=True)
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--size", type=int, default=512, help="of each picture's sides, in pixels")
    parser.add_argument("--scheduler", help="a cluster's address; without it, a worker is started on each core")
    args = parser.parse_args()
    if not args.models.is_dir():
        parser.error(f"{args.models} is not a folder")
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with Client(args.scheduler) if args.scheduler else Client(**local) as client:
        return 1 if render_folder(client, args.models.resolve(), args.out.resolve(), args.size) else 0


if __name__ == "__main__":
    sys.exit(main())
