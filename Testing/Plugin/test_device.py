"""Device and IsoDevice, on whatever OpenCL device there is."""

import numpy as np
from paraview import simple as pv
from support import fields, meshes
from support.session import output_of, source_of


def device_used(contour):
    contour.UpdatePropertyInformation()
    return contour.GetPropertyValue("DeviceUsed")


def test_the_filter_gives_flying_edges_surface_with_its_arrays():
    data = fields.decorated(fields.waves())
    contour = pv.IsoSightContour(Input=source_of(data), Device="OpenCL")
    for isovalue in 0.2, 0.201:
        contour.Isosurfaces = [isovalue]
        mesh, peer = output_of(contour), meshes.flying_edges(data, [isovalue])
        assert device_used(contour) not in ("CPU", "")
        same = meshes.assert_same_surface(mesh, peer)
        normals = meshes.point_array(peer, "Normals")[same]
        np.testing.assert_allclose(meshes.point_array(mesh, "Normals"), normals, atol=1e-3)
        heights = meshes.point_array(mesh, "height")
        np.testing.assert_allclose(heights, meshes.points(mesh)[:, 2], atol=1e-4)
    contour.Device = "CPU"
    output_of(contour)
    assert device_used(contour) == "CPU"


def test_the_filter_says_once_that_it_has_no_device(messages, monkeypatch):
    monkeypatch.setenv("ISOSIGHT_OPENCL_DEVICE", "absent")
    data = fields.image(fields.waves())
    contour = pv.IsoSightContour(Input=source_of(data), Device="OpenCL")
    for isovalue in 0.2, 0.5:
        contour.Isosurfaces = [isovalue]
        meshes.assert_same_surface(output_of(contour), meshes.flying_edges(data, [isovalue]))
    assert device_used(contour) == "CPU"
    (message,) = messages.take()
    assert 'The CPU extracts instead, since there is no OpenCL device with "absent"' in message


def test_the_representation_is_exact_and_names_its_device(views):
    pair = views.show(fields.image(fields.waves((70, 61, 52))), [0.2])
    pair.display.IsoDevice = "OpenCL"
    views.assert_exact()
    stats = pair.stats()
    assert stats["device"] != "CPU" and stats["primitives"] == "Triangles"
    assert stats["triangles_on_device"] == stats["triangles_extracted"] > 0
    pair.display.IsoDevice = "CPU"
    views.assert_exact()
    assert (pair.stats()["device"], pair.stats()["triangles_on_device"]) == ("CPU", 0)


def test_the_representation_says_once_that_it_has_no_device(views, messages, monkeypatch):
    monkeypatch.setenv("ISOSIGHT_OPENCL_DEVICE", "absent")
    pair = views.show(fields.image(fields.waves()), [0.2])
    pair.display.IsoDevice = "OpenCL"
    for _ in range(2):
        views.assert_exact()
    assert (pair.stats()["device"], pair.stats()["triangles_on_device"]) == ("CPU", 0)
    (message,) = messages.take()
    assert "no OpenCL device" in message
