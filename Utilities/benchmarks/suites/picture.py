"""In a script"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import mean
from typing import Any

import isosight

from .. import peer, reference, views
from ..cases import Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table


@dataclass(frozen=True)
class Timed:
    seconds: float
    stats: dict[str, Any]
    picture: views.Picture
    orbit_seconds: float
    picture_after_orbit: views.Picture


def change_isovalue(display: Any, view: Any, case: Case) -> float:
    display.IsoValues = [case.previous]
    views.draw(view)
    start = time.perf_counter()
    display.IsoValues = [case.isovalue]
    views.draw(view)
    return time.perf_counter() - start


def time_frames(display: Any, view: Any, case: Case) -> Timed:
    views.aim(view, case.volume)
    seconds = min(change_isovalue(display, view, case) for _ in range(REPEATS))
    stats, picture = isosight.stats(display), views.last_frame(view)
    orbit_seconds = mean(reference.orbit(view, case))
    return Timed(seconds, stats, picture, orbit_seconds, views.last_frame(view))


def share_for_turn(display: Any, view: Any, case: Case) -> float:
    """The triangles extracted for one turn, over those for the first view."""
    views.draw(view)
    first = isosight.stats(display)["triangles_extracted"]
    views.aim(view, case.volume, reference.TURN)
    views.draw(view)
    return float(isosight.stats(display)["triangles_extracted"] / first - 1)


def new_table(caption: str, *extra: Column) -> Table:
    return Table(
        caption,
        [
            Column("Peer's mesh and frame, s", ".2f"),
            Column("IsoSight, s", ".3f"),
            Column("Times as fast", ".1f", mean=True),
            Column("Orbit: whole mesh, s", ".2f"),
            Column("Orbit: IsoSight, s", ".3f"),
            Column("Orbit: times as fast", ".1f", mean=True),
            Column("Pixels that differ", ".4%"),
            *extra,
        ],
    )


def add_row(table: Table, case: Case, ours: Timed, *extra: float | str) -> None:
    whole = reference.of(case)
    theirs = peer.mesh(case).seconds + whole.frame_seconds
    orbits = (whole.orbit_seconds, ours.orbit_seconds)
    off = max(
        views.share_off(ours.picture, whole.picture),
        views.share_off(ours.picture_after_orbit, whole.picture_after_orbit),
    )
    speed = (theirs, ours.seconds, theirs / ours.seconds, *orbits, orbits[0] / orbits[1])
    table.add(case, *speed, off, *extra)
    if off > reference.INEXACT[ours.stats["primitives"]]:
        table.faults.append(f"{case}: the picture is not exact")


def run(selection: Selection) -> Iterator[Table]:
    defaults = new_table(
        "A new isovalue to the end of the converged frame, and a frame of an orbit.",
        Column("Primitives", "s"),
        Column("Index over volume", ".2%", mean=True),
    )
    triangles = new_table(
        "The same with IsoPrimitives at Triangles.",
        Column("Triangles drawn", ".1%", mean=True),
        Column(f"Extracted for a {reference.TURN}° turn", ".1%", mean=True),
    )
    for case in selection.cases():
        with views.isosurface(case.volume, case.isovalue) as (display, view):
            ours = time_frames(display, view, case)
        samples = views.image_of(case.volume).GetPointData().GetScalars()
        index = ours.stats["index_bytes"] / (samples.GetDataSize() * samples.GetDataTypeSize())
        add_row(defaults, case, ours, ours.stats["primitives"], index)

        with views.isosurface(case.volume, case.isovalue, "Triangles") as (display, view):
            turn_share = share_for_turn(display, view, case)
            ours = time_frames(display, view, case)
        drawn = ours.stats["triangles"] / peer.mesh(case).triangles
        add_row(triangles, case, ours, drawn, turn_share)
    yield from (defaults, triangles)
