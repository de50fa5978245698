"""A move of the isovalue gives what a new extraction gives, and says what has changed."""

import numpy as np
import pytest
from paraview import simple as pv
from support import fields, meshes, pictures, processes, session
from support.views import Views
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkTriangleFilter

# Sorting rows by their product with this pairs them up, whatever their order.
SLANT = np.random.default_rng(1).uniform(0.5, 1, 10)


def terrain(dtype, size=(70, 61, 52)):
    values = np.clip(60 + 20 * fields.waves(size), 0, 120)
    return (values if np.dtype(dtype).kind == "f" else np.round(values)).astype(dtype)


def moves(seed, count=14):
    rng, value = np.random.default_rng(seed), 60.25
    for _ in range(count):
        value = value + rng.normal() * rng.choice([1e-3, 0.1, 0.1, 8])
        yield float(np.round(value) if rng.random() < 0.15 else value)


def mesh_at(contour, isovalue):
    contour.Isosurfaces = [isovalue]
    return session.output_of(contour)


def figure(proxy, name):
    proxy.UpdatePropertyInformation()
    return proxy.SMProxy.GetProperty(name).GetElement(0)


def corners_of(mesh):
    """For each triangle, its corners' mean position, normal and height, and its winding."""
    if mesh.GetNumberOfStrips():
        split = vtkTriangleFilter()
        split.SetInputData(mesh)
        split.Update()
        mesh = split.GetOutput()
    arrays = (meshes.point_array(mesh, name) for name in ("Normals", "height"))
    of_points, ids = np.column_stack([meshes.points(mesh), *arrays]), meshes.triangles(mesh)
    is_real = (ids != np.roll(ids, 1, axis=1)).all(axis=1)  # a strip repeats a point to turn
    return np.column_stack([of_points[ids].mean(axis=1), meshes.face_normals(mesh)])[is_real]


def columns(spectrum):
    table = pv.servermanager.Fetch(spectrum, 0)
    names = map(table.GetColumnName, range(table.GetNumberOfColumns()))
    return {name: vtk_to_numpy(table.GetColumnByName(name)).copy() for name in names}


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
@pytest.mark.parametrize("options", [{}, {"GenerateStrips": 1}, {"RemoveZeroAreaTriangles": 1}])
def test_the_mesh_is_that_of_a_new_filter(dtype, options):
    source = session.source_of(fields.decorated(terrain(dtype, (30, 27, 25))))
    contour = pv.IsoSightContour(Input=source, **options)
    for isovalue in moves(1):
        mesh = mesh_at(contour, isovalue)
        fresh = mesh_at(pv.IsoSightContour(Input=source, **options), isovalue)
        assert mesh.GetNumberOfPoints() == fresh.GetNumberOfPoints()
        ours, theirs = corners_of(mesh), corners_of(fresh)
        assert len(ours) == len(theirs) > 0
        np.testing.assert_allclose(*(np.sort(c @ SLANT) for c in (ours, theirs)), atol=1e-3)


@pytest.mark.parametrize("dtype", [np.int16, np.float32])
def test_small_moves_with_ties_change_few_cells_and_give_flying_edges_surface(dtype):
    samples = (500 * fields.waves()).astype(dtype)
    image, values = fields.image(samples), samples.ravel()
    contour = pv.IsoSightContour(Input=session.source_of(fields.decorated(samples)))
    random, isovalue = np.random.default_rng(4), 100.5
    mesh_at(contour, isovalue)
    crossed = figure(contour, "CellsTouched")
    for move in range(12):
        isovalue += random.uniform(-3, 5)
        if move % 3 == 2:
            isovalue = float(values[np.abs(values - isovalue).argmin()])
        mesh, peer = mesh_at(contour, isovalue), meshes.flying_edges(image, [isovalue])
        assert mesh.GetNumberOfPoints() == peer.GetNumberOfPoints()
        meshes.assert_same_surface(mesh, peer)
        heights = meshes.point_array(mesh, "height")
        np.testing.assert_allclose(heights, meshes.points(mesh)[:, 2], atol=1e-4)
        assert move == 0 or figure(contour, "CellsTouched") < 0.15 * crossed
    assert 0 < figure(contour, "SlidingBytes") < 160 * mesh.GetNumberOfPoints()


def test_between_sample_values_the_triangles_are_kept():
    contour = pv.IsoSightContour(Input=session.source_of(fields.image(terrain(np.uint8))))
    triangles = mesh_at(contour, 60.1).GetPolys()
    assert figure(contour, "CellsTouched") > 0
    for isovalue in (60.3, 60.9, 60.2):
        mesh = mesh_at(contour, isovalue)
        assert mesh.GetPolys() is triangles and figure(contour, "CellsTouched") == 0
        peer = meshes.flying_edges(fields.image(terrain(np.uint8)), [isovalue])
        assert mesh.GetNumberOfCells() == peer.GetNumberOfCells()
        np.testing.assert_allclose(*(meshes.points(m).mean(0) for m in (mesh, peer)), atol=1e-5)
    assert figure(contour, "SlidingBytes") > 0


def test_an_output_that_is_held_never_changes():
    contour = pv.IsoSightContour(Input=session.source_of(fields.image(terrain(np.uint8))))
    held = []
    for number, isovalue in enumerate(moves(2, 20)):
        mesh = mesh_at(contour, isovalue)
        if number % 3 == 0:  # the others give their memory back for reuse
            kept = vtkPolyData()
            kept.ShallowCopy(mesh)
            normals = mesh.GetPointData().GetNormals().NewInstance()
            normals.ShallowCopy(mesh.GetPointData().GetNormals())
            kept.GetPointData().Initialize()
            arrays = [vtk_to_numpy(a) for a in (kept.GetPoints().GetData(), normals)]
            held += [(array, array.copy()) for array in (*arrays, meshes.triangles(kept))]
    pv.Delete(contour)
    for array, copy in held:
        np.testing.assert_array_equal(array, copy)


def test_changed_data_or_cells_are_not_slid_from():
    values = terrain(np.uint8)
    source = session.source_of(fields.image(values))
    contour = pv.IsoSightContour(Input=source)
    for isovalue in (60.1, 60.2):
        expected = meshes.triangles(mesh_at(contour, isovalue)).copy()
    spoilt = mesh_at(contour, 60.3).GetPolys()
    spoilt.ReverseCellAtId(0)
    spoilt.Modified()
    np.testing.assert_array_equal(meshes.triangles(mesh_at(contour, 60.4)), expected)
    other = fields.image(values[::-1].copy() // 2 + 20)
    session.replace_data(source, other)
    meshes.assert_same_surface(mesh_at(contour, 60.5), meshes.flying_edges(other, [60.5]))


@pytest.mark.parametrize("remove", [0, 1])
def test_marks_are_where_a_sample_changed_sides(remove):
    values = terrain(np.uint8, (30, 27, 25))
    image = fields.image(values)
    changed = (values >= 58.5) != (values >= 60)
    in_cell = np.lib.stride_tricks.sliding_window_view(changed, (2, 2, 2)).any(axis=(3, 4, 5))
    image.GetCellData().AddArray(fields.array(in_cell.astype(np.uint8), "expected"))
    contour = pv.IsoSightContour(
        Input=session.source_of(image), MarkTopologyChanges=1, RemoveZeroAreaTriangles=remove
    )
    assert not meshes.cell_array(mesh_at(contour, 58.5), "TopologyChanged").any()
    for contour.ComputeNormals in (1, 0):  # another property is no move
        mesh = mesh_at(contour, 60)
        marks = meshes.cell_array(mesh, "TopologyChanged")
        np.testing.assert_array_equal(marks, meshes.cell_array(mesh, "expected"))
        assert 0 < marks.mean() < 1


@pytest.mark.parametrize("detail", ["Focus", "Error Bound"])
def test_marks_with_less_detail_are_on_the_wall_that_passed_a_sample(detail):
    # One wall stays between x = 8 and 9. The other goes from before x = 40 to behind it.
    profile = np.interp(np.arange(65), [0, 8, 9, 16, 64], [-9, -9, 9, 24, -24])
    values = np.broadcast_to(profile, (65, 65, 65)).astype(np.float32)
    contour = pv.IsoSightContour(
        Input=session.source_of(fields.image(values)), MarkTopologyChanges=1, Detail=detail
    )
    session.assign(contour, FocusPoint=[0, 0, 0], FocusRadius=4, ErrorBound=1)
    mesh_at(contour, 0.5)
    mesh = mesh_at(contour, -0.5)
    assert mesh.GetNumberOfCells() < 2 * 2 * 64 * 64
    beyond = meshes.points(mesh)[meshes.triangles(mesh)][:, 0, 0] > 30
    assert 0 < beyond.mean() < 1
    np.testing.assert_array_equal(meshes.cell_array(mesh, "TopologyChanged"), beyond)


def test_the_spectrum_counts_what_flying_edges_makes():
    image = fields.image(terrain(np.uint8, (30, 27, 25)))
    table = columns(pv.IsoSightSpectrum(Input=session.source_of(image), NumberOfIsovalues=12))
    assert 6 < len(table["Isovalue"]) <= 12 and np.all(table["Isovalue"] % 1 == 0.5)
    counts = [meshes.flying_edges(image, [v]).GetNumberOfCells() for v in table["Isovalue"]]
    assert table["Triangles"].tolist() == counts
    assert table["TopologyChanges"][0] == 0 and table["TopologyChanges"][1:].all()


def test_the_spectrum_of_a_ball_is_plotted_against_the_isovalue():
    spectrum = pv.IsoSightSpectrum(Input=session.source_of(fields.image(fields.ball(41, 12))))
    session.assign(spectrum, UseCustomRange=1, CustomRange=[-3, 3], NumberOfIsovalues=7)
    table = columns(spectrum)
    assert table["Isovalue"] == pytest.approx(range(-3, 4))
    assert table["EulerCharacteristic"].tolist() == [2] * 7
    chart = pv.Show(spectrum, pv.CreateView("XYChartView"))
    assert chart.XArrayName == "Isovalue" and not chart.UseIndexForXAxis
    assert sorted(chart.SeriesVisibility) == ["TopologyChanges", "Triangles"]


@pytest.mark.parametrize(
    "bad",
    [{"NumberOfIsovalues": 0}, {"NumberOfIsovalues": 10**9}, {"CustomRange": [2, float("nan")]}],
)
def test_a_bad_spectrum_names_its_property(bad, messages):
    source = session.source_of(fields.image(fields.waves()))
    assert (
        session.output_of(pv.IsoSightSpectrum(source, UseCustomRange=1, **bad)).GetNumberOfRows()
        == 0
    )
    (message,) = messages.take()
    assert next(iter(bad)) in message


@pytest.mark.parametrize("culling", ["Automatic", "Off"])
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_the_picture_stays_exact(views, dtype, culling):
    pair = views.show(fields.decorated(terrain(dtype)), [60.25])
    pair.display.IsoSieve = culling
    pair.color_by("POINTS", "height")
    slid = 0
    for isovalue in moves(3):
        pair.set_isovalues([isovalue])
        views.assert_exact()
        slid += pair.stats()["triangles_slid"]
    assert slid > pair.stats()["triangles"]


def test_on_two_ranks_the_client_slides_and_the_spectrum_adds_up(tmp_path):
    path = fields.save(fields.image(terrain(np.int16)), tmp_path / "volume.vti")
    alone = columns(pv.IsoSightSpectrum(Input=pv.OpenDataFile(path)))
    session.clear()
    with processes.pvserver(2) as port, session.connected(port):
        views = Views()
        views.set(RemoteRenderThreshold=1e6)
        pair = views.show(pv.OpenDataFile(path), [60.2])
        pair.display.IsoTransfer = "Samples"
        before = views.assert_exact()
        at_first = pair.stats()["bytes_received"]
        for isovalue in (60.6, 61.4):
            pair.set_isovalues([isovalue])
            assert pictures.differing_pixels(views.assert_exact(), before) > 100
            assert pair.stats()["bytes_received"] < at_first / 10
        np.testing.assert_equal(columns(pv.IsoSightSpectrum(Input=pair.source)), alone)
