"""Sliding"""

import time
from collections.abc import Iterator
from statistics import fmean
from typing import Any, NamedTuple

import isosight
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from .. import meshing, peer, views
from ..cases import THREE, Case, Selection
from ..tables import Column, Table

SMALL_SHARE = 0.001
LONGER_SHARES = (0.003, 0.01, 0.05)
SMALL_MOVES = 16
LONGER_MOVES = 4


class Update(NamedTuple):
    seconds: float
    cells: int  # that it triangulated
    kept_bytes: int


def isovalues(case: Case, share: float) -> list[float]:
    """The start, and then the moves. Small ones go on one way, and longer ones to and fro."""
    step = share * views.range_of(case.volume)
    if share == SMALL_SHARE:
        return [case.isovalue + step * move for move in range(2 + SMALL_MOVES)]
    return [case.isovalue + step * (move % 2) for move in range(1 + LONGER_MOVES)]


def update(contour: Any, isovalue: float) -> Update:
    contour.Isosurfaces = [isovalue]
    algorithm = contour.GetClientSideObject()
    start = time.perf_counter()
    algorithm.Update()
    seconds = time.perf_counter() - start
    contour.UpdatePropertyInformation()
    return Update(seconds, *map(contour.GetPropertyValue, ("CellsTouched", "SlidingBytes")))


def walk(source: Any, values: list[float]) -> list[Update]:
    """Each update's best time, over new filters that go the same way."""
    runs = []
    for _ in range(meshing.REPEATS):
        with views.new_contour(source, 0) as contour:
            runs.append([update(contour, value) for value in values])
    return [min(updates) for updates in zip(*runs, strict=True)]


def anew(source: Any, isovalue: float) -> float:
    """A new filter, while another holds the index."""
    with views.new_contour(source, 0) as holder:
        update(holder, isovalue)
        return walk(source, [isovalue])[0].seconds


def count_cells(source: Any, values: list[float]) -> list[tuple[int, int]]:
    """At each of the evenly spaced isovalues, the cells that changed, and the crossed ones."""
    ends = [values[0], values[-1]]
    with views.deleting(
        simple.IsoSightSpectrum(
            Input=source, UseCustomRange=1, CustomRange=ends, NumberOfIsovalues=len(values)
        )
    ) as spectrum:
        table = simple.servermanager.Fetch(spectrum)
    columns = (table.GetColumnByName(name) for name in ("TopologyChanges", "CrossedCells"))
    return list(zip(*(vtk_to_numpy(column).tolist() for column in columns), strict=True))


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


def small_moves(selection: Selection) -> Table:
    table = Table(
        "IsoSight Contour, in steps of 0.1% of the array's range.",
        [
            Column("Peer, ms", ",.0f"),
            Column("First move, ms", ",.0f"),
            Column("Later moves, ms", ",.1f"),
            Column("Times as fast", ".1f", mean=True),
            Column("Cells that change", ".1%"),
            Column("Triangulated again", ".1%"),
            Column("Kept, MiB", ",.0f"),
        ],
    )
    for case in selection.cases():
        values = isovalues(case, SMALL_SHARE)
        theirs = peer.mesh(Case(case.volume, fmean(values[2:]), case.previous)).seconds
        with views.new_source(case.volume) as source:
            _, first, *later = walk(source, values)
            counts = count_cells(source, values)[2:]
        ours = fmean(move.seconds for move in later)
        shares = [
            (changed / crossed, move.cells / crossed)
            for move, (changed, crossed) in zip(later, counts, strict=True)
            if changed
        ]
        times = (1e3 * theirs, 1e3 * first.seconds, 1e3 * ours, theirs / ours)
        kept = max(move.kept_bytes for move in later) / 2**20
        table.add(case, *times, *map(fmean, zip(*shares, strict=True)), kept)
    return table


def longer_moves(selection: Selection) -> Table:
    table = Table(
        "The slowest of its longer moves, over the time of a new extraction.",
        [Column(f"By {share:.1%}", ".2f") for share in LONGER_SHARES],
    )
    for case in selection.cases():
        ratios = []
        with views.new_source(case.volume) as source:
            for share in LONGER_SHARES:
                values = isovalues(case, share)
                fresh = {value: anew(source, value) for value in set(values)}
                moves = zip(walk(source, values)[1:], values[1:], strict=True)
                ratios.append(max(move.seconds / fresh[value] for move, value in moves))
        table.add(case, *ratios)
    return table


def pictures(selection: Selection) -> Table:
    table = Table(
        "The representation with triangles, against extracting anew. Nothing is drawn in these "
        "times.",
        [Column("Move, ms", ".0f"), Column("Times as fast as anew", ".1f")],
        "Case and move",
    )
    for case in selection.cases(THREE):
        for share in (SMALL_SHARE, LONGER_SHARES[-1]):
            with views.isosurface(case.volume, case.isovalue, "Triangles") as (display, view):
                slid, fresh = slide_picture(display, view, isovalues(case, share))
            table.add(f"{case}, {share:.1%}", 1000 * slid, fresh / slid)
    return table


def run(selection: Selection) -> Iterator[Table]:
    yield small_moves(selection)
    yield longer_moves(selection)
    yield pictures(selection)
