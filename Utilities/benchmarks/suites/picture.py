"""The Isosurface representation in the standard view, against drawing the whole mesh."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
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
    orbit_seconds = reference.orbit(view, case)
    return Timed(seconds, stats, picture, orbit_seconds, views.last_frame(view))


def step_through(display: Any, view: Any, case: Case) -> float:
    """The longest step, from a display with no index yet."""
    steps = list(isosight.steps(display, view))
    display.IsoValues = [case.isovalue]
    steps += isosight.steps(display, view)
    views.aim(view, case.volume, reference.TURN)
    steps += isosight.steps(display, view)
    return float(max(step["step_seconds"] for step in steps))


def share_for_turn(display: Any, view: Any, case: Case) -> float:
    """Without previews, which would swell the first view's count."""
    views.aim(view, case.volume)
    change_isovalue(display, view, case)
    first = isosight.stats(display)["triangles_extracted"]
    views.aim(view, case.volume, reference.TURN)
    views.draw(view)
    return float(isosight.stats(display)["triangles_extracted"] / first - 1)


def run(selection: Selection) -> Iterator[Table]:
    speed = Table(
        "From setting a new isovalue until the exact frame is finished. The peer's time is its "
        "mesh and one frame of that mesh, already uploaded.",
        [
            Column("Peer's mesh, s", ".3f"),
            Column("Its frame, s", ".3f"),
            Column("IsoSight, s", ".3f"),
            Column("Times as fast", ".1f", mean=True),
        ],
    )
    work = Table(
        "What that takes. The turn's triangles are a share of the first view's. The longest step "
        "is that of one run through indexing, a new isovalue and the turn, drawing aside.",
        [
            Column("Whole surface", ","),
            Column("Drawn", ","),
            Column("Share drawn", ".3f", mean=True),
            Column(f"Extracted for a {reference.TURN}° turn", ".1%", mean=True),
            Column("Longest step, ms", ".0f"),
            Column("Index over volume", ".2%", mean=True),
        ],
    )
    orbit = Table(
        f"The mean of {reference.ORBIT_FRAMES} frames {reference.TURN}° apart, each converged.",
        [
            Column("Whole mesh, s", ".3f"),
            Column("IsoSight, s", ".3f"),
            Column("Times as fast", ".1f", mean=True),
        ],
    )
    exactness = Table(
        f"Pixels of the timed frames that differ from the whole mesh's by more than "
        f"{views.TOLERANCE} of 255. Exact means at most {reference.INEXACT:.2%} of the surface's.",
        [Column("Surface pixels", ","), Column("Differing", ","), Column("After the orbit", ",")],
    )
    for case in selection.cases():
        mesh, whole = peer.mesh(case), reference.of(case)
        with views.isosurface(case.volume, case.previous) as (display, view):
            longest_step = step_through(display, view, case)
            turn_share = share_for_turn(display, view, case)
            ours = time_frames(display, view, case)

        ratio = (mesh.seconds + whole.frame_seconds) / ours.seconds
        speed.add(case, mesh.seconds, whole.frame_seconds, ours.seconds, ratio)
        drawn = ours.stats["triangles"]
        samples = views.image_of(case.volume).GetPointData().GetScalars()
        index = ours.stats["index_bytes"] / (samples.GetDataSize() * samples.GetDataTypeSize())
        share = drawn / mesh.triangles
        work.add(case, mesh.triangles, drawn, share, turn_share, 1000 * longest_step, index)
        ratio = whole.orbit_seconds / ours.orbit_seconds
        orbit.add(case, whole.orbit_seconds, ours.orbit_seconds, ratio)

        surface = views.surface_pixels(whole.picture).sum()
        before = views.differing(ours.picture, whole.picture).sum()
        after = views.differing(ours.picture_after_orbit, whole.picture_after_orbit).sum()
        exactness.add(case, surface, before, after)
        if surface == 0 or max(before, after) > reference.INEXACT * surface:
            exactness.faults.append(f"{case}: the picture is not exact")
    yield from (speed, work, orbit, exactness)
