"""Servers of unusual kinds."""

import os
from pathlib import Path

import pytest
from paraview import simple as pv
from support import cameras, fields, gui, pictures, processes, session, versions
from support.views import Views, bounds_of, new_view, show_isosurface, show_surface


@pytest.fixture
def volume(tmp_path):
    return fields.save(fields.image(fields.waves()), tmp_path / "volume.vti")


def assert_faithful_on_either_side(volume):
    views = Views()
    pair = views.show(pv.OpenDataFile(volume), [0.2])
    for transfer in (pair.display.IsoTransfer.GetData(), "Samples"):
        pair.display.IsoTransfer = transfer
        sent = []
        for threshold in (1e6, 0, 1e6):
            views.set(RemoteRenderThreshold=threshold)
            views.tested.GetActiveCamera().Azimuth(40)
            views.assert_faithful()
            sent.append(pair.stats()["bytes_received"])
        assert sent[0] > 0 and sent[2] > 0


def test_a_server_without_a_display(volume, messages):
    with processes.pvserver(processes.RANKS, DISPLAY="") as port, session.connected(port):
        assert_faithful_on_either_side(volume)
    assert all(versions.NO_DISPLAY in message for message in messages.take())


def test_separate_data_and_render_servers(volume):
    with (
        processes.pvserver(processes.RANKS, program="pvdataserver", PV_PLUGIN_PATH="") as data,
        processes.pvserver(1, program="pvrenderserver", PV_PLUGIN_PATH="") as render,
        session.connected(data, render, server_plugin=os.environ["ISOSIGHT_PLUGIN"]),
    ):
        assert_faithful_on_either_side(volume)


def test_a_server_of_another_wire_version(volume, tmp_path, messages):
    ours = Path(os.environ["ISOSIGHT_PLUGIN"])
    assert b"IsoSight wire " in ours.read_bytes()
    other = tmp_path / ours.name
    other.write_bytes(ours.read_bytes().replace(b"IsoSight wire ", b"IsoSight wire9"))
    with (
        processes.pvserver(processes.RANKS, PV_PLUGIN_PATH="") as port,
        session.connected(port, server_plugin=other),
    ):
        views = Views()
        pair = views.show(pv.OpenDataFile(volume), [0.2])
        for _ in range(2):
            assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
        assert not pair.stats()["converged"]
        (message,) = messages.take()
        assert "different versions" in message


def test_every_tile_of_a_wall(volume, tmp_path):
    folders = [tmp_path / name for name in ("left", "right")]
    for folder in folders:
        folder.mkdir()
    displays = ",".join(processes.start_xvfb("-fbdir", str(folder)) for folder in folders)

    def tiles():
        for _ in range(2):  # the second shows that the first is finished on every rank
            view.StillRender()
        return [gui.screen_in(folder)[:400, :400] for folder in folders]

    options = ["--tdx=2", "--tdy=1", f"--displays={displays}"]
    with (
        processes.pvserver(2, *options, PV_SHARED_WINDOW_SIZE="400") as port,
        session.connected(port),
    ):
        source, view = pv.OpenDataFile(volume), new_view()
        layout = pv.CreateLayout()
        pv.AssignViewToLayout(view, layout)
        layout.ShowViewsOnTileDisplay()
        session.assign(view, **cameras.standard(bounds_of(source)))
        ours = show_isosurface(source, view, [0.2])
        shown = tiles()
        clipping_range = view.GetActiveCamera().GetClippingRange()
        ours.Visibility = 0
        view.LockBounds = 1
        show_surface(pv.IsoSightContour(Input=source, Isosurfaces=[0.2]), view)
        view.GetActiveCamera().SetClippingRange(clipping_range)
        for tile, expected in zip(shown, tiles(), strict=True):
            assert 0.05 < pictures.is_surface(expected).mean() < 0.9
            pictures.assert_exact(tile, expected)
