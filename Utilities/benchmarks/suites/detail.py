"""Levels of detail"""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import isosight
import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from .. import stores, views, volumes
from ..cases import SCALES, THREE, Case, Selection
from ..tables import Column, Table

BOUNDS = (0.3, 0.8, 1.5)
FOCUS_POINTS = 5
PIXEL_ERRORS = (3, 6)
SCANS = THREE[:2]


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


def coarse_rows(display: Any, view: Any) -> Iterator[tuple[int, int, float, float, float]]:
    views.draw(view)
    exact, exact_depths = views.last_frame(view), views.last_depths(view)
    for error in PIXEL_ERRORS:
        simple.SetProperties(display, IsoDetail="Pixel", IsoPixelError=error)
        views.draw(view)
        yield (
            error,
            isosight.stats(display)["triangles"],
            views.share_right(views.last_frame(view), exact),
            *views.shares_seen_through(views.last_depths(view), exact_depths, error),
        )


def coarse_table(selection: Selection) -> Table:
    table = Table(
        "Coarse levels in the standard view, beside full detail.",
        [
            Column("Triangles", ","),
            Column("Pixels right", ".1%"),
            Column("Showing what is behind", ".2%"),
            Column("Away from outlines", ".3%"),
        ],
    )
    for case in selection.among(SCANS):
        with views.isosurface(case.volume, case.isovalue, "Triangles") as (display, view):
            for error, *row in coarse_rows(display, view):
                table.add(f"{case}, Pixel at {error}", *row)
        with TemporaryDirectory() as folder, views.new_view() as view:
            path = Path(folder) / "volume.isv"
            stores.run_tool(["convert", str(volumes.path(case.volume)), str(path)])
            shown = stores.shown(path, view, IsoValues=[case.isovalue], IsoPrimitives="Triangles")
            with shown as display:
                for error, *row in coarse_rows(display, view):
                    table.add(f"{case}, Pixel at {error}, from a store", *row)
    return table


def run(selection: Selection) -> Iterator[Table]:
    yield coarse_table(selection)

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
