"""Previews, the three kinds of detail, and the memory limit, as a user reaches them."""

import math

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, meshes, picking, pictures, session
from support.views import Views, show_surface

FOCUS = {"FocusPoint": [50, 75, 45], "FocusRadius": 9}


def lumps():
    """A closed surface at 0, with 130,000 triangles or so."""
    size = (97, 90, 83)
    return np.minimum(3 * fields.waves(size, frequency=0.15) + 1, fields.ball(size, 38))


def contour_of(data, **properties):
    source = session.source_of(data)
    return session.output_of(pv.IsoSightContour(Input=source, Isosurfaces=[0], **properties))


def choose(pair, detail, **properties):
    session.assign(pair.contour, Detail=detail, **properties)
    session.assign(pair.display, IsoDetail=detail, **{f"Iso{k}": v for k, v in properties.items()})


@pytest.mark.parametrize("method", ["Visibility Maps", "Whole Surface"])
def test_every_frame_after_a_new_isovalue_is_a_complete_surface(views, method):
    pair = views.show(fields.scan("ch2"), [120.5])
    pair.display.IsoPrimitives = "Triangles"
    pair.display.IsoMethod = method
    views.tested.StillRender()
    pair.set_isovalues([40.5])
    shown = [
        (stats, pictures.on_screen(views.tested))
        for stats in session.steps(pair.display, views.tested)
    ]
    final = views.assert_exact()
    previews = [frame for stats, frame in shown if stats["level"] > 0]
    assert previews and pictures.differing_pixels(previews[0], final) > 0
    for frame in previews:
        holes = pictures.is_surface(final) & ~pictures.is_surface(frame)
        assert holes.sum() < 0.03 * pictures.surface_pixels(final)


def test_pixel_bounds_the_triangles_by_the_screen(views):
    pair = views.show(fields.image(lumps()), [0])
    exact = views.assert_exact()
    counts = [pair.stats()["triangles"]]
    pair.display.IsoDetail = "Pixel"
    for pixels in (5, 12):
        pair.display.IsoPixelError = pixels
        covered = pictures.surface_pixels(pictures.rendered(views.tested))
        assert covered == pytest.approx(pictures.surface_pixels(exact), rel=0.15)
        assert pair.stats()["converged"]
        counts.append(pair.stats()["triangles"])
    assert counts[0] > 2 * counts[1] > 4 * counts[2] > 0
    views.set(ViewSize=[1000, 1000])
    pair.display.IsoPixelError = 1
    views.assert_exact()


def test_pixel_follows_the_camera_when_nothing_is_culled(views):
    pair = views.show(fields.image(lumps()), [0])
    session.assign(pair.display, IsoMethod="Whole Surface", IsoDetail="Pixel")
    views.assert_exact()
    views.tested.GetActiveCamera().Dolly(0.1)
    views.tested.StillRender()
    assert 0 < pair.stats()["triangles"] < pair.whole_triangles() / 4


@pytest.mark.parametrize("style", ["Surface", "Wireframe"])
@pytest.mark.parametrize(
    ("detail", "properties"), [("Focus", FOCUS), ("Error Bound", {"ErrorBound": 1.5})]
)
def test_the_display_shows_what_the_filter_makes(views, style, detail, properties):
    pair = views.show(fields.image(lumps()), [0])
    pair.display.IsoStyle = pair.whole.Representation = style
    full, exact = pair.whole_triangles(), views.assert_exact()
    choose(pair, detail, **properties)
    # Coarse bricks may differ in the normal of a shared point, and the welded mesh keeps one.
    assert pictures.differing_pixels(views.assert_close(), exact) > 100
    assert pair.stats()["converged"]
    assert pair.whole_triangles() < 0.8 * full
    assert (pair.stats()["triangles"] == pair.whole_triangles()) == (style == "Wireframe")
    assert meshes.open_edges(session.output_of(pair.contour)) == []
    choose(pair, "Full")
    assert pictures.differing_pixels(views.assert_exact(), exact) == 0


def test_the_focus_has_the_points_of_flying_edges():
    data = fields.image(lumps())
    ours = meshes.points(contour_of(data, Detail="Focus", **FOCUS))
    theirs = meshes.points(meshes.flying_edges(data, [0]))
    within = np.linalg.norm(theirs - FOCUS["FocusPoint"], axis=1) <= FOCUS["FocusRadius"]
    assert within.sum() > 100
    meshes.nearest(theirs[within], ours)


def test_the_focus_is_in_world_coordinates(views):
    pair = views.show(fields.image(lumps()), [0])
    pair.set(Position=[100, 0, 0], Scale=[2, 2, 2])
    views.set(**cameras.standard([100, 292, 0, 178, 0, 164]))
    choose(pair, "Focus", **FOCUS)
    session.assign(pair.display, IsoFocusPoint=[200, 150, 90], IsoFocusRadius=18)
    views.assert_close()


def test_moving_the_focus_extracts_only_what_changes(views):
    pair = views.show(fields.image(lumps()), [0])
    choose(pair, "Focus", **FOCUS)
    views.assert_close()
    first = pair.stats()["triangles_extracted"]
    choose(pair, "Focus", FocusPoint=[58, 72, 45])
    views.assert_close()
    moved = pair.stats()["triangles_extracted"]
    assert 0 < moved - first < pair.stats()["triangles"]
    choose(pair, "Focus", **FOCUS)
    views.assert_close()
    assert pair.stats()["triangles_extracted"] < 1.05 * moved


@pytest.mark.parametrize("grid", ["image", "rectilinear"])
def test_a_point_can_be_picked_on_a_coarse_surface(views, grid):
    values = lumps()
    data = fields.image(values, origin=(3, 4, 5), spacing=(1, 0.8, 1.2), first=(2, -7, 1))
    if grid == "rectilinear":
        data = fields.rectilinear(values, [np.sort(axis) for axis in fields.uneven_axes(values)])
    picking.assert_picks_on_a_coarse_surface(views, views.show(data, [0]))


def test_the_focus_starts_in_the_middle():
    pair = Views().show(fields.image(fields.ball(41), origin=(10, 0, 0)), [0])
    assert list(pair.display.IsoFocusPoint) == list(pair.contour.FocusPoint) == [30, 20, 20]
    assert pair.display.IsoFocusRadius == pair.contour.FocusRadius == pytest.approx(4 * 3**0.5)


@pytest.mark.parametrize(
    "properties", [{"Detail": "Focus", **FOCUS}, {"Detail": "Error Bound", "ErrorBound": 3}]
)
def test_blocks_meet_without_a_crack(properties):
    mesh = meshes.joined(contour_of(fields.multiblock(fields.halves(lumps())), **properties))
    assert 0 < mesh.GetNumberOfCells() < contour_of(fields.image(lumps())).GetNumberOfCells()
    assert meshes.open_edges(meshes.welded(mesh)) == []


def test_the_visible_surface_has_detail_too(views):
    pair = views.show(fields.image(lumps()), [0])
    choose(pair, "Focus", **FOCUS)
    pv.Hide(pair.source, views.tested)
    pv.SetActiveView(views.tested)
    visible = pv.IsoSightVisibleSurface(Input=pair.source, Isosurfaces=[0], Detail="Focus", **FOCUS)
    show_surface(visible, views.tested)
    views.assert_close()
    assert visible.GetDataInformation().GetNumberOfCells() < pair.whole_triangles()


def test_a_whole_mesh_with_a_focus_keeps_the_limit(views, messages):
    pair = views.show(fields.image(fields.ball(200, 90)), [0])
    session.assign(pair.display, IsoStyle="Wireframe", IsoMemoryLimit=0.02)
    choose(pair, "Focus", FocusPoint=[100, 100, 100], FocusRadius=1)
    views.tested.StillRender()
    assert 0 < 42 * pair.stats()["triangles"] <= 0.02 * 2**20
    assert len(messages.take()) == 1


@pytest.mark.parametrize("style", ["Surface", "Wireframe"])
def test_a_surface_that_does_not_fit_is_coarser_and_says_so(views, messages, style):
    pair = views.show(fields.image(lumps()), [0])
    pair.display.IsoStyle = pair.whole.Representation = style
    pair.display.IsoMemoryLimit = 0.5
    for _ in range(3):
        views.tested.GetActiveCamera().Azimuth(20)
        assert pictures.surface_pixels(pictures.rendered(views.tested)) > 5000
        stats = pair.stats()
        assert stats["short_of_memory"] and stats["level"] > 0 and not stats["converged"]
        assert stats["patch_bytes"] <= 2**19 and 0 < 20 * stats["triangles"] <= 2**19
    assert not list(session.steps(pair.display, views.tested))[-1]["converged"]
    (message,) = messages.take()
    assert "IsoMemoryLimit" in message and "IsoMemoryLimit" in stats["message"]
    pair.display.IsoMemoryLimit = 100
    views.assert_exact()
    assert pair.stats()["converged"] and pair.stats()["message"] == ""


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("IsoFocusRadius", -1),
        ("IsoFocusRadius", math.inf),
        ("IsoFocusPoint", [0, math.nan, 0]),
        ("IsoErrorBound", -0.5),
        ("IsoErrorBound", math.nan),
        ("IsoPixelError", -2),
        ("IsoClipPlanes", [0, 0, 0, 0, 0, 0]),
        ("IsoClipPlanes", [0, 0, math.nan, 0, 0, 1]),
        ("IsoClipPlanes", [0, 0, 0, 1, 0, 0, 5]),
        ("IsoClipPlanes", [0, 0, 0, 1, 0, 0] * 16),
        ("IsoClipNormal", [0, 0, 0]),
        ("IsoClipOrigin", [math.inf, 0, 0]),
        ("IsoMemoryLimit", -1),
    ],
)
def test_a_bad_value_is_refused_and_the_picture_stays(views, messages, name, value):
    pair = views.show(fields.image(fields.waves()), [0.2])
    good = {"IsoFocusPoint": [30, 30, 30], "IsoClipPlanes": [0, 0, 25, 0, 0, 1], "IsoClip": 1}
    session.assign(pair.display, IsoDetail="Focus", **good)
    before = pictures.rendered(views.tested)
    setattr(pair.display, name, value)
    for _ in range(2):
        assert pictures.differing_pixels(pictures.rendered(views.tested), before) == 0
    (message,) = messages.take()
    assert name in message
    pair.display.IsoValues = [0.8]
    assert pictures.differing_pixels(pictures.rendered(views.tested), before) > 0


@pytest.mark.parametrize(
    ("name", "value"), [("FocusRadius", -1), ("FocusPoint", [math.nan] * 3), ("ErrorBound", -1)]
)
def test_the_filter_refuses_a_bad_value_and_keeps_its_output(views, messages, name, value):
    pair = views.show(fields.image(lumps()), [0])
    choose(pair, "Focus", **FOCUS)
    before = pair.whole_triangles()
    setattr(pair.contour, name, value)
    assert pair.whole_triangles() == before
    (message,) = messages.take()
    assert name in message
