"""Through pvserver on this machine, with one rank and two, rendering on either side."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, meshes, pictures, processes, scenes, session
from support.stage import bounds_of, show_surface

THRESHOLDS = {"client": 1e6, "server": 0}
either_side = pytest.mark.parametrize("side", THRESHOLDS)
only_two_ranks = pytest.mark.parametrize("ranks", [2], indirect=True, ids=["ranks=2"])


@pytest.fixture(scope="module", autouse=True, params=[2, 1], ids="ranks={}".format)
def ranks(request, paraview_session):
    with processes.pvserver(request.param) as port:
        pv.Connect("localhost", port)
        session.prepare()
        yield request.param
        pv.Disconnect()
        pv.Connect()


@pytest.fixture
def pair(stage, tmp_path):
    path = fields.save(fields.decorated(fields.waves()), tmp_path / "volume.vti")
    return stage.show(pv.OpenDataFile(path), [0.2])


def render_on(stage, side):
    stage.set(RemoteRenderThreshold=THRESHOLDS[side])


@either_side
def test_cameras_isovalues_and_colours(stage, pair, side):
    render_on(stage, side)
    stage.assert_exact()
    assert 0 < pair.stats()["triangles"] < pair.whole_triangles()
    assert (pair.stats()["bytes_received"] > 0) == (side == "client")
    for kind, array in zip(
        cameras.KINDS, [("POINTS", "other"), ("CELLS", "label")] * 3, strict=True
    ):
        stage.set(**cameras.seeded(kind, bounds_of(pair.source), 1))
        stage.assert_exact()
        pair.color_by(*array)
    pair.set_isovalues([-0.5, 1.0])
    stage.assert_exact()


def test_switching_sides(stage, pair):
    for side in ("client", "server", "client", "server"):
        render_on(stage, side)
        stage.assert_exact()
        stage.view.GetActiveCamera().Azimuth(50)
        stage.view.InteractiveRender()
        assert pictures.surface_pixels(pictures.on_screen(stage.view)) > 1000
        stage.assert_exact()


@only_two_ranks
def test_a_small_turn_sends_little(stage, pair):
    render_on(stage, "client")
    history = list(session.steps(pair.display, stage.view))
    pictures.assert_exact(pictures.on_screen(stage.view), stage.expected())
    stage.view.GetActiveCamera().Azimuth(2)
    stage.assert_exact()
    assert pair.stats()["bytes_received"] < 1.2 * history[-1]["bytes_received"]


@either_side
@only_two_ranks
def test_settings_that_need_the_whole_surface(stage, pair, side):
    render_on(stage, side)
    pair.set(Opacity=0.5)
    stage.assert_exact()
    assert pair.stats()["triangles"] == pair.whole_triangles()
    pair.set(Opacity=1)
    for style in ("Wireframe", "Surface"):
        pair.display.IsoStyle = pair.whole.Representation = style
        stage.assert_exact()
    pv.Hide(pair.source, stage.view)
    assert pictures.surface_pixels(pictures.rendered(stage.view)) == 0
    pv.Show(pair.source, stage.view)
    stage.assert_exact()
    assert pair.stats()["triangles"] < pair.whole_triangles()


@only_two_ranks
def test_a_translucent_neighbour_makes_the_ranks_sort_everything(stage, pair):
    render_on(stage, "server")
    veil = pv.Sphere(Center=[30, 40, 20], Radius=14)
    for view in (stage.view, stage.reference):
        show_surface(veil, view).Opacity = 0.5
    stage.assert_exact()


@either_side
@only_two_ranks
def test_tiled_screenshots_and_time_steps(stage, tmp_path, side):
    render_on(stage, side)
    stage.show(pv.OpenDataFile(fields.save_series(tmp_path, 2)), [0.2])
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    stage.assert_screenshot_is_exact(tmp_path, (480, 400))
    stage.assert_animation_is_exact(tmp_path, 2)


@either_side
@only_two_ranks
def test_picking(stage, pair, side):
    render_on(stage, side)
    scenes.assert_picks_like_the_whole_mesh(stage)
    scenes.assert_hovers_like_the_whole_mesh(stage)


def test_scene_export(stage, pair, tmp_path):
    render_on(stage, "client")  # otherwise ParaView exports no surface of any kind
    scenes.assert_exports_the_whole_mesh(stage, pair, tmp_path / "scene.x3d")


@only_two_ranks
def test_bad_input_is_explained_once_and_only_if_no_rank_has_a_surface(stage, tmp_path, messages):
    off_centre = fields.image(fields.ball(40, 5, (8, 8, 8)))
    pair = stage.show(pv.OpenDataFile(fields.save(off_centre, tmp_path / "ball.vti")), [0])
    stage.assert_exact()
    assert messages.take() == []
    pair.display.IsoValues = [500]
    for _ in range(2):
        assert pictures.surface_pixels(pictures.rendered(stage.view)) == 0
    (message,) = messages.take()
    assert "range" in message


@pytest.mark.parametrize("on_cells", [False, True])
@only_two_ranks
def test_the_ranks_meshes_join_without_gap_double_or_seam(tmp_path, ranks, on_cells):
    data = (fields.cell_image if on_cells else fields.image)(fields.waves())
    reader = pv.OpenDataFile(fields.save(data, tmp_path / "volume.vti"))
    contour = pv.IsoSightContour(Input=reader, Isosurfaces=[0.2])
    contour.UpdatePipeline()
    pieces = [pv.servermanager.Fetch(contour, rank) for rank in range(ranks)]
    assert all(piece.GetNumberOfCells() for piece in pieces)
    mesh = meshes.joined(fields.multiblock(pieces))
    peer = meshes.flying_edges(fields.averaged(data) if on_cells else data, [0.2])
    same = meshes.assert_same_surface(mesh, peer)
    assert len(np.unique(np.sort(same[meshes.triangles(mesh)]), axis=0)) == peer.GetNumberOfCells()
    expected = meshes.point_array(peer, "Normals")[same]
    np.testing.assert_allclose(meshes.point_array(mesh, "Normals"), expected, atol=1e-3)


@only_two_ranks
def test_the_visible_surface(stage, pair):
    pv.Hide(pair.source, stage.view)
    pv.SetActiveView(stage.view)
    visible = pv.IsoSightVisibleSurface(Input=pair.source, Isosurfaces=[0.2])
    show_surface(visible, stage.view)
    stage.assert_exact()
    assert visible.GetDataInformation().GetNumberOfCells() < pair.whole_triangles()
