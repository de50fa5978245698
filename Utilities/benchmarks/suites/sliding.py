"""Moves of the isovalue by a share of the array's range, against extracting anew."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any

import isosight

from .. import peer, views
from ..cases import Case, Selection
from ..tables import Column, Table

SHARES = (0.001, 0.01, 0.05, 0.1)
WARMING = 2


def step_of(case: Case, share: float) -> float:
    low, high = views.image_of(case.volume).GetScalarRange()
    return float(share * (high - low))


def isovalues(case: Case, share: float) -> list[float]:
    """The smallest steps go on one way, past whole numbers. The others go to and fro."""
    whole = views.image_of(case.volume).GetScalarTypeAsString() != "float"
    moves = range(WARMING + (16 if whole and share == SHARES[0] else 4))
    step = step_of(case, share)
    return [case.isovalue + step * (move if share == SHARES[0] else move % 2) for move in moves]


def update(contour: Any, isovalue: float) -> float:
    contour.Isosurfaces = [isovalue]
    start = time.perf_counter()
    contour.GetClientSideObject().Update()
    return time.perf_counter() - start


def slide_mesh(case: Case, values: list[float]) -> tuple[float, ...]:
    """The mean cells and seconds of a move, those of a new filter, and the bytes kept."""
    slid, anew = [], []
    with views.new_source(case.volume) as source, views.new_contour(source, 0) as contour:
        for value in values:
            seconds = update(contour, value)
            contour.UpdatePropertyInformation()
            figures = (contour.GetPropertyValue(name) for name in ("CellsTouched", "SlidingBytes"))
            slid.append((seconds, *figures))
        for value in values[WARMING : WARMING + 2]:
            with views.new_contour(source, 0) as fresh:
                seconds = update(fresh, value)
                fresh.UpdatePropertyInformation()
                anew.append((seconds, fresh.GetPropertyValue("CellsTouched")))
    times, cells, kept = zip(*slid[WARMING:], strict=True)
    new_times, new_cells = zip(*anew, strict=True)
    return mean(cells), mean(new_cells), mean(times), mean(new_times), max(kept)


def refine(display: Any, view: Any, isovalue: float) -> float:
    display.IsoValues = [isovalue]
    views.draw(view)
    return float(isosight.stats(display)["step_seconds"])


def slide_picture(display: Any, view: Any, values: list[float]) -> tuple[float, float]:
    """The seconds of the second move, and of coming to the same isovalue from none."""
    slid = [refine(display, view, value) for value in values[:3]][-1]
    display.IsoValues = []
    views.draw(view)
    return slid, refine(display, view, values[2])


def drag(case: Case) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report")
        order = [case.volume, case.isovalue, step_of(case, SHARES[0]), str(report)]
        package = Path(__file__).parents[1]
        own = {k: v for k, v in os.environ.items() if not k.startswith(("OMPI_", "PMIX_"))}
        subprocess.run(
            ["paraview", "--disable-registry", f"--script={package / 'drag.py'}"],
            env={**own, "ISOSIGHT_DRAG": json.dumps(order), "PYTHONPATH": str(package.parent)},
            capture_output=True,
            check=True,
            timeout=120,
        )
        return list(json.loads(report.read_text()))


def run(selection: Selection) -> Iterator[Table]:
    mesh = Table(
        "IsoSightContour with normals: the mean of the moves after the first two. Anew is a new "
        "filter with the index at hand. Cells are those of the bricks that are triangulated again.",
        [
            Column("Cells touched", ",.0f"),
            Column("Of anew's", ".0%"),
            Column("Sliding, ms", ".1f"),
            Column("Anew, ms", ".1f"),
            Column("Times as fast", ".1f"),
            Column("Times the peer", ".1f"),
            Column("Kept, MiB", ".0f"),
        ],
    )
    picture = Table(
        "The representation's second move, to the exact picture and drawing aside: times as fast "
        "as anew. One run each.",
        [
            Column("Anew, ms", ".0f"),
            *(Column(f"{share:.1%}", ".2f", mean=True) for share in SHARES),
        ],
    )
    gui = Table(
        "Dragging by 0.1% a frame in the GUI, where IsoFrameRate coarsens the surface by levels.",
        [
            Column("Frames a second", ".1f"),
            Column("With the new surface", ".0%"),
            Column("Mean level", ".1f"),
            Column("Width", "d"),
            Column("Height", "d"),
        ],
    )
    for case in selection.cases():
        for share in SHARES:
            cells, new_cells, slid, anew, kept = slide_mesh(case, isovalues(case, share))
            times = (1000 * slid, 1000 * anew, anew / slid, peer.mesh(case).seconds / slid)
            mesh.add(f"{case}, {share:.1%}", cells, cells / new_cells, *times, kept / 2**20)
        with views.isosurface(case.volume, case.isovalue) as (display, view):
            pairs = [slide_picture(display, view, isovalues(case, share)) for share in SHARES]
        picture.add(case, 1000 * pairs[0][1], *(anew / slid for slid, anew in pairs))
        gui.add(case, *drag(case))
    yield from (mesh, picture, gui)
