"""The first complete picture after a change of isovalue."""

from collections.abc import Iterator
from typing import Any

from .. import peer, progress, reference, views
from ..cases import FIVE, SCALES, Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table


def refine(display: Any, view: Any, case: Case) -> tuple[progress.Frame, progress.Frame]:
    """The first frame that shows the new surface, and the last."""
    display.IsoValues = [case.previous]
    views.draw(view)
    before = views.last_frame(view)
    display.IsoValues = [case.isovalue]
    frames = list(progress.frames(display, view))
    # The old surface stays until the new one is complete.
    return next(frame for frame in frames if (frame.picture != before).any()), frames[-1]


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "Correct is 1 minus the RMS colour error. The last column is the time until the exact "
        "picture, with every step on the way drawn.",
        [
            Column("Level", "d"),
            Column("Triangles", ","),
            Column("Correct", ".1%"),
            Column("Ready to draw, ms", ".0f"),
            Column("Picture peer, ms", ".0f"),
            Column("Times as fast", ".0f", mean=True),
            Column("Exact after, ms", ".0f"),
        ],
    )
    for case in selection.among((*FIVE, SCALES[-1])):
        theirs = peer.mesh(case).seconds + reference.of(case).frame_seconds
        with views.isosurface(case.volume, case.previous) as (display, view):
            runs = [refine(display, view, case) for _ in range(REPEATS)]
        first = min((run[0] for run in runs), key=lambda frame: frame.stepping)
        table.add(
            case,
            first.stats["level"],
            first.stats["triangles"],
            progress.correctness(first.picture, reference.of(case).picture),
            1000 * first.stepping,
            1000 * theirs,
            theirs / first.stepping,
            1000 * min(run[1].seconds for run in runs),
        )
    yield table
