"""Bad input shows nothing, and says why once."""

import sys

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, pictures, processes, session
from support.fields import image
from support.session import output_of, source_of
from support.views import show_isosurface


def without_arrays():
    data = image(fields.ball())
    data.GetPointData().Initialize()
    return source_of(data)


def ball(**geometry):
    return source_of(image(fields.ball(), **geometry))


def filled(value):
    return source_of(image(np.full((9, 9, 9), value, np.float32)))


def vectors():
    return source_of(image(np.stack([fields.ball()] * 2, -1)))


def unstructured():
    return pv.AppendDatasets(Input=[ball()])


def polygonal():
    return pv.Sphere()


WAY_OUT = "Resample To Image"

# A source, its isovalue and component, and words that the message must hold.
FAULTS = {
    "no array": (without_arrays, 0, -1, ["no array"]),
    "constant": (lambda: filled(3), 3, -1, ["constant", "3"]),
    "all NaN": (lambda: filled(np.nan), 0, -1, ["NaN"]),
    "flat": (lambda: source_of(image(fields.ball((28, 28, 1)))), 0, -1, ["flat"]),
    "zero spacing": (lambda: ball(spacing=(1, 0, 1)), 0, -1, ["spacing"]),
    "isovalue too high": (ball, 500, -1, ["500", "range"]),
    "isovalue infinite": (ball, -np.inf, -1, ["range"]),
    "isovalue NaN": (ball, np.nan, -1, ["NaN"]),
    "no such component": (vectors, 1, 2, ["component"]),
    "unstructured": (unstructured, 0, -1, ["vtkUnstructuredGrid", WAY_OUT]),
    "polygonal": (polygonal, 0, -1, ["vtkPolyData", WAY_OUT]),
}
every_fault = pytest.mark.parametrize(
    ("make", "isovalue", "component", "words"), FAULTS.values(), ids=FAULTS
)


def assert_said_once(messages, words):
    (message,) = messages.take()
    assert all(word in message for word in words), message


@every_fault
def test_the_representation(views, messages, make, isovalue, component, words):
    view = views.tested
    display = show_isosurface(make(), view, [isovalue])
    pv.servermanager.vtkSMPropertyHelper(display.SMProxy, "IsoComponent").Set(component)
    display.UpdateVTKObjects()
    session.assign(view, **cameras.standard([0, 27] * 3))
    for style in ("Surface", "Surface", "Wireframe"):
        display.IsoStyle = style
        view.GetActiveCamera().Azimuth(10)
        assert pictures.surface_pixels(pictures.rendered(view)) == 0
    assert_said_once(messages, words)
    assert words[0] in session.stats(display)["message"]
    assert len(list(session.steps(display, view))) == 1


@every_fault
def test_the_filter(messages, make, isovalue, component, words):
    contour = pv.IsoSightContour(Input=make(), Isosurfaces=[isovalue])
    pv.servermanager.vtkSMPropertyHelper(contour.SMProxy, "Component").Set(component)
    for normals in (0, 1):
        contour.ComputeNormals = normals
        assert output_of(contour).GetNumberOfCells() == 0
    assert_said_once(messages, words)


def test_the_way_out_works(views):
    views.show(pv.ResampleToImage(Input=unstructured(), SamplingDimensions=[20] * 3), [0])
    views.assert_exact()


def test_a_block_of_another_type_leaves_the_volumes_shown(views, messages):
    blocks = [image(fields.ball()), output_of(pv.Plane())]
    blocks[1].GetPointData().Initialize()
    views.show(fields.multiblock(blocks), [0])
    views.assert_exact()
    assert [WAY_OUT in message for message in messages.take()] == [True, True]  # one is Contour's


def test_a_missing_array_is_named(views, messages):
    pair = views.show(image(fields.ball()), [0])
    pair.display.IsoArray = ["POINTS", "absent"]
    assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
    assert_said_once(messages, ['"absent"'])


def test_recovery_and_relapse(views, messages):
    pair = views.show(image(fields.ball()), [0])
    for _ in range(2):
        for isovalue in (500, 600):
            pair.display.IsoValues = [isovalue]
            assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
        assert_said_once(messages, ["range"])
        pair.display.IsoValues = [0]
        views.assert_exact()
        assert pair.stats()["message"] == ""


def test_no_isovalues_and_a_camera_that_looks_away_need_no_message(views):
    pair = views.show(image(fields.ball()), [0])
    views.assert_exact()
    pair.display.IsoValues = []
    assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
    pair.display.IsoValues = [0]
    views.tested.GetActiveCamera().Yaw(180)
    assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
    assert pair.stats()["converged"]


@pytest.mark.parametrize("user", ["filter", "patches", "whole mesh"])
def test_running_out_of_memory(user):
    processes.run([sys.executable, processes.SCRIPTS / "run_out_of_memory.py", user])
