"""Levels of detail"""

from collections.abc import Iterator
from typing import Any

import isosight
import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from .. import views
from ..cases import SCALES, THREE, Case, Selection
from ..tables import Column, Table

BOUNDS = (0.3, 0.8, 1.5)
FOCUS_POINTS = 5


def triangles(contour: Any, **properties: object) -> int:
    simple.SetProperties(contour, **properties)
    contour.UpdatePipeline()
    return int(contour.GetDataInformation().GetNumberOfCells())


def focus_shares(contour: Any, case: Case) -> list[float]:
    whole = triangles(contour, Detail="Full")
    points = vtk_to_numpy(contour.GetClientSideObject().GetOutput().GetPoints().GetData())
    chosen = np.random.default_rng(1).choice(points, FOCUS_POINTS).tolist()
    radius = views.image_of(case.volume).GetLength() / 10
    return [
        triangles(contour, Detail="Focus", FocusPoint=point, FocusRadius=radius) / whole
        for point in chosen
    ]


def pixel_row(case: Case) -> tuple[float, float, float]:
    with views.isosurface(case.volume, case.isovalue, "Triangles") as (display, view):
        views.draw(view)
        exact, full = views.last_frame(view), isosight.stats(display)["triangles"]
        simple.SetProperties(display, IsoDetail="Pixel", IsoPixelError=1)
        views.draw(view)
        picture, drawn = views.last_frame(view), isosight.stats(display)["triangles"]
    covered = int(views.surface_pixels(picture).sum())
    return full / covered, drawn / covered, views.share_right(picture, exact)


def run(selection: Selection) -> Iterator[Table]:
    pixel = Table(
        "Triangles drawn for each covered pixel in the standard view.",
        [Column("Full", ".2f"), Column("Pixel, at 1", ".2f"), Column("Its pixels right", ".0%")],
    )
    for case in selection.among(SCALES[1:]):
        pixel.add(case, *pixel_row(case))
    yield pixel

    meshes = Table(
        "IsoSightContour's triangles as a share of the whole surface's, and its strips.",
        [
            Column("Focus, mean", ".1%"),
            Column("Focus, most", ".1%"),
            *(Column(f"Error Bound {bound}%", ".1%") for bound in BOUNDS),
            Column("Triangles in a strip", ".1f"),
        ],
    )
    for case in selection.cases(THREE):
        with (
            views.new_source(case.volume) as source,
            views.new_contour(source, case.isovalue) as contour,
        ):
            whole = triangles(contour)
            bounded = [triangles(contour, Detail="Error Bound", ErrorBound=b) for b in BOUNDS]
            focused = focus_shares(contour, case)
            strips = triangles(contour, Detail="Full", GenerateStrips=1)
        shares = (sum(focused) / len(focused), max(focused), *(n / whole for n in bounded))
        meshes.add(case, *shares, whole / strips)
    yield meshes
