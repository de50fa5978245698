"""Simplified meshes, and `isosight mesh`, against VTK's readers and locators."""

import json
import struct

import numpy as np
import pytest
from paraview import simple as pv
from support import fields, meshes, stores
from support.cases import OBLIQUE_MIRROR
from support.session import output_of, source_of
from support.stores import tool
from vtkmodules.vtkFiltersCore import vtkImplicitPolyDataDistance
from vtkmodules.vtkIOGeometry import vtkGLTFReader, vtkSTLReader
from vtkmodules.vtkIOPLY import vtkPLYReader
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

READERS = {
    "stl": vtkSTLReader,
    "ply": vtkPLYReader,
    "vtp": vtkXMLPolyDataReader,
    "gltf": vtkGLTFReader,
    "glb": vtkGLTFReader,
}


def contour(data, isovalues, **properties):
    source = data if hasattr(data, "SMProxy") else source_of(data)
    return output_of(pv.IsoSightContour(Input=source, Isosurfaces=isovalues, **properties))


def read(path):
    reader = READERS[path.suffix[1:].lower()]()
    reader.SetFileName(str(path))
    reader.Update()
    return meshes.joined(reader.GetOutputDataObject(0))


def corners(mesh):
    return meshes.points(mesh)[meshes.triangles(mesh)]


def farthest(mesh, other):
    """Of some triangles' middles from the other mesh."""
    distance = vtkImplicitPolyDataDistance()
    distance.SetInput(other)
    middles = corners(mesh).mean(axis=1)
    return max(abs(distance.EvaluateFunction(at)) for at in middles[:: len(middles) // 400 + 1])


@pytest.mark.parametrize("bound", [None, 0.1])
def test_distance_keeps_near_flying_edges_with_its_arrays(bound):
    data = fields.decorated(fields.ball(40, 17.2))
    made = contour(data, [0], Detail="Distance", **({"DistanceBound": bound} if bound else {}))
    full = meshes.flying_edges(data, [0])
    assert made.GetNumberOfCells() < full.GetNumberOfCells() / (4 if bound else 20)
    assert meshes.open_edges(made) == []
    for one, other in (made, full), (full, made):
        assert (bound or 0.5) / 2 < farthest(one, other) <= (bound or 0.5)
    same = meshes.nearest(meshes.points(made), meshes.points(full))
    normals = meshes.point_array(full, "Normals")[same]
    np.testing.assert_allclose(meshes.point_array(made, "Normals"), normals, atol=1e-3)
    height = meshes.points(made)[:, 2]
    np.testing.assert_allclose(meshes.point_array(made, "height"), height, atol=1e-4)


def test_simplified_blocks_meet():
    blocks = fields.multiblock(fields.cut_up(fields.image(fields.ball(40, 17.2))))
    made = meshes.welded(meshes.joined(contour(blocks, [0], Detail="Distance")))
    full = meshes.joined(contour(blocks, [0]))
    assert 0 < made.GetNumberOfCells() < full.GetNumberOfCells() / 2
    assert meshes.open_edges(made) == []


def test_the_visible_surface_can_be_simplified():
    camera = {"CameraPosition": [20, 20, 150], "CameraFocalPoint": [20, 20, 20]}
    visible = pv.IsoSightVisibleSurface(
        Input=source_of(fields.image(fields.ball(40, 17.2))), Isosurfaces=[0], **camera
    )
    visible.CameraViewUp, visible.ImageSize = [0, 1, 0], [200, 200]
    full = output_of(visible).NewInstance()
    full.DeepCopy(output_of(visible))
    visible.Detail = "Distance"
    assert output_of(visible).GetNumberOfCells() < full.GetNumberOfCells() / 4
    assert max(farthest(full, output_of(visible)), farthest(output_of(visible), full)) <= 0.5


def test_a_bad_distance_is_refused(messages):
    made = pv.IsoSightContour(Input=source_of(fields.image(fields.ball())), Isosurfaces=[0])
    made.DistanceBound = -1
    (message,) = messages.take()
    assert "DistanceBound is negative" in message


@pytest.mark.parametrize("ending", READERS)
def test_every_format_has_the_filters_mesh(tmp_path, ending):
    data = fields.image(fields.waves(), (3, -2, 1), (0.5, 1, 2), direction=OBLIQUE_MIRROR)
    path = tmp_path / f"it's a mesh.{ending}"
    printed = tool("mesh", fields.save(data, tmp_path / "in.vti"), "--value", -0.25, path)
    made, expected = read(path), contour(data, [-0.25])
    assert f"wrote {expected.GetNumberOfCells()} triangles" in printed
    assert "Meshing" in printed
    np.testing.assert_allclose(corners(made), corners(expected), atol=1e-4)
    if ending == "stl":
        facets = np.frombuffer(path.read_bytes(), "3f4,9f4,u2", offset=84)["f0"]
        areas = meshes.face_normals(expected)
        np.testing.assert_allclose(
            facets * np.linalg.norm(areas, axis=1)[:, None], areas, atol=1e-4
        )
    else:
        normals = meshes.point_array(made, made.GetPointData().GetNormals().GetName())
        np.testing.assert_allclose(normals, meshes.point_array(expected, "Normals"), atol=1e-5)


@pytest.mark.parametrize("distance", [0, 0.5])
def test_an_stl_is_closed_where_samples_equal_the_value(tmp_path, distance):
    volume = fields.save(fields.image(np.round(fields.ball()).astype(np.int16)), tmp_path / "a.vti")
    tool("mesh", volume, "--value=0", f"--distance={distance}", tmp_path / "a.stl")
    made = read(tmp_path / "a.stl")
    assert meshes.open_edges(made) == []
    assert made.GetNumberOfCells() == ((tmp_path / "a.stl").stat().st_size - 84) / 50
    assert 2 * made.GetNumberOfPoints() - made.GetNumberOfCells() == 4


def test_a_store_gives_the_chosen_step_and_component_simplified(tmp_path):
    steps = [fields.image(fields.ball((41, 37, 34))) for _ in range(2)]
    for seed, step in enumerate(steps):
        vectors = np.stack([fields.waves(seed=seed)] * 3, -1) * [1, 2, 3]
        step.GetPointData().AddArray(fields.array(vectors, "vector"))
    store, path = stores.converted(tmp_path, *steps), tmp_path / "OUT.PLY"
    options = "--value 0.3 --value=-1 --distance 0.4 --array vector --component 1 --step 1 --quiet"
    assert tool("mesh", store, *options.split(), path) == ""
    field = fields.image(2 * fields.waves())
    expected = contour(field, [0.3, -1], Detail="Distance", DistanceBound=0.4)
    np.testing.assert_allclose(corners(read(path)), corners(expected), atol=1e-4)


def test_a_distant_volume_keeps_its_cells_apart(tmp_path):
    origin = np.array([1e9, -2e8, 0])
    volume = fields.save(fields.image(fields.ball(), origin), tmp_path / "in.vti")
    near = contour(fields.image(fields.ball()), [0])
    for ending in "vtp", "glb", "stl":
        printed = tool("mesh", volume, "--value=0", tmp_path / f"far.{ending}")
        assert ("only floats" in printed) == (ending == "stl")
    np.testing.assert_allclose(
        corners(read(tmp_path / "far.vtp")) - origin, corners(near), atol=1e-4
    )
    content = (tmp_path / "far.glb").read_bytes()
    _, _, size, length = struct.unpack_from("<4I", content)
    assert size == len(content)
    described = json.loads(content[20 : 20 + length])
    points = np.frombuffer(content, "3f4", near.GetNumberOfPoints(), 28 + length)
    assert described["accessors"][0]["max"] == points.max(axis=0).tolist()
    moved = np.array(described["nodes"][0]["translation"]) - origin
    np.testing.assert_allclose(points + moved, meshes.points(near), atol=1e-4)


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("old.stl", 2, "needs --value"),
        ("--value 0", 2, "and the file to write"),
        ("--value 0 old.obj", 2, "must end in .stl"),
        ("--value 0,5 old.stl", 2, "takes a number"),
        ("--value 0 --distance -1 old.stl", 2, "must not be negative"),
        ("--value 0 --value 1e3 old.stl", 1, "no surface at 1000. The volume's values go from"),
        ("--value 0 --array other old.stl", 1, "no array"),
        ("--value 0 --step 1 old.stl", 1, "no time step 1"),
        ("--value 0 --component 1 old.stl", 1, "no component 1"),
        ("--value 0 absent/new.stl", 1, "No such file or directory"),
    ],
)
def test_a_refusal_names_its_cause_and_loses_nothing(tmp_path, words, status, cause):
    fields.save(fields.image(fields.ball()), tmp_path / "in.vti")
    (tmp_path / "old.stl").write_text("kept")
    assert cause in tool("mesh", "in.vti", *words.split(), status=status, cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.vti", "old.stl"]
    assert (tmp_path / "old.stl").read_text() == "kept"


def test_a_damaged_store_is_named(tmp_path):
    store = tmp_path / stores.converted(tmp_path, fields.image(fields.waves()))
    content = np.frombuffer(store.read_bytes(), np.uint8).copy()
    content[200 : len(content) // 2 : 100] ^= 1  # the samples, whatever order they lie in
    store.write_bytes(content)
    assert "volume.isv" in tool("mesh", store, "--value=0", tmp_path / "out.stl", status=1)
    assert not (tmp_path / "out.stl").exists()
