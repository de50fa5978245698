"""Growth with the volume"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .. import core, stores, views, volumes
from ..cases import Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table
from . import picture, store

ISOVALUE = 160.5
TILES = (1, 2, 4)  # along each axis
LARGEST = TILES[-1] * volumes.SIDE


def case_of(tiles: int) -> Case:
    return Case(f"bytes{tiles * volumes.SIDE}", ISOVALUE, ISOVALUE / 2)


def in_script(case: Case) -> float:
    with views.isosurface(case.volume, case.isovalue) as (display, view):
        return min(picture.change_isovalue(display, view, case) for _ in range(REPEATS))


def in_core(tiles: int) -> float:
    grid = volumes.tiled_bytes(tiles)
    camera = core.camera_for([0, len(grid.samples) - 1] * 3, (views.SIZE, views.SIZE))
    with core.probe_of(grid) as probe:
        return min(float(probe.cost("pixels", camera, ISOVALUE).seconds) for _ in range(REPEATS))


def largest_store() -> Path:
    """It is made on first use and kept, like the volumes."""
    path = Path(os.environ["ISOSIGHT_VOLUMES"], f"bytes{LARGEST}.isv")
    if not path.exists():
        print(f"== Making {path}", file=sys.stderr, flush=True)
        once = volumes.tiled_bytes(1).samples
        slices = (np.tile(once[z % len(once)], (TILES[-1],) * 2).data for z in range(LARGEST))
        layout = ["--size", ",".join([str(LARGEST)] * 3), "--type", "uint8"]
        stores.run_tool(["convert", "--quiet", *layout, "-", str(path)], slices)
    return path


def run(selection: Selection) -> Iterator[Table]:
    if selection.volumes and "turb" not in selection.volumes:
        return
    columns = [Column("Seconds", ".2f"), Column("Over those at 512³", ".2f")]
    table = Table("A new isovalue, with the index built.", columns, "Volume")
    measured = {
        "in a script": {tiles: in_script(case_of(tiles)) for tiles in TILES[:-1]},
        "in Core": {tiles: in_core(tiles) for tiles in TILES},
    }
    views.image_of.cache_clear()
    for where, times in measured.items():
        for tiles, seconds in times.items():
            table.add(f"{tiles * volumes.SIDE}³ {where}", seconds, seconds / times[1])
    yield table

    table = Table(
        "The first converged picture from a store and a cold cache. One run.",
        [
            Column("Opening, s", ".2f"),
            Column("Picture, s", ".1f"),
            Column("Read over the file", ".1%"),
            Column("Meta-cells read", ","),
            Column("Memory, MiB", ".0f"),
        ],
        "Volume",
    )
    path = largest_store()
    seen = store.view_once(path, case_of(TILES[-1]))
    read = seen.disk_bytes / path.stat().st_size
    waits = (seen.opening_seconds, seen.seconds)
    table.add(f"{LARGEST}³", *waits, read, seen.meta_cells, seen.peak_bytes / store.MIB)
    yield table
