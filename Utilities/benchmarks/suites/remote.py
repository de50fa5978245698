"""Through a server"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import isosight

from .. import progress, reference, servers, views
from ..cases import FIVE, Selection
from ..tables import Column, Table

CASE = FIVE[1]
TRANSFERS = ("Weights", "Samples", "Strips", "Triangles")
MBITS = (1, 10, 100)
DELAY = 0.02
TURN = 10
ON_CLIENT, ON_SERVER = 1e6, 0
RANKS = 3


@contextmanager
def new_display(transfer: str = "Weights") -> Iterator[tuple[Any, Any]]:
    """It has its index, and has looked away from the volume, so the client has no patch."""
    with views.isosurface(CASE.volume, CASE.previous) as (display, view):
        view.RemoteRenderThreshold = ON_CLIENT
        display.IsoTransfer = transfer
        view.GetActiveCamera().Yaw(90)
        view.SMProxy.SynchronizeCameraProperties()
        views.draw(view)
        views.aim(view, CASE.volume)
        yield display, view


def bytes_row(link: servers.Link, transfer: str) -> tuple[float, ...]:
    def kilobytes(*, previews: bool) -> float:
        before = link.bytes_to_client()
        if previews:
            list(isosight.steps(display, view))
        else:
            views.draw(view)
        return (link.bytes_to_client() - before) / 1e3

    with new_display(transfer) as (display, view):
        display.IsoValues = [CASE.isovalue]
        direct = kilobytes(previews=False)
    with new_display(transfer) as (display, view):
        display.IsoValues = [CASE.isovalue]
        first = kilobytes(previews=True)
        picture = views.last_frame(view)
        views.aim(view, CASE.volume, TURN)
        turn = kilobytes(previews=True)
        views.aim(view, CASE.volume)
        back = kilobytes(previews=True)
    exact = reference.of(CASE).picture
    off = (views.share_off(picture, exact), 1 - views.share_right(picture, exact))
    return first, direct, turn, back, *off


def our_seconds(link: servers.Link, mbits: float) -> tuple[float, float]:
    """Until a frame has half of its pixels right, and until the converged one."""
    link.set(mbits, DELAY)
    with new_display() as (display, view):
        start = time.perf_counter()
        display.IsoValues = [CASE.isovalue]
        setting = time.perf_counter() - start
        frames = list(progress.frames(display, view))
        link.set()
    half = next(f for f in frames if views.share_right(f.picture, frames[-1].picture) >= 0.5)
    return setting + half.seconds, setting + frames[-1].seconds


def stock_seconds(link: servers.Link, threshold: float, mbits: float) -> tuple[float, int]:
    """A new isovalue on IsoSightContour, shown as a Surface: the seconds, and the bytes."""
    with (
        views.new_source(CASE.volume) as source,
        views.new_contour(source, views.image_of(CASE.volume).GetScalarRange()[1]) as contour,
        views.new_view() as view,
    ):
        view.RemoteRenderThreshold = threshold
        views.show(contour, view, "Surface")
        views.aim(view, CASE.volume)
        views.draw(view)
        link.set(mbits, DELAY)
        start, before = time.perf_counter(), link.bytes_to_client()
        contour.Isosurfaces = [CASE.isovalue]
        views.draw(view)
        seconds = time.perf_counter() - start
        link.set()
        return seconds, link.bytes_to_client() - before


def triangle_counts() -> tuple[int, int]:
    with new_display() as (display, view):
        display.IsoValues = [CASE.isovalue]
        views.draw(view)
        stats = isosight.stats(display)
        return stats["triangles"], stats["triangles_extracted"]


def run(selection: Selection) -> Iterator[Table]:
    if not list(selection.among([CASE])):
        return
    reference.of(CASE)
    sizes = Table(
        f"{CASE}: bytes to the client, and what its picture loses.",
        [
            Column("New isovalue, kB", ",.0f"),
            Column("Without previews, kB", ",.0f"),
            Column(f"Turn by {TURN}°, kB", ",.0f"),
            Column("Turn back, kB", ",.1f"),
            Column("Pixels that differ", ".3%"),
            Column("Pixels not right", ".3%"),
        ],
        "IsoTransfer",
    )
    times = Table(
        f"Seconds from a new isovalue, with {1000 * DELAY:.0f} ms of delay each way.",
        [
            Column("IsoSight, half right", ".1f"),
            Column("IsoSight, converged (lossy Weights)", ".1f"),
            Column("Remote rendering (unoptimised mapper)", ".1f"),
            Column("Geometry delivery (unoptimised mapper)", ".1f"),
            Column("Its bytes, kB", ",.0f"),
        ],
        "Link",
    )
    ranks = Table(
        "Triangles, summed over the ranks.",
        [Column("Drawn", ","), Column("Extracted", ",")],
        "Ranks",
    )
    with servers.session() as link:
        for transfer in TRANSFERS:
            sizes.add(transfer, *bytes_row(link, transfer))
        yield sizes
        seconds, size = stock_seconds(link, ON_CLIENT, MBITS[-1])
        for mbits in MBITS:
            delivery = seconds + 8e-6 * size * (1 / mbits - 1 / MBITS[-1])
            rendering = stock_seconds(link, ON_SERVER, mbits)[0]
            times.add(f"{mbits} Mbit/s", *our_seconds(link, mbits), rendering, delivery, size / 1e3)
        yield times
        ranks.add(1, *triangle_counts())
    with servers.session(RANKS):
        ranks.add(RANKS, *triangle_counts())
    yield ranks
