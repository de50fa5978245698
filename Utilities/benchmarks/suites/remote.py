"""ct2x at 300.5 through pvserver on this machine, with bytes counted on the socket."""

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
NOTICEABLE = 12  # of 255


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


def bytes_row(link: servers.Link, transfer: str, *, stepwise: bool) -> tuple[float, ...]:
    def converge() -> int:
        before = link.bytes_to_client()
        if stepwise:
            list(isosight.steps(display, view))
        else:
            views.draw(view)
        return link.bytes_to_client() - before

    with new_display(transfer) as (display, view):
        display.IsoValues = [CASE.isovalue]
        first = converge()
        picture, triangles = views.last_frame(view), isosight.stats(display)["triangles"]
        views.aim(view, CASE.volume, TURN)
        turn = converge()
        views.aim(view, CASE.volume)
        back = converge()
    exact = reference.of(CASE).picture
    wrong = (abs(picture - exact).max(axis=1) > NOTICEABLE).sum() / views.surface_pixels(
        exact
    ).sum()
    return first / 1e3, first / triangles, turn / 1e3, turn / first, back / 1e3, wrong


def times_row(link: servers.Link, mbits: float) -> tuple[float, ...]:
    link.set(mbits, DELAY)
    with new_display() as (display, view):
        start = time.perf_counter()
        display.IsoValues = [CASE.isovalue]
        setting = time.perf_counter() - start
        frames = list(progress.frames(display, view))
        link.set()
    right = [progress.correctness(frame.picture, frames[-1].picture) for frame in frames]
    reached = [
        next(frame.seconds for frame, share in zip(frames, right, strict=True) if share >= goal)
        for goal in (0.9, 0.99)
    ]
    longest = max(frame.stats["step_seconds"] for frame in frames)
    return *(setting + seconds for seconds in (*reached, frames[-1].seconds)), longest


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


def strip_length() -> float:
    with views.new_source(CASE.volume) as source, views.new_contour(source, CASE.isovalue) as mesh:
        mesh.UpdatePipeline()
        triangles = mesh.GetDataInformation().GetNumberOfCells()
        mesh.GenerateStrips = 1
        mesh.UpdatePipeline()
        return float(triangles / mesh.GetDataInformation().GetNumberOfCells())


def ranks_row(ranks: int) -> tuple[float, float]:
    with servers.session(ranks), new_display() as (display, view):
        display.IsoValues = [CASE.isovalue]
        views.draw(view)
        stats = isosight.stats(display)
        return stats["triangles"], stats["triangles_extracted"]


def run(selection: Selection) -> Iterator[Table]:
    if not list(selection.among([CASE])):
        return
    reference.of(CASE)
    sizes = Table(
        f"To converge, to turn by {TURN}°, and to turn back. The last column is the share of "
        f"surface pixels that differ from the whole mesh's by more than {NOTICEABLE} of 255.",
        [
            Column("Converge, kB", ",.0f"),
            Column("Bytes a drawn triangle", ".2f"),
            Column("Turn, kB", ",.0f"),
            Column("As a share", ".1%"),
            Column("Back, kB", ".1f"),
            Column("Pixels off", ".3%"),
        ],
    )
    times = Table(
        f"Seconds from a new isovalue until a drawn frame is that correct, with Weights and "
        f"{1000 * DELAY:.0f} ms each way. ParaView's own two ways show nothing until they finish; "
        "both use IsoSightContour and Debian's unoptimised mapper. Geometry delivery is measured "
        f"at {MBITS[-1]} Mbit/s, and worked out from its bytes for the slower links.",
        [
            *(Column(title, ".2f") for title in ("90%", "99%", "100%", "Longest step")),
            Column("Geometry delivery", ".1f"),
            Column("Remote rendering", ".1f"),
        ],
    )
    with servers.session() as link:
        for transfer in TRANSFERS:
            sizes.add(transfer, *bytes_row(link, transfer, stepwise=False))
        sizes.add("Weights, with previews", *bytes_row(link, "Weights", stepwise=True))
        yield sizes
        seconds, size = stock_seconds(link, ON_CLIENT, MBITS[-1])
        for mbits in MBITS:
            delivery = seconds + 8e-6 * size * (1 / mbits - 1 / MBITS[-1])
            rendering = stock_seconds(link, ON_SERVER, mbits)[0]
            times.add(f"{mbits} Mbit/s", *times_row(link, mbits), delivery, rendering)
        yield times

    strips = Table("IsoSightContour's strips.", [Column("Triangles in a strip", ".1f")])
    strips.add(CASE, strip_length())
    yield strips
    ranks = Table(
        "Summed over ranks.",
        [Column("Drawn", ","), Column("Extracted", ","), Column("Drawn, over one rank's", ".2f")],
    )
    rows = {count: ranks_row(count) for count in (1, 2, 3)}
    for count, (drawn, extracted) in rows.items():
        ranks.add(f"Ranks: {count}", drawn, extracted, drawn / rows[1][0])
    yield ranks
