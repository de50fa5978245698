"""Picking, undo, trace, state files and scene export."""

import gzip

import numpy as np
import pytest
from paraview import simple as pv
from paraview import smstate, smtrace
from paraview.modules.vtkRemotingServerManager import vtkSMUndoStack, vtkSMUndoStackBuilder
from support import cameras, exporting, fields, meshes, picking, pictures, processes, session
from support.views import bounds_of, new_view, show_isosurface


@pytest.fixture
def volume_file(tmp_path):
    return fields.save(fields.decorated(fields.waves()), tmp_path / "volume.vti")


@pytest.fixture
def pair(views, volume_file):
    return views.show(pv.OpenDataFile(volume_file), [0.2])


def test_picking_the_centre_of_rotation(views, pair):
    picking.assert_picks_like_the_whole_mesh(views)
    pair.set_isovalues([-0.8])
    picking.assert_picks_like_the_whole_mesh(views)


def test_picking_where_cells_are_smaller_than_pixels():
    source, view = session.source_of(fields.image(fields.ball(151, 70))), new_view((100, 100))
    show_isosurface(source, view, [0])
    session.assign(view, **cameras.standard(bounds_of(source)))
    for spot in picking.surface_spots(pictures.rendered(view), 20):
        offset = np.subtract(picking.point_under(view, spot), 75)
        assert np.linalg.norm(offset) == pytest.approx(70, abs=np.sqrt(3))


@pytest.mark.parametrize("map_scalars", [1, 0], ids=["patches", "whole mesh"])
def test_hovering_on_the_cells_of_a_moved_display(views, pair, map_scalars):
    pair.color_by("POINTS", "rgb")
    pair.set(MapScalars=map_scalars, Position=[3, 0, -2], Orientation=[10, 0, 20])
    picking.assert_hovers_like_the_whole_mesh(views)


def test_hovering_on_blocks(views):
    views.show(fields.multiblock(fields.halves(fields.waves())), [0.2])
    picking.assert_hovers_like_the_whole_mesh(views)


def test_hovering_on_points_finds_samples_beside_the_near_side(views):
    pair = views.show(fields.image(fields.ball()), [0])
    pair.display.IsoMethod = "Whole Surface"
    views.set(**cameras.camera((13.5, 13.5, 90), (13.5, 13.5, 0), (0, 1, 0)))
    views.assert_exact()
    found = session.output_of(picking.hovered(views.tested, [110, 90, 130, 110], "Points"))
    assert found.GetNumberOfPoints() > 0
    assert np.abs(meshes.point_array(found, fields.NAME)).max() <= 0.5
    assert found.GetBounds()[4] > 20


def test_undo_and_redo(views, pair):
    stack, builder = vtkSMUndoStack(), vtkSMUndoStackBuilder()
    builder.SetUndoStack(stack)
    manager = pv.servermanager.vtkSMProxyManager.GetProxyManager()
    history = [views.assert_exact()]
    manager.SetUndoStackBuilder(builder)
    try:
        pair.display.IsoMemoryLimit = 100  # a proxy's history begins with its next change
        for name, value in (("IsoValue", 1.0), ("IsoValues", [-1, 0.5]), ("IsoArray", "other")):
            builder.Begin(name)
            setattr(pair.display, name, value)
            builder.EndAndPushToStack()
            history.append(pictures.rendered(views.tested))
    finally:
        manager.SetUndoStackBuilder(None)
    for move, pictures_on_the_way in ((stack.Undo, history[-2::-1]), (stack.Redo, history[1:])):
        for expected in pictures_on_the_way:
            assert move()
            manager.GetActiveSessionProxyManager().UpdateRegisteredProxies(1)  # as the GUI does
            pictures.assert_exact(pictures.rendered(views.tested), expected)
            assert pair.display.IsoValue == pair.display.IsoValues[0]


@pytest.mark.parametrize("kind", ["pvsm", "py"])
def test_saving_and_loading_state(volume_file, tmp_path, kind):
    view, source = new_view(), pv.OpenDataFile(volume_file)
    session.assign(view, **cameras.seeded("parallel", bounds_of(source), 0))
    view.CameraViewUp = [0, 1, 0]
    display = show_isosurface(source, view, [-20.5, -9.5])
    session.assign(display, IsoArray=["POINTS", "vector"], IsoComponent="Y")
    pv.ColorBy(display, ("POINTS", "other"))
    pv.Show(pv.IsoSightContour(Input=source, Isosurfaces=[1.2]), view)
    own_camera = cameras.camera((15, 13, 90), (15, 13, 0), (0, 1, 0))
    pv.Show(pv.IsoSightVisibleSurface(Input=source, Isosurfaces=[-1.0], **own_camera), view)
    before = pictures.rendered(view)

    if kind == "py":
        script = smstate.get_state()
        session.clear()
        exec(script, {})
    else:
        pv.SaveState(str(tmp_path / "state.pvsm"))
        session.clear()
        pv.LoadState(str(tmp_path / "state.pvsm"))
    (view,) = pv.GetRenderViews()
    pictures.assert_exact(pictures.rendered(view), before)


def test_a_state_that_paraview_5_11_saved(tmp_path):
    """It shows a Wavelet as an Isosurface, and hides the whole mesh and a visible surface."""
    state = tmp_path / "state.pvsm"
    state.write_bytes(gzip.decompress((processes.TESTS / "../Data/5.11.pvsm.gz").read_bytes()))
    pv.LoadState(str(state))
    (view,) = pv.GetRenderViews()
    ours, whole, visible = (
        pv.GetRepresentation(pv.FindSource(name), view) for name in ("volume", "whole", "visible")
    )
    assert (ours.Representation, list(ours.IsoValues)) == ("Isosurface", [120.5, 200.5])
    assert (ours.IsoMethod, ours.IsoMemoryLimit) == ("Ray Propagation", 300)
    shown = []
    for display in (ours, visible, whole):
        for each in (ours, visible, whole):
            each.Visibility = each == display
        shown.append(pictures.rendered(view))
    for picture in shown[:2]:
        pictures.assert_exact(picture, shown[2])


@pytest.mark.parametrize(("name", "value"), [("IsoValue", 0.9), ("IsoValues", [-0.5, 0.9])])
def test_a_trace_replays(volume_file, name, value):
    view, look = new_view(), cameras.standard([0, 40, 0, 36, 0, 33])
    smtrace.start_trace()
    try:
        display = pv.Show(pv.XMLImageDataReader(FileName=[volume_file]), view)
        display.SetRepresentationType("Isosurface")
        edit = smtrace.PropertiesModified(display.SMProxy)  # as the panel does
        setattr(display, name, value)
        edit.finalize()
        del edit
    finally:
        script = smtrace.stop_trace()
    assert "IsoStatistics" not in script and "IsoStep" not in script
    session.assign(view, **look)
    before = pictures.rendered(view)

    session.clear()
    view = new_view()
    exec(script, {})
    session.assign(view, **look)
    pictures.assert_exact(pictures.rendered(view), before)


@pytest.mark.parametrize("extension", ["x3d", "vrml", "pov"])
def test_scene_export_holds_the_whole_mesh(views, pair, tmp_path, extension):
    pair.color_by("POINTS", "other")
    exporting.assert_exports_the_whole_mesh(views, pair, tmp_path / f"scene.{extension}")


@pytest.mark.parametrize("from_a_store", [False, True])
def test_save_geometry_holds_the_whole_mesh_of_each_step(views, tmp_path, messages, from_a_store):
    exporting.assert_saves_each_step(views, tmp_path, messages, from_a_store)


def test_save_geometry_follows_an_animated_isovalue(views, pair, tmp_path):
    session.assign(pv.GetAnimationScene(), PlayMode="Sequence", NumberOfFrames=2)
    track = pv.GetAnimationTrack("IsoValue", proxy=pair.display)
    isovalues = (0.2, 0.9)
    track.KeyFrames = [
        pv.CompositeKeyFrame(KeyTime=t, KeyValues=[v]) for t, v in enumerate(isovalues)
    ]
    saved = exporting.saved_geometry(views.tested, tmp_path / "saved.pvd")
    for mesh, isovalue in zip(saved, isovalues, strict=True):
        meshes.assert_same_surface(
            mesh, meshes.flying_edges(fields.image(fields.waves()), [isovalue])
        )
