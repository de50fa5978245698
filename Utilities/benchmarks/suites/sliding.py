"""Sliding"""

import time
from collections.abc import Iterator
from statistics import mean
from typing import Any

import isosight

from .. import views
from ..cases import THREE, Case, Selection
from ..tables import Column, Table

SHARES = (0.001, 0.05)
WARMING = 2


def isovalues(case: Case, share: float) -> list[float]:
    """The smallest steps go on one way, past whole numbers. The others go to and fro."""
    whole = views.image_of(case.volume).GetScalarTypeAsString() != "float"
    moves = range(WARMING + (16 if whole and share == SHARES[0] else 4))
    step = share * views.range_of(case.volume)
    return [case.isovalue + step * (move if share == SHARES[0] else move % 2) for move in moves]


def update(contour: Any, isovalue: float) -> float:
    contour.Isosurfaces = [isovalue]
    start = time.perf_counter()
    contour.GetClientSideObject().Update()
    return time.perf_counter() - start


def slide_mesh(case: Case, values: list[float]) -> tuple[float, float, float]:
    """The mean seconds of a move and of a new filter, and the bytes kept."""
    slid, kept, anew = [], [], []
    with views.new_source(case.volume) as source, views.new_contour(source, 0) as contour:
        for value in values:
            slid.append(update(contour, value))
            contour.UpdatePropertyInformation()
            kept.append(contour.GetPropertyValue("SlidingBytes"))
        for value in values[WARMING : WARMING + 2]:
            with views.new_contour(source, 0) as fresh:
                anew.append(update(fresh, value))
    return mean(slid[WARMING:]), mean(anew), max(kept[WARMING:])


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


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "Moves by a share of the array's range, against extracting anew. Nothing is drawn in these "
        "times.",
        [
            Column("Filter, ms", ".0f"),
            Column("Times as fast as anew", ".1f"),
            Column("Kept, MiB", ".0f"),
            Column("Representation, ms", ".0f"),
            Column("Times as fast as anew", ".1f"),
        ],
        "Case and move",
    )
    for case in selection.cases(THREE):
        for share in SHARES:
            values = isovalues(case, share)
            slid, anew, kept = slide_mesh(case, values)
            with views.isosurface(case.volume, case.isovalue, "Triangles") as (display, view):
                shown, shown_anew = slide_picture(display, view, values)
            mesh = (1000 * slid, anew / slid, kept / 2**20)
            table.add(f"{case}, {share:.1%}", *mesh, 1000 * shown, shown_anew / shown)
    yield table
