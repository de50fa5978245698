"""A clipped display against ParaView's own Clip of the whole mesh."""

import numpy as np
import pytest
from support import fields, pictures, session
from support.views import show_clipped

SLANTED = [20.3, 18.1, 17.2, 0.4, 1, 0.3]
TOP = [0, 0, 24.6, 0, 0.1, 1]


@pytest.fixture
def pair(views):
    return views.show(fields.decorated(fields.shells()), [0])


@pytest.mark.parametrize("method", ["Visibility Maps", "Whole Surface"])
@pytest.mark.parametrize("planes", [[SLANTED], [SLANTED, TOP]])
def test_the_inside_shows_exactly(views, pair, method, planes):
    uncut = views.assert_exact()
    session.assign(pair.display, IsoMethod=method, IsoClipPlanes=np.ravel(planes).tolist())
    pair = show_clipped(views, pair, planes)
    assert pictures.differing_pixels(views.assert_exact(), uncut) > 1000
    views.tested.GetActiveCamera().Azimuth(70)
    pair.color_by("POINTS", "other")
    views.assert_exact()


def test_the_widgets_plane_adds_to_the_list_and_can_be_switched_off(views, pair):
    uncut = views.assert_exact()
    session.assign(pair.display, IsoClipOrigin=TOP[:3], IsoClipNormal=TOP[3:])
    views.assert_exact()
    session.assign(pair.display, IsoClip=1, IsoClipPlanes=SLANTED)
    show_clipped(views, pair, [SLANTED, TOP])
    views.assert_exact()
    session.assign(pair.display, IsoClip=0, IsoClipPlanes=[])
    assert pictures.differing_pixels(pictures.rendered(views.tested), uncut) == 0


def test_the_half_that_is_cut_away_is_not_extracted(views, pair):
    session.assign(pair.display, IsoMethod="Whole Surface", IsoClipPlanes=[15, 0, 0, 1, 0, 0])
    views.tested.StillRender()
    assert 0 < pair.stats()["triangles_extracted"] < 0.4 * pair.whole_triangles()


def test_planes_stay_in_the_world_when_the_display_moves(views, pair):
    pair = show_clipped(views, pair, [[20, 20, 20, 0.25, 1, 0]])
    pair.set(Position=[3, -4, 0], Scale=[0.5, 1, 1])
    pair.display.IsoClipPlanes = [13, 16, 20, 0.5, 1, 0]
    views.assert_exact()


def test_the_whole_mesh_is_clipped_too(views, pair):
    pair.display.IsoClipPlanes = SLANTED
    pair = show_clipped(views, pair, [SLANTED])
    pair.set(BackfaceRepresentation="Surface", BackfaceDiffuseColor=[1, 0, 0])
    views.assert_exact()


@pytest.mark.parametrize("style", ["Surface", "Wireframe"])
def test_numbers_of_extreme_size(views, pair, style):
    def picture(plane):
        session.assign(pair.display, IsoStyle=style, IsoClipPlanes=plane)
        return pictures.rendered(views.tested)

    expected = picture([24, 24, 24, 1, 1, 0])
    for size in (1e-200, 1e308):
        pictures.assert_exact(picture([24, 24, 24, size, size, 0]), expected)
    assert pictures.surface_pixels(picture([-1e308] * 3 + [1, 1, 1])) == 0
