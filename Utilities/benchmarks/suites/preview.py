"""Previews"""

from collections.abc import Iterator
from typing import Any

from .. import peer, progress, reference, views
from ..cases import Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table


def first_preview(display: Any, view: Any, case: Case) -> progress.Frame:
    display.IsoValues = [case.previous]
    views.draw(view)
    before = views.last_frame(view)
    display.IsoValues = [case.isovalue]
    # The old surface stays until the new one is complete.
    return next(f for f in progress.frames(display, view) if (f.picture != before).any())


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "From a new isovalue to the end of the first frame that shows its surface.",
        [
            Column("Level", "d"),
            Column("Triangles", ","),
            Column("Extracted, s", ".3f"),
            Column("Drawn, s", ".3f"),
            Column("Times as fast as the peer's exact frame", ".1f", mean=True),
            Column("Pixels right", ".0%"),
        ],
    )
    for case in selection.cases():
        whole = reference.of(case)
        with views.isosurface(case.volume, case.previous, "Triangles") as (display, view):
            runs = [first_preview(display, view, case) for _ in range(REPEATS)]
        first = min(runs, key=lambda frame: frame.seconds)
        table.add(
            case,
            first.stats["level"],
            first.stats["triangles"],
            first.stepping,
            first.seconds,
            (peer.mesh(case).seconds + whole.frame_seconds) / first.seconds,
            views.share_right(first.picture, whole.picture),
        )
    yield table
