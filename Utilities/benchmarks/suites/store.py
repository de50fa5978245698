"""Stores of the reference volumes. Every picture starts from a cold cache."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import isosight

from .. import meshing, stores, views, volumes
from ..cases import FIVE, SCALES, Case, Selection
from ..tables import Column, Table

MIB = 1 << 20
CASES = (*FIVE[1:], SCALES[-1])
GATHERINGS = (1, 4, 16, 64, 256, 1024, 4096)
OCCLUSIONS: tuple[dict[str, Any], ...] = (
    {"IsoImplicitOccluders": 1},
    {"IsoImplicitOccluders": 0},
    {"IsoMethod": "Whole Surface"},
)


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


def best_viewing(path: Path, case: Case, **properties: Any) -> Viewing:
    runs = [view_once(path, case, **properties) for _ in range(meshing.REPEATS)]
    return min(runs, key=lambda run: run.seconds)


def differing_from_memory(case: Case, viewing: Viewing) -> int:
    with views.isosurface(case.volume, case.isovalue) as (_, view):
        views.draw(view)
        return int(views.differing(views.last_frame(view), viewing.picture).sum())


def run(selection: Selection) -> Iterator[Table]:
    sizes = Table(
        "Converting, and the first exact picture. Bytes from the disk are the kernel's count, the "
        "preview's included. Memory is the peak above an idle view. Pixels are against the same "
        "volume in memory.",
        [
            Column("Converting, s", ".1f"),
            Column("Store over raw", ".2f"),
            Column("Opening, s", ".2f"),
            Column("Picture, s", ".2f"),
            Column("Read over raw", ".1%"),
            Column("Memory, MiB", ".0f"),
            Column("Differing pixels", ","),
        ],
    )
    occlusion = Table(
        "Meta-cells read, and seconds to the picture, with implicit occluders and patches, with "
        "patches alone, and with no occlusion.",
        [
            Column(f"{name}{unit}", style)
            for name in ("Implicit", "Explicit", "None")
            for unit, style in (("", ","), (", s", ".2f"))
        ],
    )
    sweeps = [
        Table(
            f"{what} against L, the meta-cells that are gathered for reading; one run each.",
            [Column(f"L = {count}", style) for count in GATHERINGS],
        )
        for what, style in (("Meta-cells read", ","), ("Seconds to the picture", ".2f"))
    ]
    for case in selection.among(CASES):
        header = volumes.path(case.volume)
        path, raw = header.with_suffix(".isv"), header.with_suffix(".raw").stat().st_size
        converting = stores.run_tool(["convert", "--quiet", str(header), str(path)]).seconds
        first = view_once(path, case)
        wrong = differing_from_memory(case, first)
        sizes.add(
            case,
            *(converting, path.stat().st_size / raw, first.opening_seconds, first.seconds),
            *(first.disk_bytes / raw, first.peak_bytes / MIB, wrong),
        )
        if wrong > 1e-4 * views.surface_pixels(first.picture).sum():
            sizes.faults.append(f"{case}: the picture from the store is not exact")
        if case.volume in ("ct4x", "turb"):
            ways = [best_viewing(path, case, **choice) for choice in OCCLUSIONS]
            occlusion.add(case, *(n for way in ways for n in (way.meta_cells, way.seconds)))
            runs = [view_once(path, case, IsoGatheredReads=count) for count in GATHERINGS]
            sweeps[0].add(case, *(run.meta_cells for run in runs))
            sweeps[1].add(case, *(run.seconds for run in runs))
    yield from (sizes, occlusion, *sweeps)
