"""Rounds"""

from collections.abc import Iterator
from typing import Any

import isosight

from .. import views
from ..cases import THREE, Selection
from ..tables import Column, Table

SHOWN = (1, 2, 3, 4, 5)


def refine(display: Any, view: Any) -> tuple[list[float], float]:
    """The share of surface pixels that are final after each round shown, and the longest step."""
    frames: dict[int, views.Picture] = {}
    longest = 0.0
    for stats in isosight.steps(display, view):
        longest = max(longest, stats["step_seconds"])
        # Only the first step to end after a round has none of the next round's triangles.
        for finished in SHOWN[len(frames) : stats["rounds"]]:
            frames[finished] = views.last_frame(view)
    final = views.last_frame(view)
    surface = views.surface_pixels(final)
    shares = [1 - views.differing(frames.get(k, final), final)[surface].mean() for k in SHOWN]
    return shares, longest


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "Without previews: the pixels that are final after each round, and the work in all.",
        [
            *(Column(f"Round {k}", ".0%") for k in SHOWN),
            Column("Rounds", "d"),
            Column("Queries", ","),
            Column("Saved by the maps", ".1%"),
            Column("Longest step, ms", ".0f"),
        ],
    )
    for case in selection.cases(THREE):
        with views.isosurface(case.volume, case.previous, "Triangles") as (display, view):
            display.IsoPreview = 0
            views.draw(view)
            display.IsoValues = [case.isovalue]
            shares, longest = refine(display, view)
            stats = isosight.stats(display)
        made, saved = stats["visibility_queries"], stats["queries_saved"]
        table.add(case, *shares, stats["rounds"], made, saved / (made + saved), 1000 * longest)
    yield table
