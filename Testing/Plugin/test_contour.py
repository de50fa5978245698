"""IsoSightContour against Flying Edges, ParaView's own filters and formulas."""

import mmap

import numpy as np
import pytest
from paraview import simple as pv
from paraview import smtrace
from support import cameras, fields, meshes, session
from support.cases import OBLIQUE_MIRROR
from support.fields import NAME, image
from support.session import output_of, source_of
from vtkmodules import vtkCommonCore
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes, vtkImageData
from vtkmodules.vtkFiltersCore import vtkContourFilter


def contour(data, isovalues, **properties):
    return output_of(pv.IsoSightContour(Input=source_of(data), Isosurfaces=isovalues, **properties))


def assert_like_flying_edges(mesh, values, isovalues):
    peer = meshes.flying_edges(image(values), isovalues)
    assert mesh.GetNumberOfPoints() == peer.GetNumberOfPoints()
    return peer, meshes.assert_same_surface(mesh, peer)


def levels():
    """Whole numbers from 0 to 100."""
    return np.round(np.clip(50 + 20 * fields.waves(), 0, 100)).astype(float)


@pytest.mark.parametrize("size", [(41, 37, 34), (17, 9, 25), (30, 30, 2), (2, 19, 19)])
def test_points_normals_gradients_and_scalars(size):
    values, isovalues = fields.waves(size), [-0.4, 0.7]
    mesh = contour(image(values), isovalues, ComputeGradients=1)
    peer, same = assert_like_flying_edges(mesh, values, isovalues)
    for name in (NAME, "Normals", "Gradients"):
        expected = meshes.point_array(peer, name)[same]
        np.testing.assert_allclose(meshes.point_array(mesh, name), expected, atol=1e-3)
    assert mesh.GetPointData().GetNormals().GetName() == "Normals"
    assert mesh.GetPointData().GetScalars().GetName() == NAME


def test_a_real_scan():
    scan = fields.scan("ch2bet")
    mesh, peer = contour(scan, [110.3]), meshes.flying_edges(scan, [110.3])
    assert mesh.GetNumberOfPoints() == peer.GetNumberOfPoints()
    meshes.assert_same_surface(mesh, peer)
    assert meshes.open_edges(mesh) == []


def test_computed_arrays_can_be_left_out():
    mesh = contour(image(fields.ball()), [0], ComputeNormals=0, ComputeScalars=0)
    assert mesh.GetNumberOfCells() > 0
    assert mesh.GetPointData().GetNumberOfArrays() == 0


@pytest.mark.parametrize(
    ("kind", "offset"),
    [
        ("Char", 0),
        ("SignedChar", -60),
        ("UnsignedChar", 150),
        ("Short", -30000),
        ("UnsignedShort", 60000),
        ("Int", -(2**31)),
        ("UnsignedInt", 2**32 - 101),
        ("Long", -(2**50)),
        ("UnsignedLong", 2**50),
        ("LongLong", 2**50),
        ("UnsignedLongLong", 2**50),
        ("IdType", 2**40),
        ("Float", 0),
        ("Double", 1e9),
    ],
)
def test_every_scalar_type(kind, offset):
    data = image(levels() + offset)
    typed = getattr(vtkCommonCore, f"vtk{kind}Array")()
    typed.DeepCopy(data.GetPointData().GetScalars())
    data.GetPointData().SetScalars(typed)
    mesh = contour(data, [offset + 55.25])
    assert_like_flying_edges(mesh, levels(), [55.25])
    assert set(meshes.point_array(mesh, NAME)) == {offset + 55.25}


@pytest.mark.parametrize(
    ("fill", "dtype", "on_cells"),
    [(1e20, np.float32, False), (-32768, np.int16, False), (-9999, np.float64, True)],
)
def test_a_missing_value_removes_the_cells_that_touch_it(fill, dtype, on_cells):
    values = fields.ocean(fill, dtype)
    data = fields.cell_image(values) if on_cells else image(values)
    on_points = fields.averaged(data) if on_cells else data
    expected = meshes.contour_within(on_points, (200, 400), 284.3)
    given = {"Input": source_of(data), "ContourBy": ["CELLS" if on_cells else "POINTS", NAME]}
    missing = {"UseMissingValue": 1, "MissingValue": fill}
    with_coast = pv.IsoSightContour(**given)
    assert 280 < with_coast.Isosurfaces[0] < 290
    with_coast.Isosurfaces = [284.3]
    assert output_of(with_coast).GetNumberOfCells() > expected.GetNumberOfCells()

    # The first filter holds an index of the same array, and keeps its mesh to slide it.
    second = pv.IsoSightContour(Isosurfaces=[284.3], **given, **missing)
    meshes.assert_same_surface(output_of(second), expected)
    session.assign(with_coast, **missing)
    meshes.assert_same_surface(output_of(with_coast), expected)

    spectrum = pv.IsoSightSpectrum(NumberOfIsovalues=1, **given, **missing)
    assert 250 < output_of(spectrum).GetValueByName(0, "Isovalue").ToDouble() < 320
    session.assign(spectrum, UseCustomRange=1, CustomRange=[284.3, 284.3])
    triangles = output_of(spectrum).GetValueByName(0, "Triangles").ToInt()
    assert triangles == expected.GetNumberOfCells()
    camera = cameras.standard(data.GetBounds())
    visible = pv.IsoSightVisibleSurface(Isosurfaces=[284.3], **given, **missing, **camera)
    meshes.nearest(meshes.points(output_of(visible)), meshes.points(expected))


def test_a_bit_array():
    inside = (fields.ball() > 0).astype(float)
    data, bits = image(inside), vtkCommonCore.vtkBitArray()
    bits.SetName(NAME)
    for value in inside.ravel():
        bits.InsertNextValue(int(value))
    data.GetPointData().SetScalars(bits)
    assert_like_flying_edges(contour(data, [0.4]), inside, [0.4])


@pytest.mark.parametrize("storage", ["interleaved", "planes", "planes turned interleaved"])
@pytest.mark.parametrize("component", [-1, 0, 2])
def test_a_component_or_the_magnitude(component, storage):
    vectors = np.stack([fields.waves(seed=seed) for seed in range(3)], -1).astype(float)
    data = image(vectors)
    if storage != "interleaved":
        data.GetPointData().SetScalars(fields.planar_array(vectors, NAME))
    if storage == "planes turned interleaved":
        fields.interleave(data.GetPointData().GetScalars())
    values = np.linalg.norm(vectors, axis=-1) if component < 0 else vectors[..., component]
    assert_like_flying_edges(contour(data, [1.1], Component=component), values, [1.1])


@pytest.mark.parametrize("kind", [np.float32, np.uint8, np.int32])
def test_a_cell_array_is_averaged_as_cell_data_to_point_data_does(kind):
    source = source_of(fields.cell_image(levels().astype(kind)))
    averaged = output_of(pv.CellDatatoPointData(Input=source))
    averaged.GetPointData().SetActiveScalars(NAME)
    mesh = output_of(pv.IsoSightContour(Input=source, Isosurfaces=[55.3]))
    meshes.assert_same_surface(mesh, meshes.flying_edges(averaged, [55.3]), 1e-3)


def test_a_rectilinear_grid():
    values = fields.waves()
    axes = fields.uneven_axes(values)
    mesh = contour(fields.rectilinear(values, axes), [0.2])
    peer = meshes.flying_edges(image(values), [0.2])
    steps = meshes.points(peer).T
    expected = [
        np.interp(step, np.arange(len(axis)), axis) for step, axis in zip(steps, axes, strict=True)
    ]
    assert mesh.GetNumberOfCells() == peer.GetNumberOfCells()
    meshes.nearest(np.transpose(expected), meshes.points(mesh))


@pytest.mark.parametrize("compose", [fields.multiblock, fields.partitioned, fields.collection])
def test_a_composite_keeps_its_structure(compose):
    low, high = fields.halves(fields.waves())
    data = compose([low, None, high])
    result = contour(data, [0.2])
    assert result.GetClassName() == data.GetClassName()
    peer = meshes.flying_edges(image(fields.waves()), [0.2])
    meshes.assert_same_surface(meshes.joined(result), peer)


@pytest.mark.parametrize(
    ("compose", "by_origin", "rectilinear"),
    [
        (fields.multiblock, False, False),
        (fields.partitioned, True, False),
        (fields.collection, True, True),
    ],
)
def test_a_cell_array_on_blocks_gives_the_undivided_surface(compose, by_origin, rectilinear):
    values = fields.waves()
    axes = fields.uneven_axes(np.pad(values, (0, 1))) if rectilinear else None
    whole = fields.decorated_cells(values, axes)
    mesh = meshes.joined(contour(compose(fields.cut_up(whole, by_origin)), [0.2]))
    undivided = contour(whole, [0.2])
    same = meshes.assert_same_surface(mesh, undivided)
    for name in ("Normals", "other"):
        expected = meshes.point_array(undivided, name)[same]
        np.testing.assert_allclose(meshes.point_array(mesh, name), expected, atol=1e-4)
    labels = [np.sort(meshes.cell_array(each, "label")) for each in (mesh, undivided)]
    np.testing.assert_array_equal(*labels)

    averaged = fields.averaged(whole)
    averaged.GetPointData().SetActiveScalars(NAME)
    peer = vtkContourFilter()
    peer.SetInputData(averaged)
    peer.SetValue(0, 0.2)
    peer.Update()
    same = meshes.assert_same_surface(mesh, peer.GetOutput())
    if not rectilinear:  # there VTK has another gradient
        expected = meshes.point_array(peer.GetOutput(), "Normals")[same]
        np.testing.assert_allclose(meshes.point_array(mesh, "Normals"), expected, atol=1e-3)


def test_a_change_in_one_block_reaches_its_neighbours():
    blocks = fields.cut_up(fields.cell_image(np.zeros((20, 24, 24), np.float32)))
    source = source_of(fields.multiblock(blocks))
    ours = pv.IsoSightContour(Input=source, Isosurfaces=[0.1])
    blocks[-1].GetCellData().GetScalars().Fill(1)
    before = meshes.joined(output_of(ours)).GetNumberOfCells()
    blocks[0].GetCellData().GetScalars().Fill(1)
    blocks[0].GetCellData().GetScalars().Modified()
    ours.ComputeNormals = 0
    values = np.zeros((20, 24, 24), np.float32)
    values[13:, 19:, 17:] = values[:13, :19, :16] = 1
    peer = meshes.flying_edges(fields.averaged(fields.cell_image(values)), [0.1])
    assert before < peer.GetNumberOfCells()
    meshes.assert_same_surface(meshes.joined(output_of(ours)), peer)


def test_cells_of_different_sizes_are_said_once_to_leave_cracks(messages):
    coarse, fine = (fields.cell_image(fields.waves((n, n, n))) for n in (8, 16))
    fine.SetSpacing(0.5, 0.5, 0.5)
    fine.SetOrigin(8, 0, 0)
    ours = pv.IsoSightContour(Input=source_of(fields.multiblock([coarse, fine])))
    for isovalue in (0.1, 0.2):
        ours.Isosurfaces = [isovalue]
        assert meshes.joined(output_of(ours)).GetNumberOfCells() > 0
    (warning,) = messages.take()
    assert "cells do not line up" in warning


def test_the_spectrum_of_blocks_counts_the_undivided_surface():
    whole = fields.cell_image(fields.waves())
    spectrum = pv.IsoSightSpectrum(Input=source_of(fields.multiblock(fields.cut_up(whole))))
    session.assign(spectrum, NumberOfIsovalues=2, UseCustomRange=1, CustomRange=[0.2, 1])
    peer = meshes.flying_edges(fields.averaged(whole), [0.2])
    assert output_of(spectrum).GetColumnByName("Triangles").GetValue(0) == peer.GetNumberOfCells()


@pytest.mark.parametrize(
    ("spacing", "direction"),
    [
        ((1, 1, 1), np.diag([1, -1, 1])),
        ((1, 1, -1), np.eye(3)),
        ((0.5, -2, 1.25), OBLIQUE_MIRROR),
    ],
)
def test_geometry_and_outward_faces(spacing, direction):
    origin, first = np.array([3, -20, 7.5]), np.array([-4, 9, 100])
    mesh = contour(image(fields.ball(), origin, spacing, first, direction), [0])

    def place(steps):
        return origin + ((steps + first) * spacing) @ direction.T

    peer = meshes.flying_edges(image(fields.ball()), [0])
    meshes.nearest(place(meshes.points(peer)), meshes.points(mesh))
    outward = meshes.points(mesh) - place(np.full(3, 13.5))
    assert np.all(np.sum(meshes.point_array(mesh, "Normals") * outward, axis=1) > 0)
    assert np.all(np.sum(meshes.face_normals(mesh) * outward[meshes.triangles(mesh)[:, 0]], 1) > 0)


def test_double_points_keep_a_far_volume_apart():
    mesh = contour(image(fields.ball(), origin=(1e9, 0, 0)), [0], OutputPointsPrecision="Double")
    peer = meshes.flying_edges(image(fields.ball()), [0])
    meshes.nearest(meshes.points(peer), meshes.points(mesh) - [1e9, 0, 0])


def test_the_far_corner_of_more_than_two_billion_samples():
    size = (2048, 1024, 1040)
    memory = mmap.mmap(-1, int(np.prod(size)), flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
    samples = np.frombuffer(memory, np.uint8)
    samples.reshape(size[::-1])[-2, -2, -2] = 2
    data = vtkImageData()
    data.SetDimensions(size)
    data.GetPointData().SetScalars(numpy_to_vtk(samples))
    # Not through a proxy, as ParaView would take minutes to find the range.
    proxy = pv.servermanager.filters.IsoSightContour(Isosurfaces=[1])
    algorithm = proxy.GetClientSideObject()
    algorithm.SetInputDataObject(data)
    algorithm.Update()
    mesh = algorithm.GetOutputDataObject(0)
    assert mesh.GetNumberOfCells() == 8
    assert mesh.GetBounds() == tuple(n - 2 + side for n in size for side in (-0.5, 0.5))


def ghost_flags(shape, flag):
    flags = np.zeros(shape, np.uint8)
    flags[..., 14:] = flag
    return fields.array(flags, vtkDataSetAttributes.GhostArrayName())


@pytest.mark.parametrize("missing", [np.nan, np.inf, -np.inf, "points", "cells"])
def test_missing_samples_cut_the_surface_without_a_wall(missing):
    values, last = fields.ball(), 14 if missing == "cells" else 13
    if not isinstance(missing, str):
        values[..., 14:] = missing
    data = image(values)
    if missing == "points":
        data.GetPointData().AddArray(ghost_flags((28,) * 3, vtkDataSetAttributes.HIDDENPOINT))
    if missing == "cells":
        data.GetCellData().AddArray(ghost_flags((27,) * 3, vtkDataSetAttributes.HIDDENCELL))
    mesh = contour(data, [0])
    assert_like_flying_edges(mesh, fields.ball()[..., : last + 1], [0])
    lengths = np.linalg.norm(meshes.point_array(mesh, "Normals"), axis=1)
    np.testing.assert_allclose(lengths, 1, atol=1e-3)


@pytest.mark.parametrize("remove", [0, 1])
def test_samples_at_the_isovalue_leave_the_surface_closed(remove):
    values = np.pad(np.random.default_rng(0).integers(1, 4, (18, 18, 18)), 1).astype(np.uint8)
    mesh = contour(image(values), [2], RemoveZeroAreaTriangles=remove)
    assert meshes.open_edges(mesh) == []
    assert meshes.doubled_faces(mesh) == 0
    assert np.all(np.any(meshes.face_normals(mesh), axis=1)) == bool(remove)
    assert mesh.GetPointData().GetNormals().GetNumberOfTuples() == mesh.GetNumberOfPoints()
    if not remove:
        assert_like_flying_edges(mesh, values, [2])


@pytest.mark.parametrize("remove", [0, 1])
def test_other_arrays_are_carried_over(remove):
    data = fields.decorated(fields.ball())
    names = vtkCommonCore.vtkStringArray()
    names.SetName("slice")
    for sample in range(data.GetNumberOfPoints()):
        names.InsertNextValue(str(sample // 28**2))
    data.GetPointData().AddArray(names)
    data.GetFieldData().AddArray(fields.array(np.array([7.0]), "note"))
    mesh = contour(data, [0], RemoveZeroAreaTriangles=remove)

    points = meshes.points(mesh)
    np.testing.assert_allclose(meshes.point_array(mesh, "vector"), points * [1, -1, 2], atol=1e-4)
    np.testing.assert_allclose(meshes.point_array(mesh, "rgb"), 4 * points, atol=0.501)
    cells = np.floor(points[meshes.triangles(mesh)].mean(axis=1)) + 1
    np.testing.assert_array_equal(meshes.cell_array(mesh, "label"), cells @ [1, 3, 0])
    carried = mesh.GetPointData().GetAbstractArray("slice")
    slices = [int(carried.GetValue(point)) for point in range(len(points))]
    np.testing.assert_allclose(slices, points[:, 2], atol=0.501)
    assert mesh.GetFieldData().GetArray("note").GetValue(0) == 7


def test_a_change_of_data_or_array_is_noticed():
    data = fields.decorated(fields.waves())
    source = source_of(data)
    ours = pv.IsoSightContour(Input=source, Isosurfaces=[0.2])
    assert_like_flying_edges(output_of(ours), fields.waves(), [0.2])
    ours.ContourBy = ["POINTS", "other"]
    assert_like_flying_edges(output_of(ours), fields.waves(seed=2), [0.2])
    meshes.point_array(data, "other")[:] = fields.ball((41, 37, 34)).ravel()
    data.GetPointData().GetArray("other").Modified()
    source.MarkModified(source)
    assert_like_flying_edges(output_of(ours), fields.ball((41, 37, 34)), [0.2])


@pytest.mark.parametrize("name", ["IsoSightContour", "IsoSightVisibleSurface"])
@pytest.mark.parametrize("abort_at", [None, 0.1, 0.5])
def test_progress_and_abort(name, abort_at):
    ours = getattr(pv, name)(Input=source_of(image(fields.waves())), Isosurfaces=[0.2])
    if name == "IsoSightVisibleSurface":
        session.assign(ours, CameraPosition=[20, 20, 150], CameraFocalPoint=[20, 20, 0])
    algorithm, reported = ours.GetClientSideObject(), []

    def on_progress(*_):
        reported.append(algorithm.GetProgress())
        if abort_at and reported[-1] >= abort_at:
            algorithm.SetAbortExecute(1)

    observer = algorithm.AddObserver("ProgressEvent", on_progress)
    assert (output_of(ours).GetNumberOfCells() == 0) == bool(abort_at)
    algorithm.RemoveObserver(observer)
    assert reported == sorted(reported)
    assert any(0 < fraction < 1 for fraction in reported)
    algorithm.SetAbortExecute(0)
    ours.Isosurfaces = [0.3]
    assert output_of(ours).GetNumberOfCells() > 0


@pytest.mark.parametrize("properties", ["RECORD_ALL_PROPERTIES", "RECORD_MODIFIED_PROPERTIES"])
def test_a_traced_contour_script_works_with_the_name_swapped(properties):
    pv.Wavelet().UpdatePipeline()
    trace = smtrace.start_trace()
    trace.SetPropertiesToTraceOnCreate(getattr(trace, properties))
    theirs = pv.Contour(registrationName="Skin", Isosurfaces=[120.0, 200.0])
    script = smtrace.stop_trace()
    assert " Contour(" in script

    variables = {}
    exec(script.replace(" Contour(", " IsoSightContour("), variables)
    assert variables["skin"].GetXMLName() == "IsoSightContour"
    meshes.assert_same_surface(output_of(variables["skin"]), output_of(theirs))


@pytest.mark.parametrize("detail", ["Full", "Focus"])
def test_strips_hold_the_same_triangles(detail):
    source = source_of(fields.decorated(fields.waves()))
    plain, strips = (
        pv.IsoSightContour(Input=source, Isosurfaces=[0.2], Detail=detail, GenerateStrips=wanted)
        for wanted in (0, 1)
    )
    mesh, stripped = output_of(plain), output_of(strips)
    assert stripped.GetNumberOfPolys() == 0
    assert 0 < 5 * stripped.GetNumberOfStrips() < mesh.GetNumberOfPolys()
    assert stripped.GetCellData().GetNumberOfArrays() == 0
    assert np.array_equal(meshes.point_array(stripped, "other"), meshes.point_array(mesh, "other"))

    def faces(corners):
        return sorted(
            min((a, b, c), (b, c, a), (c, a, b)) for a, b, c in corners if a != b != c != a
        )

    undone = output_of(pv.Triangulate(Input=strips))
    assert faces(meshes.triangles(undone).tolist()) == faces(meshes.triangles(mesh).tolist())


@pytest.mark.parametrize("name", ["Normals", "Gradients"])
def test_an_array_with_the_name_of_a_computed_one(name):
    data = image(fields.waves())
    expected = contour(data, [0.2], ComputeGradients=1)
    renamed = image(fields.waves())
    renamed.GetPointData().GetScalars().SetName(name)
    mesh = contour(renamed, [0.2], ComputeGradients=1)
    assert np.array_equal(meshes.point_array(mesh, name), meshes.point_array(expected, name))
    assert np.all(meshes.point_array(mesh, f"{name}_Isovalue") == np.float32(0.2))
