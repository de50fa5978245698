"""IsoSightVisibleSurface gives the picture of the whole mesh with a part of it."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, meshes
from support.session import output_of, source_of
from support.views import bounds_of, show_surface


def show_visible_part(views, pair, **properties):
    pv.Hide(pair.source, views.tested)
    pv.SetActiveView(views.tested)
    visible = pv.IsoSightVisibleSurface(
        Input=pair.source, Isosurfaces=list(pair.contour.Isosurfaces), **properties
    )
    show_surface(visible, views.tested)
    return visible


@pytest.mark.parametrize("kind", cameras.KINDS)
def test_the_same_picture_from_the_views_camera(views, kind):
    pair = views.show(fields.image(fields.waves((70, 61, 52))), [-0.3, 0.5])
    views.set(ViewSize=[301, 203], **cameras.seeded(kind, bounds_of(pair.source), 0))
    visible = show_visible_part(views, pair)
    assert list(visible.ImageSize) == [301, 203]
    views.assert_exact()
    assert output_of(visible).GetNumberOfCells() < 0.7 * pair.whole_triangles()


def test_it_is_a_welded_part_of_the_whole_mesh(views):
    pair = views.show(fields.decorated(fields.waves()), [0.2])
    part, whole = output_of(show_visible_part(views, pair)), output_of(pair.contour)
    same = meshes.nearest(meshes.points(part), meshes.points(whole), 1e-6)
    assert len(set(same)) == len(same) == len(np.unique(meshes.triangles(part)))
    faces = set(map(tuple, meshes.triangles(whole)))
    assert set(map(tuple, same[meshes.triangles(part)])) < faces
    for name in ("Normals", "vector"):
        assert np.array_equal(meshes.point_array(part, name), meshes.point_array(whole, name)[same])


def test_blocks_hide_one_another(views):
    behind = fields.image(fields.ball(), origin=(6, 6, -40))
    pair = views.show(fields.multiblock([fields.image(fields.ball(41, 18)), behind]), [0])
    views.set(**cameras.camera((20, 20, 120), (20, 20, 0), (0, 1, 0)))
    visible = show_visible_part(views, pair)
    views.assert_exact()
    assert output_of(visible).GetBlock(1).GetNumberOfCells() == 0


def test_it_keeps_its_camera_until_the_button_is_pressed(views):
    pair = views.show(fields.image(fields.shells()), [0.0])
    visible = show_visible_part(views, pair)
    views.assert_exact()
    before = list(visible.CameraPosition)
    views.tested.GetActiveCamera().Azimuth(150)
    views.tested.StillRender()
    assert list(visible.CameraPosition) == before
    visible.SMProxy.InvokeCommand("UseViewCamera")
    views.assert_exact()


def test_a_camera_from_the_script_wins_over_the_views(views):
    pair = views.show(fields.image(fields.shells()), [0.0])
    own = cameras.camera((0, 0, 1), (24, 24, 24), (0, 1, 0))  # in part the defaults
    visible = show_visible_part(views, pair, **own)
    assert {name: visible.GetPropertyValue(name) for name in own} == own


def test_a_camera_that_looks_away_gives_nothing():
    away = cameras.camera((14, 14, 90), (15, 16, 120), (0, 1, 0))
    visible = pv.IsoSightVisibleSurface(Input=source_of(fields.image(fields.ball())), **away)
    assert output_of(visible).GetNumberOfCells() == 0


@pytest.mark.parametrize(
    "fault",
    [
        {"CameraFocalPoint": [0, 0, 1]},
        {"CameraViewUp": [0, 0, 1]},
        {"CameraViewAngle": 0},
        {"CameraPosition": [float("nan"), 0, 1]},
        {"ImageSize": [0, 10]},
        {"ImageSize": [100000, 10]},
    ],
    ids=str,
)
def test_a_bad_camera(messages, fault):
    visible = pv.IsoSightVisibleSurface(Input=source_of(fields.image(fields.ball())), **fault)
    assert output_of(visible).GetNumberOfCells() == 0
    (message,) = messages.take()
    assert "camera" in message
