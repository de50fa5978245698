"""How the picture of a new isovalue grows, and what the visibility maps save."""

from collections.abc import Iterator
from typing import Any

import isosight

from .. import views
from ..cases import Selection
from ..tables import Column, Table

SHOWN = (1, 2, 3, 4, 5)


def refine(display: Any, view: Any) -> list[float]:
    """Converge, and return the share of surface pixels that are final after each round shown."""
    frames: dict[int, views.Picture] = {}
    for stats in isosight.steps(display, view):
        # Only the first step to end after a round has none of the next round's triangles.
        for finished in SHOWN[len(frames) : stats["rounds"]]:
            frames[finished] = views.last_frame(view)
    final = views.last_frame(view)
    surface = views.surface_pixels(final)
    return [1 - views.differing(frames.get(k, final), final)[surface].mean() for k in SHOWN]


def run(selection: Selection) -> Iterator[Table]:
    progress = Table(
        "The share of the surface's pixels that have their final colour after each round.",
        [*(Column(f"Round {k}", ".1%", mean=True) for k in SHOWN), Column("Rounds in all", "d")],
    )
    queries = Table(
        "Nodes tested against the depth buffer, and nodes that the maps decided with no test.",
        [Column("Queries", ","), Column("Saved", ","), Column("Share saved", ".1%", mean=True)],
    )
    for case in selection.cases():
        with views.isosurface(case.volume, case.previous) as (display, view):
            display.IsoPreview = 0
            views.draw(view)
            display.IsoValues = [case.isovalue]
            shares = refine(display, view)
            stats = isosight.stats(display)
        progress.add(case, *shares, stats["rounds"])
        made, saved = stats["visibility_queries"], stats["queries_saved"]
        queries.add(case, made, saved, saved / (made + saved))
    yield from (progress, queries)
