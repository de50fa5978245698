"""Within a distance"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

from .. import core, meshing, peer, views
from ..cases import NOISY, THREE, Case, Selection
from ..tables import Column, Table

BOUND = 0.5


def in_cells(case: Case, points: Any, corners: Any) -> core.Triangles:
    spacing = views.image_of(case.volume).GetSpacing()
    return points.reshape(-1, 3) / np.array(spacing), corners.astype(np.int64)


def triangles_of(case: Case, algorithm: Any) -> core.Triangles:
    algorithm.Update()
    mesh = algorithm.GetOutputDataObject(0)
    arrays = mesh.GetPoints().GetData(), mesh.GetPolys().GetConnectivityArray()
    return in_cells(case, *map(vtk_to_numpy, arrays))


def add_case(table: Table, case: Case, source: Any) -> None:
    @contextmanager
    def new_filter(detail: str = "Distance") -> Iterator[Any]:
        with views.new_contour(source, case.isovalue) as contour:
            contour.Detail, contour.DistanceBound = detail, BOUND
            yield contour.GetClientSideObject()

    ours = meshing.measure(views.image_of(case.volume), new_filter)
    with tempfile.TemporaryDirectory() as folder:
        seconds = peer.decimated_mesh(case, ours.triangles, Path(folder))
        points = np.fromfile(Path(folder, "points"), np.float32)
        theirs = in_cells(case, points, np.fromfile(Path(folder, "corners"), np.int64))
    with new_filter("Full") as whole, new_filter() as simplified:
        full = triangles_of(case, whole)
        apart = [core.apart(full, mesh) for mesh in (theirs, triangles_of(case, simplified))]
    counts = ours.triangles, 3 * ours.triangles / len(full[1])
    times = seconds, ours.seconds, seconds / ours.seconds
    table.add(case, *counts, *times, *apart, ours.peak_bytes / 2**20)
    if not apart[1] <= BOUND:
        table.faults.append(f"{case}: the surfaces are {apart[1]} cells apart")


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        f"IsoSight Contour within {BOUND} cells, and the peer decimated to as many triangles.",
        [
            Column("Triangles", ","),
            Column("Of all", ".1%"),
            Column("Peer, s", ".1f"),
            Column("IsoSight, s", ".2f"),
            Column("Times as fast", ".0f", mean=True),
            Column("Peer's distance, cells", ".2f"),
            Column("IsoSight's", ".3f"),
            Column("IsoSight's peak, MiB", ",.0f"),
        ],
    )
    for case in selection.among((*THREE, NOISY)):
        with views.new_source(case.volume) as source:
            add_case(table, case, source)
    yield table
