"""With IsoPrimitives at Pixels, rays give the whole mesh's picture for every input and setting."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, picking, pictures, session, stores
from support.cases import CASES, COLORINGS, VIEW_SIZES
from support.fields import NAME
from support.versions import POSITION
from support.views import bounds_of, show_clipped, show_surface


def cast(pair):
    pair.display.IsoPrimitives = "Pixels"
    return pair


@pytest.fixture
def pair(views):
    return cast(views.show(fields.decorated(fields.waves((30, 27, 25))), [-0.4, 0.6]))


def assert_cast_exactly(views, pair, unlike=None):
    picture = views.assert_exact()
    stats = pair.stats()
    assert (stats["primitives"], stats["converged"]) == ("Pixels", True)
    assert stats["triangles"] > 0 == stats["triangles_rendered"]
    assert unlike is None or pictures.differing_pixels(picture, unlike) > 50
    return picture


@pytest.mark.parametrize("case", CASES[1:], ids=lambda case: case.name)
def test_every_kind_of_volume(views, case):
    pair = cast(views.show(case.make(), case.isovalues))
    seed = CASES.index(case)
    for number, kind in enumerate(cameras.KINDS[seed % 2 :: 2]):
        views.set(ViewSize=VIEW_SIZES[number % 2])
        views.set(**cameras.seeded(kind, bounds_of(pair.source), seed))
        assert_cast_exactly(views, pair)
    assert pair.stats()["triangles_extracted"] == 0


@pytest.mark.parametrize("interpolate", [1, 0])
def test_every_colouring(views, pair, interpolate):
    pair.set(InterpolateScalarsBeforeMapping=interpolate)
    picture = assert_cast_exactly(views, pair)
    for array in COLORINGS.values():
        colors = pair.color_by(*array)
        picture = assert_cast_exactly(views, pair, picture)
    rays = pair.stats()["rays"]
    colors.ApplyPreset("Black-Body Radiation")
    assert_cast_exactly(views, pair, picture)
    assert pair.stats()["rays"] == rays


def test_lighting_transforms_and_clipping(views, pair):
    picture = assert_cast_exactly(views, pair)
    for settings in (
        {"Specular": 1, "SpecularPower": 20},
        {"Interpolation": "PBR", "Metallic": 0.7},
        {"Scale": [-1, 1.2, 0.8], "Origin": [15, 13, 12]},
        {"Orientation": [30, 140, -70], POSITION: [2, -4, 3]},
    ):
        pair.set(**settings)
        picture = assert_cast_exactly(views, pair, picture)


def test_clipping_planes(views, pair):
    planes = [[14.2, 13, 12, 0.3, 1, 0.2], [0, 0, 18.4, 0, 0, 1]]
    pair.display.IsoClipPlanes = [number for plane in planes for number in plane]
    assert_cast_exactly(views, show_clipped(views, pair, planes))


def test_what_fragments_cannot_show_is_drawn_as_triangles(views, pair):
    plain = assert_cast_exactly(views, pair)
    pair.set(Interpolation="Flat")
    for _ in range(2):
        assert pictures.differing_pixels(views.assert_exact(), plain) > 50
        assert pair.stats()["primitives"] == "Triangles"
        views.tested.GetActiveCamera().Azimuth(10)
    pair.set(Interpolation="Gouraud")
    views.assert_exact()
    views.tested.GetActiveCamera().Azimuth(10)
    assert_cast_exactly(views, pair)
    pair.set(BackfaceRepresentation="Cull Frontface")
    views.assert_exact()
    assert pair.stats()["primitives"] == "Triangles"


def test_a_frame_that_the_proxy_never_hears_of(views, pair):
    assert_cast_exactly(views, pair)
    views.tested.GetActiveCamera().Azimuth(25)
    views.tested.GetClientSideObject().StillRender()
    picture = pictures.on_screen(views.tested)
    pictures.assert_exact(picture, views.expected(), pictures.OFF_WITH["Pixels"])


@pytest.mark.parametrize("peeling", [1, 0])
def test_translucency_alone_and_among_other_objects(views, pair, peeling):
    views.set(DepthPeeling=peeling)
    picture = assert_cast_exactly(views, pair)
    pair.set(Opacity=0.4)
    picture = assert_cast_exactly(views, pair, picture)
    sphere = pv.Sphere(Center=[15, 20, 14], Radius=8)
    others = [show_surface(sphere, view) for view in (views.tested, views.reference)]
    for opacity in (1, 0.5):
        for other in others:
            session.assign(other, DiffuseColor=[1, 0, 0], Opacity=opacity)
        blended = pictures.rendered(views.tested)
        pictures.assert_blended_alike(blended, views.expected())
        assert pair.stats()["primitives"] == "Pixels"
        assert pictures.differing_pixels(blended, picture) > 50
        picture = blended


def test_opacity_mapping_makes_one_surface_faint_and_another_solid(views, pair):
    colors = pair.color_by("POINTS", NAME)
    colors.RescaleTransferFunction(-0.4, 0.6)
    opaque = assert_cast_exactly(views, pair)
    pv.GetOpacityTransferFunction(NAME).Points = [-0.4, 0.2, 0.5, 0, 0.6, 1, 0.5, 0]
    colors.EnableOpacityMapping = 1
    assert_cast_exactly(views, pair, opaque)


def test_depths_picking_and_a_tiled_screenshot(views, pair, tmp_path):
    assert np.quantile(views.depth_errors(), 0.999) < 0.01  # of a cell
    picking.assert_picks_like_the_whole_mesh(views)
    picking.assert_hovers_like_the_whole_mesh(views)
    spot = picking.surface_spots(pictures.rendered(views.tested))[0]
    point = picking.hovered(views.tested, spot * 2, "Points").GetDataInformation().GetBounds()[::2]
    np.testing.assert_allclose(point, picking.point_under(views.reference, spot), atol=2)
    views.assert_screenshot_is_faithful(tmp_path, [700, 500])
    assert pair.stats()["primitives"] == "Pixels"


def test_a_store(views, tmp_path):
    data = fields.decorated(fields.waves((70, 61, 52)))
    path = stores.saved(data, tmp_path / "waves.isv")
    pair = cast(stores.show_beside(views, path, data, [0.2]))
    pair.color_by("POINTS", "other")
    assert_cast_exactly(views, pair)
    assert pair.stats()["meta_cells_read"] > 0


def test_automatic_casts_a_scan_and_previews_it_on_the_true_surface(views):
    pair = views.show(fields.scan("ch2"), [40.5])
    views.set(ViewSize=[500, 400])
    pair.display.IsoFrameRate = 1e6
    pair.display.IsoMemoryLimit = 8  # too little for its patches, whatever the clock says
    exact = assert_cast_exactly(views, pair)
    pair.display.IsoValues = [41.5]
    views.tested.StillRender()
    pair.display.IsoValues = [40.5]
    for stats in session.steps(pair.display, views.tested):
        assert stats["primitives"] == "Pixels"
        right = np.abs(pictures.on_screen(views.tested) - exact).max(axis=-1) <= 12
        assert right[pictures.is_surface(exact)].mean() > 0.5 ** stats["level"] - 1e-9

    pair.display.IsoMemoryLimit = 2048
    views.set(CameraViewAngle=2)
    views.assert_exact()
    assert pair.stats()["primitives"] == "Triangles"
