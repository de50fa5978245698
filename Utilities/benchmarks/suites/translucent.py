"""Translucent surfaces"""

import time
from collections.abc import Iterator
from typing import Any

import isosight

from .. import peer, views
from ..cases import FIVE, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

SKIN_AND_BONE = FIVE[:2]
VOLUME = SKIN_AND_BONE[0].volume
ISOVALUES = [case.isovalue for case in SKIN_AND_BONE]
OPACITY = 0.4
TOLERANCE = 4  # of 255
INEXACT = 0.005


def whole_mesh() -> tuple[float, views.Picture]:
    """The seconds of a frame after the first, which uploads the mesh."""
    with (
        views.new_source(VOLUME) as source,
        views.new_contour(source, *ISOVALUES) as contour,
        views.new_view() as view,
    ):
        views.show(contour, view, "Surface").Opacity = OPACITY
        views.aim(view, VOLUME)
        views.draw(view)
        return min(views.draw(view) for _ in range(2)), views.last_frame(view)


def change_isovalues(display: Any, view: Any) -> float:
    display.IsoValues = [value / 2 for value in ISOVALUES]
    views.draw(view)
    start = time.perf_counter()
    display.IsoValues = ISOVALUES
    views.draw(view)
    return time.perf_counter() - start


def run(selection: Selection) -> Iterator[Table]:
    if selection.volumes and VOLUME not in selection.volumes:
        return
    table = Table(
        "New isovalues to the end of the converged frame.",
        [
            Column("Peer's meshes and frame, s", ".1f"),
            Column("IsoSight, s", ".2f"),
            Column("Times as fast", ".1f"),
            Column("Of that, without drawing, s", ".2f"),
            Column(f"Pixels off by more than {TOLERANCE} of 255", ".3%"),
        ],
    )
    frame, expected = whole_mesh()
    theirs = frame + sum(peer.mesh(case).seconds for case in SKIN_AND_BONE)
    with views.isosurface(VOLUME, ISOVALUES[0]) as (display, view):
        display.Opacity = OPACITY
        ours, casting = min(
            (change_isovalues(display, view), isosight.stats(display)["step_seconds"])
            for _ in range(REPEATS)
        )
        off = views.share_off(views.last_frame(view), expected, tolerance=TOLERANCE)
    table.add(f"{VOLUME} at opacity {OPACITY}", theirs, ours, theirs / ours, casting, off)
    if off > INEXACT:
        table.faults.append("the translucent picture is not that of the whole mesh")
    yield table
