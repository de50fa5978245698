"""In the real GUI the picture converges by itself, after the mouse too."""

import math
from pathlib import Path

import pytest
from paraview import simple as pv
from support import cameras, fields, gui, pictures
from support.views import show_surface


@pytest.fixture(scope="module")
def volume_file(tmp_path_factory):
    return fields.save(fields.scan("ch2"), tmp_path_factory.mktemp("gui") / "head.vti")


@pytest.fixture(scope="module")
def window(volume_file):
    with gui.paraview(Path(volume_file).parent) as opened:
        yield opened


def assert_exact(views, volume_file, frame, isovalue):
    contour = pv.IsoSightContour(Input=pv.OpenDataFile(volume_file), Isosurfaces=[isovalue])
    show_surface(contour, views.reference)
    views.set(ViewSize=frame["size"], **cameras.camera(*frame["camera"]))
    views.reference.GetActiveCamera().SetClippingRange(frame["clipping_range"])
    share = pictures.OFF_WITH[frame["primitives"]]
    pictures.assert_exact(
        pictures.load(frame["picture"]), pictures.rendered(views.reference), share
    )
    assert frame["triangles"] < contour.GetDataInformation().GetNumberOfCells()


def test_it_converges_without_input(views, volume_file, window):
    frame = window.converged_frame()
    assert_exact(views, volume_file, frame, frame["applied"])


def test_dragging_the_slider_previews(views, volume_file, window):
    window.wait_until(window.frames)
    window.make_tall()
    x, y = window.wait_until(window.find_slider)
    window.xdotool("mousemove", x, y, "mousedown", 1, "mousemove", x + 10, y)
    held = window.converged_frame(lambda frame: frame["slider"] != frame["applied"])
    window.xdotool("mouseup", 1)
    released = window.converged_frame(lambda frame: frame["applied"] == held["slider"])
    assert_exact(views, volume_file, held, held["slider"])
    assert pictures.differing_pixels(*(pictures.load(f["picture"]) for f in (held, released))) == 0


def test_it_converges_while_the_mouse_holds_a_moved_camera(views, volume_file, window):
    before = window.wait_until(window.frames)[-1]["camera"]
    x, y = gui.IN_THE_VIEW
    window.xdotool("mousemove", x, y, "mousedown", 1, "mousemove", x + 120, y - 200)
    frame = window.converged_frame(lambda frame: frame["camera"] != before)
    window.xdotool("mouseup", 1)
    assert_exact(views, volume_file, frame, frame["applied"])


def test_a_close_up_is_drawn_as_exact_triangles(views, volume_file, window):
    before = window.wait_until(window.frames)[-1]["camera"]
    window.xdotool("mousemove", *gui.IN_THE_VIEW, "click", "--repeat", 8, 4)
    near = math.dist(*before[:2]) / 4
    frame = window.converged_frame(lambda frame: math.dist(*frame["camera"][:2]) < near)
    assert frame["primitives"] == "Triangles"
    assert_exact(views, volume_file, frame, frame["applied"])


def test_a_frame_shows_progress_until_it_is_converged(window):
    for frame in window.wait_until(window.frames):
        assert frame["status"].startswith("Refining") != frame["converged"]


@pytest.fixture(scope="module")
def focus_window(tmp_path_factory):
    folder = tmp_path_factory.mktemp("focus")
    fields.save(fields.image(fields.ball(121, 55)), folder / "ball.vti")
    with gui.paraview(folder, True, IsoValues=[0], IsoDetail="Focus", IsoFrameRate=1e6) as opened:
        yield opened


def test_the_focus_is_picked_and_dragged_in_the_view(focus_window):
    window = focus_window
    first = window.converged_frame()
    window.make_tall()
    window.wait_until(window.find_slider)
    x, y = gui.IN_THE_VIEW
    window.xdotool("mousemove", x, y + 150, "click", 1, "sleep", 1, "key", "p")
    picked = window.converged_frame(lambda frame: frame["focus"] != first["focus"])
    assert math.dist(picked["focus"], (60, 60, 60)) == pytest.approx(55, abs=2)
    assert picked["triangles"] != first["triangles"]
    window.xdotool("mousemove", x + 15, y + 150, "mousedown", 1, "sleep", 0.5)
    window.xdotool("mousemove", x + 15, y + 50, "sleep", 0.5, "mouseup", 1)
    dragged = window.converged_frame(lambda frame: frame["focus"] != picked["focus"])
    assert dragged["focus"][1] > picked["focus"][1] + 3


def test_slow_frames_in_motion_leave_out_fxaa_until_a_pause(focus_window):
    before = focus_window.wait_until(focus_window.frames)[-1]["camera"]
    x, y = gui.IN_THE_VIEW
    focus_window.xdotool("mousemove", x - 100, y - 350, "mousedown", 1, "mousemove", x, y - 300)
    focus_window.converged_frame(lambda frame: frame["camera"] != before and frame["antialiased"])
    focus_window.xdotool("mouseup", 1)
    moved = [frame for frame in focus_window.frames() if frame["camera"] != before]
    assert not moved[0]["antialiased"]
