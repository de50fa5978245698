"""Stores"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import isosight

from .. import meshing, reference, stores, views, volumes
from ..cases import FIVE, SCALES, Case, Selection
from ..tables import Column, Table

MIB = 1 << 20
CASES = (*FIVE[1:], SCALES[-1])
TRIANGLES = {"IsoPrimitives": "Triangles"}
SETTINGS: dict[str, dict[str, Any]] = {
    "Triangles": TRIANGLES,
    "With IsoImplicitOccluders = 0": {**TRIANGLES, "IsoImplicitOccluders": 0},
    "With IsoGatheredReads = 1": {**TRIANGLES, "IsoGatheredReads": 1},
    "Whole Surface": {"IsoMethod": "Whole Surface"},
}


@dataclass(frozen=True)
class Viewing:
    opening_seconds: float
    seconds: float  # from there to the finished frame
    disk_bytes: int
    peak_bytes: int
    meta_cells: int
    picture: views.Picture


def view_once(path: Path, case: Case, **properties: Any) -> Viewing:
    with views.new_view() as view:
        views.draw(view)
        stores.drop_from_cache(path)
        idle, read = meshing.reset_peak(), stores.bytes_from_disk()
        start = time.perf_counter()
        with stores.shown(path, view, IsoValues=[case.isovalue], **properties) as display:
            opening = time.perf_counter() - start
            return Viewing(
                opening,
                views.draw(view),
                stores.bytes_from_disk() - read,
                meshing.peak_resident_bytes() - idle,
                isosight.stats(display)["meta_cells_read"],
                views.last_frame(view),
            )


def share_off_from_memory(case: Case, viewing: Viewing) -> float:
    with views.isosurface(case.volume, case.isovalue) as (_, view):
        views.draw(view)
        return views.share_off(viewing.picture, views.last_frame(view))


def run(selection: Selection) -> Iterator[Table]:
    sizes = Table(
        "Converting, and the first converged picture from a cold cache. One run each.",
        [
            Column("Converting, s", ".1f"),
            Column("Its memory, MiB", ".0f"),
            Column("Store over raw", ".2f"),
            Column("Opening, s", ".2f"),
            Column("Picture, s", ".2f"),
            Column("Read over raw", ".1%"),
            Column("Memory, MiB", ".0f"),
            Column("Pixels that differ", ".4%"),
        ],
    )
    reads = Table(
        "Meta-cells read, with the defaults and with other settings.",
        [Column(title, ",") for title in ("Defaults", *SETTINGS)],
    )
    idle = stores.run_tool(["--version"]).peak_bytes
    for case in selection.among(CASES):
        header = volumes.path(case.volume)
        path, raw = header.with_suffix(".isv"), header.with_suffix(".raw").stat().st_size
        conversion = stores.run_tool(["convert", "--quiet", str(header), str(path)])
        first = view_once(path, case)
        off = share_off_from_memory(case, first)
        sizes.add(
            case,
            *(conversion.seconds, (conversion.peak_bytes - idle) / MIB, path.stat().st_size / raw),
            *(first.opening_seconds, first.seconds, first.disk_bytes / raw),
            *(first.peak_bytes / MIB, off),
        )
        if off > reference.INEXACT["Pixels"]:
            sizes.faults.append(f"{case}: the picture from the store is not exact")
        if case.volume in ("ct2x", "ct4x"):
            others = (view_once(path, case, **setting).meta_cells for setting in SETTINGS.values())
            reads.add(case, first.meta_cells, *others)
    yield from (sizes, reads)
