"""The whole mesh"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .. import meshing, peer, views
from ..cases import Case, Selection
from ..tables import Column, Table


def measure(case: Case) -> meshing.Meshing:
    with views.new_source(case.volume) as source:

        @contextmanager
        def new_filter() -> Iterator[Any]:
            # The proxy's update would also gather information about the output.
            with views.new_contour(source, case.isovalue) as contour:
                yield contour.GetClientSideObject()

        return meshing.measure(views.image_of(case.volume), new_filter)


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "One update of a new filter on newly modified data.",
        [
            Column("Triangles", ","),
            Column("Peer, s", ".3f"),
            Column("IsoSight, s", ".3f"),
            Column("Times as fast", ".1f", mean=True),
            Column("Peer's peak (64-bit ids), MiB", ",.0f"),
            Column("IsoSight's peak (32-bit ids), MiB", ",.0f"),
            Column("Over its output", ".2f", mean=True),
        ],
    )
    for case in selection.cases():
        theirs, ours = peer.mesh(case), measure(case)
        times = (theirs.seconds, ours.seconds, theirs.seconds / ours.seconds)
        peaks = (theirs.peak_bytes / 2**20, ours.peak_bytes / 2**20)
        table.add(case, ours.triangles, *times, *peaks, ours.peak_bytes / ours.output_bytes)
        if ours.triangles != theirs.triangles:
            table.faults.append(f"{case}: the peer has {theirs.triangles:,} triangles")
    yield table
