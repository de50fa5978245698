"""IsoSightContour's whole mesh with normals, index building included, against Flying Edges."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from .. import meshing, peer, views
from ..cases import SCALES, Case, Selection
from ..tables import Column, Table

MIB = 2**20


@cache
def measure(case: Case) -> meshing.Meshing:
    with views.new_source(case.volume) as source:

        @contextmanager
        def new_filter() -> Iterator[Any]:
            # The proxy's update would also gather information about the output.
            with views.new_contour(source, case.isovalue) as contour:
                yield contour.GetClientSideObject()

        return meshing.measure(views.image_of(case.volume), new_filter)


def run(selection: Selection) -> Iterator[Table]:
    speed = Table(
        "One update of a fresh filter on freshly modified data.",
        [
            Column("Triangles", ","),
            Column("Peer, s", ".3f"),
            Column("IsoSight, s", ".3f"),
            Column("Times as fast", ".1f", mean=True),
        ],
    )
    memory = Table(
        "The highest resident memory above the input's during those updates.",
        [
            Column("Peer's output, MiB", ".0f"),
            Column("Its peak over output", ".2f", mean=True),
            Column("IsoSight's output, MiB", ".0f"),
            Column("Its peak over output", ".2f", mean=True),
        ],
    )
    for case in selection.cases():
        theirs, ours = peer.mesh(case), measure(case)
        speed.add(case, ours.triangles, theirs.seconds, ours.seconds, theirs.seconds / ours.seconds)
        if ours.triangles != theirs.triangles:
            speed.faults.append(f"{case}: the peer has {theirs.triangles:,} triangles")
        memory.add(case, *footprint(theirs), *footprint(ours))
    yield from (speed, memory)

    growth = Table(
        "The same surface on more and more samples.",
        [
            Column("Samples", ","),
            Column("IsoSight, s", ".3f"),
            Column("IsoSight, ns a sample", ".2f"),
            Column("Peer, ns a sample", ".2f"),
        ],
    )
    for case in selection.among(SCALES):
        theirs, ours = peer.mesh(case), measure(case)
        samples = views.image_of(case.volume).GetNumberOfPoints()
        scale = 1e9 / samples
        growth.add(case, samples, ours.seconds, ours.seconds * scale, theirs.seconds * scale)
    if growth.rows:
        yield growth


def footprint(run: meshing.Meshing) -> tuple[float, float]:
    return run.output_bytes / MIB, run.peak_bytes / run.output_bytes
