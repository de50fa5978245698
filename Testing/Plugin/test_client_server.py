"""Through pvserver on this machine, with one to three ranks, rendering on either side."""

from pathlib import Path

import numpy as np
import pytest
from paraview import simple as pv
from support import (
    cameras,
    exporting,
    fields,
    formats,
    meshes,
    picking,
    pictures,
    processes,
    session,
    stores,
    versions,
)
from support.views import bounds_of, show_clipped, show_surface

THRESHOLDS = {"client": 1e6, "server": 0}
# The default transfer rounds, so an exact one is tried too. A server that renders sends nothing.
either_transfer = pytest.mark.parametrize("transfer", ["default", "Samples"])
every_way = pytest.mark.parametrize(
    ("side", "transfer"), [("client", "default"), ("client", "Samples"), ("server", "default")]
)
either_side = pytest.mark.parametrize("side", THRESHOLDS)
one_server = pytest.mark.parametrize(
    "ranks", [processes.RANKS], indirect=True, ids="ranks_{}".format
)
RANK_COUNTS = dict.fromkeys([processes.RANKS, 1, 2, 3])  # one_server's comes first


@pytest.fixture(scope="module", autouse=True, params=RANK_COUNTS, ids="ranks_{}".format)
def ranks(request, paraview_session):
    with processes.pvserver(request.param) as port, session.connected(port):
        yield request.param


@pytest.fixture(scope="module")
def volume_file(tmp_path_factory):
    return fields.save(fields.decorated(fields.waves()), tmp_path_factory.mktemp("a") / "waves.vti")


@pytest.fixture
def transfer():
    return "default"


def send_as(pair, transfer):
    if transfer != "default":
        pair.display.IsoTransfer = transfer
    return pair


@pytest.fixture
def pair(views, volume_file, transfer):
    return send_as(views.show(pv.OpenDataFile(volume_file), [0.2]), transfer)


def render_on(views, side):
    views.set(RemoteRenderThreshold=THRESHOLDS[side])


@one_server
def test_every_rank_extracts_on_its_device(views, pair):
    render_on(views, "client")
    pair.display.IsoDevice = "OpenCL"
    views.assert_faithful()
    stats = pair.stats()
    assert stats["device"] != "CPU"
    assert stats["triangles_on_device"] == stats["triangles_extracted"] > 0


@one_server
def test_the_slider_leaves_out_the_missing_value_of_every_rank(views, tmp_path):
    values = fields.ocean(1e20)
    path = fields.save(fields.image(values), tmp_path / "ocean.vti")
    pair = views.show(pv.OpenDataFile(path), [284.5])
    pair.display.IsoUseMissingValue = pair.contour.UseMissingValue = 1
    slider = pair.display.GetProperty("IsoValue").FindDomain("vtkSMDoubleRangeDomain")
    sea = values[values < 1e19]
    assert (slider.GetMinimum(0), slider.GetMaximum(0)) == (sea.min(), sea.max())
    views.assert_faithful()


@every_way
def test_cameras_isovalues_and_colours(views, pair, side):
    render_on(views, side)
    views.assert_faithful()
    assert 0 < pair.stats()["triangles"] < pair.whole_triangles()
    assert (pair.stats()["bytes_received"] > 0) == (side == "client")
    for kind, array in zip(
        cameras.KINDS, [("POINTS", "other"), ("CELLS", "label")] * 3, strict=True
    ):
        views.set(**cameras.seeded(kind, bounds_of(pair.source), 1))
        views.assert_faithful()
        pair.color_by(*array)
    pair.set_isovalues([-0.5, 1.0])
    views.assert_faithful()


def test_the_server_casts_pixels_and_a_client_gets_triangles(views, pair, ranks):
    pair.display.IsoPrimitives = "Pixels"
    pair.color_by("POINTS", "other")
    render_on(views, "server")
    views.assert_exact()
    assert pair.stats()["primitives"] == "Pixels"
    picking.assert_hovers_like_the_whole_mesh(views)
    # A still frame needs no second cast, and one in motion has half the resolution.
    rays = pair.stats()["rays"]
    views.tested.GetActiveCamera().Azimuth(0.01)
    still = pictures.is_surface(views.assert_exact())
    assert pair.stats()["rays"] - rays == pytest.approx(rays, rel=0.05)
    views.tested.InteractiveRender()
    moving = np.abs(pictures.on_screen(views.tested) - pictures.BACKGROUND).max(axis=-1) > 12
    assert (moving != still).sum() < 0.05 * still.sum()
    pair.set(Opacity=0.4)
    views.assert_exact()
    assert pair.stats()["primitives"] == ("Pixels" if ranks == 1 else "Triangles")
    pair.set(Opacity=1)
    render_on(views, "client")
    views.assert_faithful()
    assert pair.stats()["primitives"] == "Triangles"


def test_each_transfer_in_each_colouring(views, pair):
    render_on(views, "client")
    assert pair.display.IsoTransfer == "Weights"
    # A slope stretches the 1/256 of a cell by which a point may move, but most slopes are gentle.
    assert np.median(views.depth_errors()) <= 1 / 256
    for array in (None, ("POINTS", "other"), ("CELLS", "label")):
        if array:
            pair.color_by(*array)
        for transfer in ("Weights", "Samples", "Strips", "Triangles"):
            print(array, transfer)
            send_as(pair, transfer)
            views.assert_faithful()


@one_server
def test_an_exact_transfer_replaces_the_patches_of_weights(views, pair):
    render_on(views, "client")
    pair.display.IsoTransfer = "Weights"
    lossy = pictures.rendered(views.tested)
    pair.display.IsoTransfer = "Triangles"
    assert pictures.differing_pixels(views.assert_exact(), lossy) > 0


@pytest.mark.parametrize("transfer", ["default", "Triangles"])
@one_server
def test_going_back_uses_the_clients_cache(views, tmp_path, transfer):
    render_on(views, "client")
    views.renew()
    pair = views.show(pv.OpenDataFile(fields.save_series(tmp_path, 2)), [0.2])
    send_as(pair, transfer)

    def bytes_for(isovalue, time):
        pair.set_isovalues([isovalue])
        views.set(ViewTime=time)
        views.assert_faithful()
        return pair.stats()["bytes_received"]

    states = [(0.2, 0), (0.7, 0), (0.7, 1)]
    first, again = ([bytes_for(*state) for state in states] for _ in range(2))
    assert max(again) < min(first) / 50


def test_ranks_do_not_draw_what_others_hide(views, tmp_path):
    render_on(views, "server")
    walled = fields.waves((48, 48, 96))
    walled[-5:], walled[-2:] = 9, -9
    pair = views.show(pv.OpenDataFile(fields.save(fields.image(walled), tmp_path / "a.vti")), [0.2])
    views.set(**cameras.camera((23.5, 23.5, 220), (23.5, 23.5, 0), up=(0, 1, 0)))
    views.assert_exact()
    wall = 2 * 47 * 47
    assert pair.stats()["triangles"] < 4 * wall < pair.whole_triangles() / 5
    assert pair.stats()["triangles_extracted"] < pair.whole_triangles() / 4


@every_way
@one_server
def test_detail_and_clipping(views, pair, side):
    render_on(views, side)
    session.assign(pair.contour, Detail="Focus", FocusPoint=[40, 36, 33], FocusRadius=1)
    session.assign(pair.display, IsoDetail="Focus", IsoFocusPoint=[40, 36, 33], IsoFocusRadius=1)
    views.assert_close()
    pair.contour.Detail = pair.display.IsoDetail = "Full"
    pair.display.IsoClipPlanes = plane = [20.3, 18.1, 17.2, 0.4, 1, 0.3]
    show_clipped(views, pair, [plane])
    views.assert_faithful()


def test_coarse_meshes_of_the_ranks_meet_without_a_crack(tmp_path, ranks):
    path = fields.save(fields.image(fields.ball(130, 60)), tmp_path / "ball.vti")
    contour = pv.IsoSightContour(Input=pv.OpenDataFile(path), Isosurfaces=[0.2])
    contour.UpdatePipeline()
    full = contour.GetDataInformation().GetNumberOfCells()
    session.assign(contour, Detail="Focus", FocusPoint=[0, 0, 0], FocusRadius=1)
    contour.UpdatePipeline()
    pieces = [pv.servermanager.Fetch(contour, rank) for rank in range(ranks)]
    mesh = meshes.joined(fields.multiblock(pieces))
    assert 0 < mesh.GetNumberOfCells() < 0.7 * full
    assert meshes.open_edges(meshes.welded(mesh)) == []


@either_side
def test_ranks_without_data(views, side, tmp_path):
    render_on(views, side)
    path = fields.save(fields.image(fields.waves()), tmp_path / "volume.vti")
    thin = pv.ExtractSubset(Input=pv.OpenDataFile(path), VOI=[0, 1, 0, 1, 0, 1])
    thin.UpdatePipeline()
    pair = views.show(thin, [float(np.mean(fields.waves()[:2, :2, :2]))])
    for transfer in ("default", "Samples"):
        send_as(pair, transfer)
        assert list(session.steps(pair.display, views.tested))[-1]["converged"]
        views.assert_faithful()


@either_side
def test_the_memory_limit_holds(views, tmp_path, messages, ranks, side):
    render_on(views, side)
    path = fields.save(fields.image(fields.waves((80, 80, 80))), tmp_path / "volume.vti")
    pair = views.show(pv.OpenDataFile(path), [0.2])
    pair.display.IsoMemoryLimit = 0.3
    assert pictures.surface_pixels(pictures.rendered(views.tested)) > 5000
    assert not pair.stats()["converged"]
    assert pair.stats()["patch_bytes"] <= 0.3 * 2**20 * (ranks if side == "server" else 1)
    (message,) = messages.take()
    assert "IsoMemoryLimit" in message


@one_server
def test_a_neighbour_that_moves_the_rendering_hides_nothing(views):
    views.set(RemoteRenderThreshold=1)
    pairs = [views.show(pv.Wavelet(WholeExtent=[-size, size] * 3), [150]) for size in (30, 40)]
    pairs[1].set(Position=[60, 0, 0])
    for opacity, style in ((0.5, "Wireframe"), (0.5, "Surface"), (1, "Surface")):
        session.assign(pairs[1].display, Opacity=opacity, IsoStyle=style)
        views.tested.StillRender()
        assert all(pair.stats()["converged"] for pair in pairs)
    pictures.assert_close(pictures.on_screen(views.tested), views.expected())


@either_transfer
def test_switching_sides(views, pair):
    for side in ("client", "server", "client", "server"):
        render_on(views, side)
        views.assert_faithful()
        views.tested.GetActiveCamera().Azimuth(50)
        views.tested.InteractiveRender()
        assert pictures.surface_pixels(pictures.on_screen(views.tested)) > 1000
        views.assert_faithful()


@either_transfer
@one_server
def test_a_small_orbit_sends_little(views, volume_file, transfer):
    views.renew()
    pair = send_as(views.show(pv.OpenDataFile(volume_file), [0.2]), transfer)
    render_on(views, "client")
    history = list(session.steps(pair.display, views.tested))
    views.compare(pictures.on_screen(views.tested), views.expected())
    views.tested.GetActiveCamera().Azimuth(2)
    views.assert_faithful()
    assert pair.stats()["bytes_received"] < 1.2 * history[-1]["bytes_received"]


@every_way
@one_server
def test_settings_that_need_the_whole_surface(views, pair, side):
    render_on(views, side)
    pair.set(Opacity=0.5)
    views.assert_faithful()
    assert pair.stats()["triangles"] == pair.whole_triangles()
    pair.set(Opacity=1)
    for style in ("Wireframe", "Surface"):
        pair.display.IsoStyle = pair.whole.Representation = style
        views.assert_faithful()
    pv.Hide(pair.source, views.tested)
    assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
    pv.Show(pair.source, views.tested)
    views.assert_faithful()
    assert pair.stats()["triangles"] < pair.whole_triangles()


@one_server
@processes.needs_mpi
def test_a_translucent_neighbour_makes_the_ranks_sort_everything(views, pair):
    render_on(views, "server")
    veil = pv.Sphere(Center=[30, 40, 20], Radius=14)
    for view in (views.tested, views.reference):
        show_surface(veil, view).Opacity = 0.5
    views.assert_exact()


@pytest.mark.parametrize(
    ("side", "transfer"), [("client", "default"), ("client", "Triangles"), ("server", "default")]
)
@one_server
def test_tiled_screenshots_and_time_steps(views, tmp_path, side, transfer):
    render_on(views, side)
    pair = views.show(pv.OpenDataFile(fields.save_series(tmp_path, 2)), [0.2])
    send_as(pair, transfer)
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    views.assert_screenshot_is_faithful(tmp_path, (480, 400))
    views.assert_animation_is_faithful(tmp_path, 2)


@every_way
@one_server
def test_picking(views, pair, side):
    render_on(views, side)
    picking.assert_picks_like_the_whole_mesh(views)
    picking.assert_hovers_like_the_whole_mesh(views)
    picking.assert_picks_on_a_coarse_surface(views, pair)


@either_transfer
@one_server
def test_scene_export(views, pair, tmp_path):
    render_on(views, "client")  # otherwise ParaView exports no surface of any kind
    exporting.assert_exports_the_whole_mesh(views, pair, tmp_path / "scene.x3d")


@one_server
def test_bad_input_is_explained_once_and_only_if_no_rank_has_a_surface(views, tmp_path, messages):
    off_centre = fields.image(fields.ball(40, 5, (8, 8, 8)))
    pair = views.show(pv.OpenDataFile(fields.save(off_centre, tmp_path / "ball.vti")), [0])
    for transfer in ("default", "Strips"):
        send_as(pair, transfer)
        views.assert_faithful()
    assert messages.take() == []
    pair.display.IsoValues = [500]
    for _ in range(2):
        assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
    (message,) = messages.take()
    assert "range" in message


@pytest.mark.parametrize("on_cells", [False, True])
@one_server
@processes.needs_mpi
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


@one_server
@processes.needs_mpi
def test_each_rank_reads_its_own_part_of_a_file(tmp_path, ranks):
    values = formats.VALUES
    reader = pv.OpenDataFile(str(formats.lay_out(tmp_path, formats.FORMS["nii.gz big-endian"])))
    reader.UpdatePipeline()
    covered = np.zeros(np.subtract(values.shape, 1), int)
    for rank in range(ranks):
        piece = pv.servermanager.Fetch(reader, rank)
        z, y, x = np.reshape(piece.GetExtent(), (3, 2))[::-1]
        expected = values[z[0] : z[1] + 1, y[0] : y[1] + 1, x[0] : x[1] + 1]
        np.testing.assert_array_equal(stores.values_of(piece), expected)
        covered[slice(*z), slice(*y), slice(*x)] += 1
        assert expected.size < 1.1 * values.size / ranks
    assert (covered == 1).all()


@one_server
@processes.needs_mpi
def test_a_cell_array_without_ghost_cells_between_ranks(views, tmp_path, messages):
    whole = fields.cell_image(fields.waves())
    # ParaView cannot take two layers of ghost cells from a thinner block.
    blocks = fields.multiblock(fields.cut_up(whole, middle=2))
    pair = views.show(pv.OpenDataFile(fields.save(blocks, tmp_path / "blocks.vtm")), [0.2])
    for isovalue in (0.3, 0.2):
        pair.set_isovalues([isovalue])
        views.tested.StillRender()
        pair.whole_triangles()
    ghosts = versions.ghost_cells(pair.source)
    said = messages.take()
    assert len(said) == 2  # by the display, and by the filter
    assert all(f"filter {ghosts.GetXMLLabel()} first" in message for message in said)

    pair.contour.Input = ghosts
    pair.contour.UpdatePipeline()
    pieces = [meshes.joined(pv.servermanager.Fetch(pair.contour, rank)) for rank in range(2)]
    peer = meshes.flying_edges(fields.averaged(whole), [0.2])
    meshes.assert_same_surface(meshes.joined(fields.multiblock(pieces)), peer)


@either_side
@one_server
def test_save_geometry(views, tmp_path, messages, side):
    render_on(views, side)
    exporting.assert_saves_each_step(views, tmp_path, messages, from_a_store=side == "server")


@one_server
def test_the_visible_surface(views, pair):
    pv.Hide(pair.source, views.tested)
    pv.SetActiveView(views.tested)
    visible = pv.IsoSightVisibleSurface(Input=pair.source, Isosurfaces=[0.2])
    show_surface(visible, views.tested)
    views.assert_exact()
    assert visible.GetDataInformation().GetNumberOfCells() < pair.whole_triangles()


@pytest.fixture(scope="session")
def whole_shells():
    """The picture and size of the mesh from memory. It is large, so only one server makes it."""
    return {}


def test_a_store_is_written_by_all_ranks_and_shared_evenly(views, tmp_path, ranks, whole_shells):
    original = pv.OpenDataFile(fields.save(fields.image(fields.shells(150)), tmp_path / "a.vti"))
    pair = views.show(pv.OpenDataFile(stores.saved(original, tmp_path / "a.isv")), [0.0])
    from_the_store = pair.whole_triangles()
    for side, transfer in (("server", "default"), ("client", "default"), ("client", "Samples")):
        send_as(pair, transfer)
        render_on(views, side)
        picture = pictures.rendered(views.tested)
        if not whole_shells:
            pair.contour.Input = original
            whole_shells.update(picture=views.expected(), triangles=pair.whole_triangles())
        views.compare(picture, whole_shells["picture"])
        stats = pair.stats()
        assert 0 < stats["most_meta_cells_read"] <= 1.25 * stats["meta_cells_read"] / ranks
    assert stats["triangles"] < from_the_store == whole_shells["triangles"]


@one_server
@processes.needs_mpi
def test_ranks_write_the_store_that_one_process_does(views, tmp_path):
    steps = [fields.decorated(fields.waves((20, 17, 150), seed=seed)) for seed in range(2)]
    alone = Path(stores.converted(tmp_path, *steps))
    series = pv.OpenDataFile(sorted(map(str, tmp_path.glob("*.vti"))))
    for source in (series, pv.PassArrays(Input=series)):
        if source is not series:
            source.PointDataArrays = series.PointData.keys()
            source.CellDataArrays = series.CellData.keys()
        assert Path(stores.saved(source, tmp_path / "b.isv")).read_bytes() == alone.read_bytes()
