"""Curvilinear grids"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import isosight
import numpy as np
from paraview import simple
from scipy.spatial import KDTree
from vtkmodules.util.numpy_support import vtk_to_numpy

from .. import meshing, peer, views, volumes
from ..cases import FIVE, Case, Selection
from ..tables import Column, Table

SAME_POINT = 1e-3  # mm, where a cell has about 0.5


def farthest_apart(contour: Any, peers_points: Path) -> float:
    """Of any point from the other mesh's points."""
    contour.Update()
    ours = vtk_to_numpy(contour.GetOutputDataObject(0).GetPoints().GetData())
    theirs = np.fromfile(peers_points, np.float32).reshape(-1, 3)
    return float(max(KDTree(a).query(b)[0].max() for a, b in ((ours, theirs), (theirs, ours))))


def add_mesh(table: Table, case: Case, source: Any, grid: Any) -> float:
    """Returns the peer's seconds."""

    @contextmanager
    def new_filter() -> Iterator[Any]:
        with views.new_contour(source, case.isovalue) as contour:
            yield contour.GetClientSideObject()

    with tempfile.TemporaryDirectory() as folder:
        points = Path(folder, "points")
        theirs = peer.curvilinear_mesh(case, volumes.path("ct2x_bent"), points)
        ours = meshing.measure(grid, new_filter)
        with new_filter() as contour:
            apart = farthest_apart(contour, points)
    times = (theirs.seconds, ours.seconds, theirs.seconds / ours.seconds)
    table.add(case, theirs.triangles, ours.triangles, *times, apart)
    if apart > SAME_POINT:
        table.faults.append(f"{case}: a point is {apart} from the peer's")
    return theirs.seconds


def add_picture(table: Table, case: Case, source: Any, peers_mesh: float) -> None:
    with views.new_view() as view, views.new_contour(source, case.isovalue) as contour:
        views.show(contour, view, "Surface")
        views.aim_at(view, source.GetDataInformation().GetBounds())
        frame = min(views.draw(view) for _ in range(1 + meshing.REPEATS))
        exact, whole = views.last_frame(view), contour.GetDataInformation().GetNumberOfCells()
        simple.Hide(contour, view)
        display, times = views.show(source, view, "Isosurface"), []
        for isovalue in (case.previous, case.isovalue) * meshing.REPEATS:
            display.IsoValues = [isovalue]
            views.aim_at(view, source.GetDataInformation().GetBounds())
            times.append(views.draw(view))
        ours, off = min(times[1::2]), views.share_off(views.last_frame(view), exact)
        drawn = isosight.stats(display)["triangles"] / whole
    table.add(case, peers_mesh + frame, ours, (peers_mesh + frame) / ours, drawn, off)
    if off > 1e-4:
        table.faults.append(f"{case}: {off:.4%} of the pixels differ")


def run(selection: Selection) -> Iterator[Table]:
    ratio = Column("Times as fast", ".1f", mean=True)
    meshes = Table(
        "One update of a new filter on newly modified data.",
        [
            Column("Peer's triangles", ","),
            Column("IsoSight's", ","),
            Column("Peer, s", ".3f"),
            Column("IsoSight, s", ".3f"),
            ratio,
            Column("Points apart, at most, mm", ".5f"),
        ],
    )
    pictures = Table(
        "From a new isovalue to the exact picture, in a script.",
        [
            Column("Peer's mesh and frame, s", ".2f"),
            Column("IsoSight, s", ".2f"),
            ratio,
            Column("Triangles drawn", ".0%"),
            Column("Pixels that differ", ".4%"),
        ],
    )
    for case in selection.among(FIVE[:2]):
        grid = meshing.read_structured_grid(volumes.path("ct2x"), volumes.path("ct2x_bent"))
        with views.deleting(simple.TrivialProducer()) as source:
            source.GetClientSideObject().SetOutput(grid)
            source.UpdatePipeline()
            add_picture(pictures, case, source, add_mesh(meshes, case, source, grid))
    yield meshes
    yield pictures
