"""The field syn at 1024³ floats, with more steps than fit in this machine's memory."""

import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import isosight

from .. import meshing, peer, stores, views, volumes
from ..cases import Case, Selection
from ..tables import Column, Table

SIDE = 1024
STEP_BYTES = 4 * SIDE**3
MB = 1e6
CASE = Case("syn1024", 0.5, -0.5)  # step 1


def convert(path: Path, steps: int) -> stores.Conversion:
    spacing = ",".join([repr(10 / (SIDE - 1))] * 3)
    layout = ["--size", f"{SIDE},{SIDE},{SIDE}", "--type", "float32", "--spacing", spacing]
    slices = (plane.data for t in range(steps) for plane in volumes.synthetic_slices(t, SIDE))
    command = ["convert", "--quiet", *layout, "--steps", str(steps), "-", str(path)]
    return stores.run_tool(command, slices)


def play(path: Path, steps: int) -> tuple[float, float, float, float]:
    """Seconds, bytes from the disk and triangles, each for a step; and the peak of memory."""
    with views.new_view() as view:
        views.draw(view)
        stores.drop_from_cache(path)
        idle, read = meshing.reset_peak(), stores.bytes_from_disk()
        start = time.perf_counter()
        triangles = 0
        with stores.shown(path, view, IsoValues=[CASE.isovalue], IsoDetail="Pixel") as display:
            for step in range(steps):
                view.ViewTime = step
                views.draw(view)
                assert isosight.stats(display)["converged"]
                triangles += isosight.stats(display)["triangles"]
            seconds = time.perf_counter() - start
            peak = meshing.peak_resident_bytes() - idle
    return seconds / steps, (stores.bytes_from_disk() - read) / steps, triangles / steps, peak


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
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    steps = memory // STEP_BYTES + 2
    path = Path(os.environ["ISOSIGHT_VOLUMES"], "playback.isv")
    path.parent.mkdir(parents=True, exist_ok=True)
    needed = 1.3 * (steps + 1) * STEP_BYTES
    if shutil.disk_usage(path.parent).free < needed:
        raise RuntimeError(f"This needs {needed / 1e9:.0f} GB of free disk in {path.parent}")
    name = f"{steps} steps, {steps * STEP_BYTES / 1e9:.0f} GB"
    try:
        idle = stores.run_tool(["--version"]).peak_bytes
        conversion = convert(path, steps)
        size = path.stat().st_size
        seconds, read, triangles, peak = play(path, steps)
    finally:
        path.unlink(missing_ok=True)

    costs = Table(
        "Converting, with the steps generated on the same cores, and playing with Pixel detail "
        "from a cold cache. Memory is the peak above an idle process.",
        [
            Column("Store, GB", ".1f"),
            Column("Converting, s a step", ".1f"),
            Column("Its memory, MB", ".0f"),
            Column("Playing's memory, MB", ".0f"),
            Column("Read, MB a step", ".0f"),
            Column("Triangles drawn", ",.0f"),
        ],
    )
    converting = (conversion.seconds / steps, (conversion.peak_bytes - idle) / MB)
    costs.add(name, size / 1e9, *converting, peak / MB, read / MB, triangles)
    yield costs

    speed = Table(
        "Seconds a step, opening included. The peer reads step 1 whole from a cold cache, makes "
        "its mesh, and draws that once. The mesh is too large for ParaView's mapper here, so the "
        "frame is that of Whole Surface, already uploaded.",
        [
            Column("Reading whole", ".2f"),
            Column("Peer's mesh", ".2f"),
            Column("Its frame", ".2f"),
            Column("IsoSight", ".2f"),
            Column("Times as fast", ".1f"),
        ],
    )
    parts = (read_whole(volumes.path(CASE.volume).with_suffix(".raw")), peer.mesh(CASE).seconds)
    frame = draw_whole_mesh()
    views.image_of.cache_clear()
    speed.add(name, *parts, frame, seconds, (sum(parts) + frame) / seconds)
    yield speed
