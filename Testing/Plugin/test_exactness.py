"""The converged picture is that of the whole mesh, though far less is drawn."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, pictures, session
from support.cases import CASES, CULLING_METHODS, VIEW_SIZES
from support.views import bounds_of, show_surface

every_method = pytest.mark.parametrize("method", CULLING_METHODS.values(), ids=CULLING_METHODS)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_every_method_from_every_kind_of_camera(views, case):
    pair = views.show(case.make(), case.isovalues)
    seed, expected = CASES.index(case), {}
    for name, method in CULLING_METHODS.items():
        session.assign(pair.display, **{"IsoOcclusion": "Software", **method})
        for number, kind in enumerate(cameras.KINDS):
            print(name, kind)
            views.set(ViewSize=VIEW_SIZES[(seed + number) % len(VIEW_SIZES)])
            views.set(**cameras.seeded(kind, bounds_of(pair.source), seed))
            # Every other view starts from nothing, and the rest from the last view's patches.
            if number == 0 or (seed + number) % 2:
                pv.Hide(pair.source, views.tested)
                pv.Show(pair.source, views.tested)
            picture = pictures.rendered(views.tested)
            if kind not in expected:
                expected[kind] = views.expected()
            pictures.assert_exact(picture, expected[kind])
            assert pair.stats()["converged"]


@pytest.mark.parametrize("culling", ["Automatic", "Off"])
def test_steep_slopes_with_samples_at_the_isovalue(views, culling):
    """They make sheets of no thickness. The order of drawing picks which face of one shows, and so
    its colour, but not its depth."""
    pair = views.show(fields.image(np.round(2 * fields.waves()).astype(np.int8)), [1.0])
    for name, method in CULLING_METHODS.items():
        session.assign(pair.display, IsoSieve=culling, **method)
        pv.Hide(pair.source, views.tested)
        pv.Show(pair.source, views.tested)
        for kind in cameras.KINDS:
            print(name, kind)
            views.set(**cameras.seeded(kind, bounds_of(pair.source), 5))
            assert views.depth_errors().max() < 0.01  # of a cell


@every_method
@pytest.mark.parametrize(("memory_limit", "culling"), [(2048, "Automatic"), (3, "Off")])
def test_a_sequence_of_moves(views, method, memory_limit, culling):
    pair = views.show(fields.image(fields.waves((70, 61, 52))), [0.2])
    session.assign(pair.display, **method, IsoMemoryLimit=memory_limit, IsoSieve=culling)
    camera = views.tested.GetActiveCamera()
    views.assert_exact()
    moves = [("Azimuth", 2), ("Elevation", 35), ("Dolly", 3), ("Roll", 70), ("Dolly", 4)]
    for move, amount in [*moves, ("Yaw", 100), ("Azimuth", 180), ("Dolly", 0.1)]:
        getattr(camera, move)(amount)
        views.assert_exact()


@every_method
@pytest.mark.parametrize("parallel_scale", [None, 12])
@pytest.mark.parametrize("make", [fields.wall_with_pinhole, fields.wall_with_speck])
def test_a_detail_of_one_cell(views, method, make, parallel_scale):
    pair = views.show(fields.decorated(make()), [0.5])
    session.assign(pair.display, **method)
    pair.color_by("POINTS", "height")
    views.set(**cameras.camera((20, 20, 90), (20, 20, 0), (0, 1, 0), 20, parallel_scale))
    picture = views.assert_exact()
    detail, wall = picture[100, 120], picture[100, 140]
    assert tuple(detail) != pictures.BACKGROUND
    assert np.abs(detail - wall).max() > 10


@every_method
def test_most_of_a_scan_is_never_extracted(views, method):
    pair = views.show(fields.scan("ch2"), [40.5])
    session.assign(pair.display, **method)
    views.tested.StillRender()
    first = pair.stats()
    assert 0 < first["triangles"] < 0.35 * pair.whole_triangles()
    assert first["triangles"] <= first["triangles_extracted"] < 0.5 * pair.whole_triangles()

    views.tested.GetActiveCamera().Azimuth(2)
    views.tested.StillRender()
    assert pair.stats()["triangles_extracted"] <= 1.1 * first["triangles_extracted"]


def test_whole_surface_draws_everything(views):
    pair = views.show(fields.image(fields.shells()), [0.0])
    views.assert_exact()
    assert pair.stats()["triangles"] < pair.whole_triangles()
    pair.display.IsoMethod = "Whole Surface"
    views.assert_exact()
    assert pair.stats()["triangles"] == pair.whole_triangles()
    pair.display.IsoMethod = "Visibility Maps"
    views.assert_exact()
    assert pair.stats()["triangles"] < pair.whole_triangles()


def test_the_picture_is_close_to_that_of_paraviews_contour(views):
    pair = views.show(fields.image(fields.waves()), [0.2])
    pv.Hide(pair.contour, views.reference)
    show_surface(pv.Contour(Input=pair.source, Isosurfaces=[0.2]), views.reference)
    # The two split a cell's polygons along different diagonals.
    picture, expected = pictures.rendered(views.tested), views.expected()
    assert pictures.differing_pixels(picture, expected) < 0.1 * pictures.surface_pixels(expected)


def test_a_volume_far_from_the_origin(views):
    far = np.array([1e7, -3e7, 2e7])
    pair = views.show(fields.image(fields.waves(), origin=far), [0.2])
    pair.contour.OutputPointsPrecision = "Double"
    pair.whole.CoordinateShiftScaleMethod = "Auto Shift Only"
    views.assert_exact()
    assert session.stats(pair.display)["triangles"] < pair.whole_triangles()
