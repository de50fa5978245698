"""Structured grids, against ParaView's Contour, formulas and the whole mesh's picture."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, meshes, picking, processes, session
from support.cases import CULLING_METHODS
from support.fields import NAME
from support.session import output_of, source_of
from support.views import Views, bounds_of, show_clipped
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes, vtkStructuredGrid
from vtkmodules.vtkIOXML import vtkXMLStructuredGridWriter

SIZE = (41, 37, 34)


def twisted():
    x, y, z = fields.coordinates(SIZE)
    x, y, angle = x - 20 + 0.01 * x**2, y - 18, z / 20
    turned = x * np.cos(angle) - y * np.sin(angle), x * np.sin(angle) + y * np.cos(angle)
    return np.stack([*turned, z + 2 * np.sin(x / 6)], -1)


def mirrored():
    return twisted().astype(float) * (1, -1, 1)


def globe():
    """Longitude, latitude and depth, as climate models have them. It is left-handed."""
    i, j, k = fields.coordinates(SIZE)
    longitude, latitude, radius = i * 2 * np.pi / 40, (j / 36 - 0.5) * np.pi, 25 - k / 2
    across = radius * np.cos(latitude)
    at = across * np.cos(longitude), across * np.sin(longitude), radius * np.sin(latitude)
    return np.stack(at, -1)


every_grid = pytest.mark.parametrize("grid", [twisted, mirrored, globe])


def structured(positions, values=None):
    """By default with waves in the world, and with arrays of each kind to colour by."""
    if values is None:
        x, y, z = np.moveaxis(positions, -1, 0) / 4
        values = np.sin(x) * np.cos(y) + np.sin(y) * np.cos(z) + np.sin(z) * np.cos(x)
    data, points, image = vtkStructuredGrid(), vtkPoints(), fields.decorated(values)
    points.SetData(fields.array(positions, "Points"))
    data.SetDimensions(image.GetDimensions())
    data.SetPoints(points)
    data.GetPointData().ShallowCopy(image.GetPointData())
    data.GetCellData().ShallowCopy(image.GetCellData())
    return data


def ours(source, isovalue, **properties):
    return output_of(pv.IsoSightContour(Input=source, Isosurfaces=[isovalue], **properties))


def theirs(source, isovalue, **properties):
    by = ["POINTS", NAME]
    return output_of(pv.Contour(Input=source, ContourBy=by, Isosurfaces=[isovalue], **properties))


def area(mesh):
    return np.linalg.norm(meshes.face_normals(mesh), axis=1).sum() / 2


def assert_like_contour(mesh, peer):
    """Contour cuts ambiguous cells in its own way. Returns each point's index in its mesh."""
    assert area(mesh) == pytest.approx(area(peer), rel=2e-3)
    meshes.nearest(meshes.points(peer)[np.unique(meshes.triangles(peer))], meshes.points(mesh))
    return meshes.nearest(meshes.points(mesh), meshes.points(peer))


@pytest.mark.parametrize("grid", [twisted, mirrored])
def test_points_normals_and_arrays_are_contours(grid):
    source = source_of(structured(grid()))
    mesh, peer = ours(source, 0.2), theirs(source, 0.2)
    assert mesh.GetNumberOfPoints() == peer.GetNumberOfPoints()
    same = assert_like_contour(mesh, peer)
    expected = meshes.point_array(peer, "vector")[same]
    np.testing.assert_allclose(meshes.point_array(mesh, "vector"), expected, atol=1e-3)
    normals = meshes.point_array(mesh, "Normals"), meshes.point_array(peer, "Normals")[same]
    assert np.median(np.linalg.norm(np.subtract(*normals), axis=1)) < 0.02


@every_grid
def test_a_ball_around_a_pole_has_its_normals_and_winding(grid):
    positions, centre = grid(), np.array([1, -2, 17])
    values = 6 - np.linalg.norm(positions - centre, axis=-1)
    source = source_of(structured(positions, values))
    mesh = ours(source, 0)
    assert_like_contour(mesh, theirs(source, 0, ComputeNormals=0))  # it has none at a pole
    outward = meshes.points(mesh) - centre
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    assert np.linalg.norm(meshes.point_array(mesh, "Normals") - outward, axis=1).max() < 0.15
    facing = (meshes.face_normals(mesh) * outward[meshes.triangles(mesh)[:, 0]]).sum(axis=1)
    assert facing.min() > -1e-5
    assert facing.sum() / 2 == pytest.approx(4 * np.pi * 6**2, rel=0.03)


@pytest.mark.parametrize("on_cells", [False, True])
def test_blanking(on_cells):
    data = structured(twisted())
    whole = ours(source_of(structured(twisted())), 0.2)
    hidden = fields.waves(np.subtract(SIZE, on_cells), seed=3, frequency=0.15) > 0.6
    flag = vtkDataSetAttributes.HIDDENCELL if on_cells else vtkDataSetAttributes.HIDDENPOINT
    ghosts = fields.array((hidden * flag).astype(np.uint8), "vtkGhostType")
    (data.GetCellData() if on_cells else data.GetPointData()).AddArray(ghosts)
    source = source_of(data)
    mesh = ours(source, 0.2)
    assert mesh.GetNumberOfCells() < 0.9 * whole.GetNumberOfCells()
    assert_like_contour(mesh, theirs(source, 0.2))


def blocks_of_both_hands():
    positions = twisted()
    return [structured(positions[:18]), structured(positions[17:][::-1])]


def test_blocks_of_both_hands_beside_an_image(views):
    source = source_of(fields.multiblock(blocks_of_both_hands()))
    mesh, whole = meshes.joined(ours(source, 0.2)), ours(source_of(structured(twisted())), 0.2)
    meshes.assert_same_surface(mesh, whole)
    np.testing.assert_allclose(*(meshes.face_normals(m).sum(0) for m in (mesh, whole)), atol=0.1)
    image = fields.image(fields.waves(), origin=(0, 10, 0))
    views.show(fields.multiblock([*blocks_of_both_hands(), image]), [0.2])
    views.assert_exact()


def test_a_cell_array_is_averaged_and_blocks_of_it_are_warned_of(messages):
    def on_cells(data):
        data.GetPointData().Initialize()
        values = fields.waves(np.subtract(data.GetExtent()[1::2], data.GetExtent()[::2]))
        data.GetCellData().SetScalars(fields.array(values, NAME))
        return data

    data, by_cells = on_cells(structured(twisted())), {"ContourBy": ["CELLS", NAME]}
    expected = theirs(source_of(fields.averaged(data)), 0.2)
    assert_like_contour(ours(source_of(data), 0.2, **by_cells), expected)
    ours(source_of(fields.multiblock(map(on_cells, blocks_of_both_hands()))), 0.2, **by_cells)
    (message,) = messages.take()
    assert "cracks where structured blocks meet" in message


def test_points_of_any_type_and_points_that_move():
    positions = np.round(100 * twisted()).astype(np.int32)
    values = fields.waves()
    source = source_of(structured(positions, values))
    contour = pv.IsoSightContour(Input=source, Isosurfaces=[0.2])
    before = meshes.points(output_of(contour))
    planar = structured(positions, values)
    planar.GetPoints().SetData(fields.planar_array(2.0 * positions, "Points"))
    planar.GetPointData().ShallowCopy(output_of(source).GetPointData())
    session.replace_data(source, planar)
    np.testing.assert_allclose(meshes.points(output_of(contour)), 2 * before, atol=1e-3)


def test_a_position_that_is_no_number_is_named(messages):
    positions = twisted()
    positions[3, 4, 5, 1] = np.nan
    assert ours(source_of(structured(positions, fields.waves())), 0.2).GetNumberOfCells() == 0
    (message,) = messages.take()
    assert "position is not a finite" in message


@every_grid
def test_the_picture_is_exact_with_every_method(views, grid):
    pair = views.show(structured(grid()), [0.2])
    pair.display.IsoPrimitives = "Pixels"
    views.assert_exact()
    assert pair.stats()["primitives"] == "Triangles"
    assert 0 < pair.stats()["triangles"] < pair.whole_triangles()
    methods = [*CULLING_METHODS.values(), {"IsoMethod": "Whole Surface"}]
    for seed, (kind, method) in enumerate(zip(cameras.KINDS, 2 * methods, strict=False)):
        session.assign(pair.display, **method)
        views.set(**cameras.seeded(kind, bounds_of(pair.source), seed))
        views.assert_exact()


def test_the_usual_settings(views):
    pair = views.show(structured(globe()), [0.2])
    for array in (("POINTS", "other"), ("CELLS", "label"), ("POINTS", NAME)):
        pair.color_by(*array)
        views.assert_exact()
    picking.assert_picks_like_the_whole_mesh(views)
    for isovalues in ([0.21], [0.22], [-0.5, 0.8]):
        pair.set_isovalues(isovalues)
        views.assert_exact()
    pair.set(Opacity=0.4)
    views.assert_close()


def test_clipping(views):
    pair = views.show(structured(globe()), [0.2])
    plane = [1, 2, 3, 1, 1, 0.3]
    pair.display.IsoClipPlanes = plane
    show_clipped(views, pair, [plane])
    views.assert_close()


def test_a_file_on_a_server(tmp_path):
    writer, path = vtkXMLStructuredGridWriter(), str(tmp_path / "globe.vts")
    writer.SetInputData(structured(globe()))
    writer.SetFileName(path)
    writer.SetDataModeToBinary()
    writer.Write()
    with processes.pvserver(processes.RANKS) as port, session.connected(port):
        views = Views()
        pair = views.show(pv.OpenDataFile(path), [0.2])
        for threshold in (1e6, 0):
            views.set(RemoteRenderThreshold=threshold)
            views.assert_exact()
            assert pair.stats()["bytes_received"] > 0 or threshold == 0
