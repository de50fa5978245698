"""IsoSightVisibleSurface gives the picture of the whole mesh with a part of it."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, meshes
from support.session import output_of, source_of
from support.stage import bounds_of, show_surface


def show_visible_part(stage, pair, **properties):
    pv.Hide(pair.source, stage.view)
    pv.SetActiveView(stage.view)
    visible = pv.IsoSightVisibleSurface(
        Input=pair.source, Isosurfaces=list(pair.contour.Isosurfaces), **properties
    )
    show_surface(visible, stage.view)
    return visible


@pytest.mark.parametrize("kind", cameras.KINDS)
def test_the_same_picture_from_the_views_camera(stage, kind):
    pair = stage.show(fields.image(fields.waves((70, 61, 52))), [-0.3, 0.5])
    stage.set(ViewSize=[301, 203], **cameras.seeded(kind, bounds_of(pair.source), 0))
    visible = show_visible_part(stage, pair)
    assert list(visible.ImageSize) == [301, 203]
    stage.assert_exact()
    assert output_of(visible).GetNumberOfCells() < 0.7 * pair.whole_triangles()


def test_it_is_a_welded_part_of_the_whole_mesh(stage):
    pair = stage.show(fields.decorated(fields.waves()), [0.2])
    part, whole = output_of(show_visible_part(stage, pair)), output_of(pair.contour)
    same = meshes.nearest(meshes.points(part), meshes.points(whole), 1e-6)
    assert len(set(same)) == len(same) == len(np.unique(meshes.triangles(part)))
    faces = set(map(tuple, meshes.triangles(whole)))
    assert set(map(tuple, same[meshes.triangles(part)])) < faces
    for name in ("Normals", "vector"):
        assert np.array_equal(meshes.point_array(part, name), meshes.point_array(whole, name)[same])


def test_blocks_hide_one_another(stage):
    behind = fields.image(fields.ball(), origin=(6, 6, -40))
    pair = stage.show(fields.multiblock([fields.image(fields.ball(41, 18)), behind]), [0])
    stage.set(**cameras.camera((20, 20, 120), (20, 20, 0), (0, 1, 0)))
    visible = show_visible_part(stage, pair)
    stage.assert_exact()
    assert output_of(visible).GetBlock(1).GetNumberOfCells() == 0


def test_it_keeps_its_camera_until_the_button_is_pressed(stage):
    pair = stage.show(fields.image(fields.shells()), [0.0])
    visible = show_visible_part(stage, pair)
    stage.assert_exact()
    before = list(visible.CameraPosition)
    stage.view.GetActiveCamera().Azimuth(150)
    stage.view.StillRender()
    assert list(visible.CameraPosition) == before
    visible.SMProxy.InvokeCommand("UseViewCamera")
    stage.assert_exact()


def test_a_camera_from_the_script_wins_over_the_views(stage):
    pair = stage.show(fields.image(fields.shells()), [0.0])
    own = cameras.camera((0, 0, 1), (24, 24, 24), (0, 1, 0))  # in part the defaults
    visible = show_visible_part(stage, pair, **own)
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
