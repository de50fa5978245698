"""Playback"""

import os
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import isosight

from .. import meshing, peer, stores, views, volumes
from ..cases import Case, Selection
from ..tables import Column, Table

SIDE = 1024
STEPS = 3
CASE = Case("syn1024", 0.5, -0.5)
COMPARED = 1  # the step that is that volume


@dataclass(frozen=True)
class Step:
    seconds: float
    triangles: int
    picture: views.Picture


def series() -> Path:
    """The store is made on first use and kept, like the volumes."""
    path = Path(os.environ["ISOSIGHT_VOLUMES"], f"syn{SIDE}_{STEPS}_steps.isv")
    if not path.exists():
        print(f"== Making {path}", file=sys.stderr, flush=True)
        spacing = ",".join([repr(10 / (SIDE - 1))] * 3)
        layout = ["--size", f"{SIDE},{SIDE},{SIDE}", "--type", "float32", "--spacing", spacing]
        slices = (plane.data for t in range(STEPS) for plane in volumes.synthetic_slices(t, SIDE))
        path.parent.mkdir(parents=True, exist_ok=True)
        command = ["convert", "--quiet", *layout, "--steps", str(STEPS), "-", str(path)]
        stores.run_tool(command, slices)
    return path


def play(path: Path, detail: str) -> tuple[list[Step], float, int]:
    """The steps, the bytes from the disk for each, and the peak of memory."""
    steps = []
    with views.new_view() as view:
        views.draw(view)
        stores.drop_from_cache(path)
        idle, read = meshing.reset_peak(), stores.bytes_from_disk()
        with stores.shown(path, view, IsoValues=[CASE.isovalue], IsoDetail=detail) as display:
            for step in range(STEPS):
                start = time.perf_counter()
                view.ViewTime = step
                views.draw(view)
                seconds, stats = time.perf_counter() - start, isosight.stats(display)
                if not stats["converged"]:
                    raise RuntimeError(stats["message"])
                steps.append(Step(seconds, stats["triangles"], views.last_frame(view)))
            peak = meshing.peak_resident_bytes() - idle
    return steps, (stores.bytes_from_disk() - read) / STEPS, peak


def read_whole(raw: Path) -> float:
    stores.drop_from_cache(raw)
    start = time.perf_counter()
    buffer = bytearray(64 << 20)
    with raw.open("rb", buffering=0) as file:
        while file.readinto(buffer):
            pass
    return time.perf_counter() - start


def draw_whole_mesh() -> float:
    """By our own mapper, as ParaView's needs more than 24 GB for this mesh."""
    with views.isosurface(CASE.volume, CASE.isovalue) as (display, view):
        display.IsoMethod = "Whole Surface"
        display.IsoMemoryLimit = 1 << 20
        views.draw(view)
        return views.draw(view)


def run(selection: Selection) -> Iterator[Table]:
    if selection.volumes and "syn" not in selection.volumes:
        return
    views.image_of.cache_clear()
    played = {detail: play(series(), detail) for detail in ("Full", "Pixel")}
    reading = read_whole(volumes.path(CASE.volume).with_suffix(".raw"))
    parts = (reading, peer.mesh(CASE, repeats=1).seconds, draw_whole_mesh())
    views.image_of.cache_clear()

    table = Table(
        f"Playing {STEPS} steps from a cold cache. One run each.",
        [
            *(Column(f"Peer's {part}, s", ".1f") for part in ("reading", "mesh", "frame")),
            Column("IsoSight, s", ".1f"),
            Column("Times as fast", ".1f"),
            Column("Pixels right", ".0%"),
            Column("Triangles drawn", ","),
            Column("Mean step, s", ".1f"),
            Column("Read, MB a step", ",.0f"),
            Column("Memory, MiB", ",.0f"),
        ],
        "IsoDetail",
    )
    exact = played["Full"][0][COMPARED].picture
    for detail, (steps, read, peak) in played.items():
        step = steps[COMPARED]
        table.add(
            detail,
            *parts,
            *(step.seconds, sum(parts) / step.seconds, views.share_right(step.picture, exact)),
            *(step.triangles, sum(s.seconds for s in steps) / STEPS, read / 1e6, peak / 2**20),
        )
    yield table
