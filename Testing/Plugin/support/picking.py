"""Picking, which builtin and remote sessions must both get right."""

from typing import Any

import numpy as np
from paraview import simple as pv
from vtkmodules.vtkCommonCore import reference, vtkCollection
from vtkmodules.vtkCommonDataModel import vtkCellLocator

from support import pictures, session


def surface_spots(picture, count=5):
    """Seeded pixels, as x and y, that lie on the surface with all their neighbours."""
    on = np.any(picture != pictures.BACKGROUND, axis=-1)
    inner = np.all([np.roll(on, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], axis=0)
    return np.random.default_rng(0).permutation(np.argwhere(inner))[:count, ::-1].tolist()


def point_under(view, spot):
    """Where the centre of rotation would go."""
    position, normal = [0.0] * 3, [0.0] * 3
    assert view.SMProxy.ConvertDisplayToPointOnSurface(spot, position, normal)
    return position


def first_hit(locator: vtkCellLocator, view: Any, spot: list[int]) -> list[float]:
    """Of the ray that ParaView picks with, which passes the pixel's corner. On a mesh it takes the
    triangle at the pixel's centre, and so can be far off beside an outline."""
    renderer = view.GetRenderer()
    ends = []
    for depth in (0, 1):
        renderer.SetDisplayPoint(*spot, depth)
        renderer.DisplayToWorld()
        ends.append(renderer.GetWorldPoint()[:3])
    hit = [0.0] * 3
    assert locator.IntersectWithLine(*ends, 0.0, reference(0.0), hit, [0.0] * 3, reference(0))
    return hit


def hovered(view, box, kind):
    """The points or cells that hovering selects in that box of pixels, as a source."""
    displays, selections = vtkCollection(), vtkCollection()
    getattr(view.SMProxy, f"SelectSurface{kind}")(box, displays, selections)
    assert displays.GetNumberOfItems() == 1
    display, selection = (
        pv.servermanager._getPyProxy(found.GetItemAsObject(0)) for found in (displays, selections)
    )
    extract = pv.servermanager.filters.ExtractSelection(Input=display.Input, Selection=selection)
    extract.UpdatePipeline()
    return extract


def cell_under(view, spot):
    """The bounds of the cell that hovering selects, in the data's own coordinates."""
    found = hovered(view, spot * 2, "Cells").GetDataInformation()
    assert found.GetNumberOfCells() == 1
    return np.array(found.GetBounds())


def assert_hovers_like_the_whole_mesh(views):
    """The volume's cell holds the mesh's triangle, or is next to it."""
    views.assert_faithful()
    for spot in surface_spots(pictures.on_screen(views.reference)):
        cell, triangle = (cell_under(view, spot) for view in (views.tested, views.reference))
        np.testing.assert_allclose(cell, triangle, atol=2)


def assert_picks_like_the_whole_mesh(views):
    """ParaView finds where the ray enters the picked cell of the volume."""
    views.assert_faithful()
    for spot in surface_spots(pictures.on_screen(views.reference)):
        point, expected = (point_under(view, spot) for view in (views.tested, views.reference))
        np.testing.assert_allclose(point, expected, atol=1)
    views.assert_faithful()


def assert_picks_on_a_coarse_surface(views, pair):
    for proxy, prefix in ((pair.contour, ""), (pair.display, "Iso")):
        choices = {"Detail": "Focus", "FocusPoint": [-90, 0, 0], "FocusRadius": 2}
        session.assign(proxy, **{prefix + name: value for name, value in choices.items()})
    spots = surface_spots(pictures.rendered(views.tested), 8)
    views.expected()
    pair.contour.UpdatePipeline(views.tested.ViewTime)
    locator = vtkCellLocator()
    locator.SetDataSet(pv.servermanager.Fetch(pair.contour))
    locator.BuildLocator()
    for spot in spots:
        point, expected = point_under(views.tested, spot), first_hit(locator, views.tested, spot)
        assert np.linalg.norm(np.subtract(point, expected)) < 3
