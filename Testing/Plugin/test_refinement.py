"""When the picture is converged, what the Python module reports, and the isovalue's controls."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, movies, pictures, session
from support.fields import image
from support.views import new_view, show_isosurface


@pytest.fixture(params=[False, True], ids=["uncached", "cached"])
def geometry_cache(request):
    settings = pv.GetSettingsProxy("GeneralSettings")
    settings.CacheGeometryForAnimation = request.param
    yield
    settings.CacheGeometryForAnimation = False


def test_steps_refine_to_the_exact_picture(views):
    pair = views.show(image(fields.waves((90, 90, 90))), [0.9])
    pair.display.IsoPrimitives = "Triangles"
    pair.display.IsoPreview = 0
    history, frames, ranges = [], [], set()
    for stats in session.steps(pair.display, views.tested):
        history.append(stats)
        frames.append(pictures.on_screen(views.tested))
        ranges.add(views.clipping_range())
    assert [stats["converged"] for stats in history] == [False] * (len(history) - 1) + [True]
    assert pictures.differing_pixels(frames[0], frames[-1]) > 0
    pictures.assert_exact(frames[-1], views.expected())
    assert len(ranges) == 1
    for name in ("triangles_extracted", "visibility_queries", "rounds", "progress"):
        counts = [stats[name] for stats in history]
        assert counts == sorted(counts) and counts[-1] > 0, name
    assert history[-1]["bytes_received"] == history[-1]["bytes_read"] == 0


@pytest.mark.parametrize("preview", [0, 1])
@pytest.mark.parametrize("change", ["camera", "isovalue"])
def test_a_change_replaces_unfinished_work(views, change, preview):
    pair = (
        views.show(fields.scan("ch2"), [40.5])
        if preview
        else views.show(image(fields.waves((70, 61, 52))), [0.9])
    )
    pair.display.IsoPrimitives = "Triangles"
    pair.display.IsoPreview = preview
    assert not next(session.steps(pair.display, views.tested))["converged"]
    if change == "camera":
        views.tested.GetActiveCamera().Azimuth(120)
    else:
        pair.set_isovalues([150.5 if preview else -0.5])
    views.assert_exact()


def test_counts_begin_at_a_change_of_isovalue(views):
    pair = views.show(image(fields.waves()), [0.2])
    assert not pair.stats()["converged"]
    pair.display.IsoMethod = "Whole Surface"
    for isovalue in (0.2, 1.5):
        pair.set_isovalues([isovalue])
        assert not pair.stats()["converged"]
        for _ in range(2):
            pv.Render(views.tested)
            assert pair.stats()["converged"]
            assert pair.stats()["triangles_extracted"] == pair.whole_triangles()


def test_the_module_refuses_what_it_cannot_watch(views):
    pair = views.show(image(fields.ball()), [0])
    with pytest.raises(TypeError):
        session.stats(pair.source)
    with pytest.raises(ValueError):
        next(session.steps(pair.display, views.reference))
    pair.display.SetRepresentationType("Outline")
    with pytest.raises(ValueError):
        next(session.steps(pair.display, views.tested))
    assert pair.stats()["triangles"] == 0


def test_reset_camera_frames_the_volume_however_much_is_refined(views):
    pair = views.show(image(fields.ball(60, 9, (15, 15, 15))), [0])
    positions = []
    for isovalue in (0, 0, -20):
        pair.set_isovalues([isovalue])
        pv.ResetCamera(views.tested)
        positions.append(list(views.tested.CameraPosition))
        views.assert_exact()
    np.testing.assert_allclose(positions, [positions[0]] * 3)
    np.testing.assert_allclose(views.tested.CameraFocalPoint, 29.5)


@pytest.mark.parametrize(
    ("kind", "resolution"),
    [("outside", (240, 200)), ("outside", (612, 411)), ("parallel", (480, 400))],
    ids=str,
)
def test_a_screenshot_is_converged(views, tmp_path, resolution, kind):
    pair = views.show(image(fields.waves()), [0.2])
    views.set(**cameras.seeded(kind, [0, 40, 0, 36, 0, 33], 0))
    views.assert_screenshot_is_faithful(tmp_path, resolution)
    views.assert_exact()
    assert pair.stats()["triangles"] < pair.whole_triangles()


@pytest.mark.usefixtures("geometry_cache")
@pytest.mark.parametrize("style", ["Surface", "Wireframe"])
def test_an_animation_over_time_steps(views, tmp_path, style):
    pair = views.show(pv.OpenDataFile(fields.save_series(tmp_path)), [0.2])
    pair.display.IsoStyle = pair.whole.Representation = style
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    for number, isovalue in enumerate((0.2, 0.8)):
        pair.set_isovalues([isovalue])
        views.assert_animation_is_faithful(tmp_path / str(number), 3)


@pytest.mark.usefixtures("geometry_cache")
@pytest.mark.parametrize("name", ["IsoValues", "IsoValue"])
def test_an_animation_of_the_isovalue(views, tmp_path, name):
    pair = views.show(image(fields.waves()), [0.2])
    movies.ramp(pair.display, name, -1, 1, 3)
    for number in range(2):
        ours = movies.frames(views.tested, tmp_path / str(number))
        for picture, isovalue in zip(ours, (-1, 0, 1), strict=True):
            pair.contour.Isosurfaces = [isovalue]
            pictures.assert_exact(picture, views.expected())


@pytest.mark.usefixtures("geometry_cache")
def test_scrubbing_through_time_steps(views, tmp_path):
    views.show(pv.OpenDataFile(fields.save_series(tmp_path)), [0.2])
    scene = pv.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.Play()
    for time in (0, 2, 1, 2, 0):
        scene.AnimationTime = time
        views.assert_exact()


def test_the_first_isovalue_of_an_mri_shows_the_head():
    source, view = session.source_of(fields.scan("ch2")), new_view()
    display = show_isosurface(source, view)
    assert list(display.IsoArray) == ["POINTS", fields.NAME]
    (isovalue,) = display.IsoValues
    assert 20 < isovalue < 70  # air is below, and the brain above
    assert display.IsoValue == isovalue
    assert list(pv.IsoSightContour(Input=source).Isosurfaces) == [isovalue]


def slider_range(display):
    domain = display.SMProxy.GetProperty("IsoValue").GetDomain("range")
    return domain.GetMinimum(0), domain.GetMaximum(0)


def test_the_slider_spans_the_finite_range_of_what_is_chosen():
    values = fields.waves()
    values[0, 0, :3] = np.nan, np.inf, -np.inf
    finite = values[np.isfinite(values)]
    display = show_isosurface(session.source_of(fields.decorated(values)), new_view())
    assert slider_range(display) == (finite.min(), finite.max())
    display.IsoArray = ["CELLS", "label"]
    assert slider_range(display) == (4, 148)
    display.IsoArray = ["POINTS", "vector"]
    assert slider_range(display) == pytest.approx((0, np.linalg.norm([40, 36, 66])))
    display.IsoComponent = "Y"
    assert slider_range(display) == (-36, 0)


def test_the_slider_and_the_list_stay_in_step(views):
    pair = views.show(image(fields.waves()), [0.2, 1.0])
    assert pair.display.IsoValue == 0.2
    pair.display.IsoValue = -0.5
    assert list(pair.display.IsoValues) == [-0.5, 1.0]
    pair.contour.Isosurfaces = [-0.5, 1.0]
    views.assert_exact()
    pair.set_isovalues([])
    pair.display.IsoValue = 0.7
    pair.contour.Isosurfaces = [0.7]
    views.assert_exact()


@pytest.mark.parametrize("given", [{"IsoValues": [0.0]}, {"IsoValue": 0.0}, {"IsoValue": 1.0}])
def test_show_takes_the_isovalue_as_an_argument(given):
    source = session.source_of(image(fields.ball()))
    display = pv.Show(source, new_view(), Representation="Isosurface", **given)
    assert list(display.IsoValues) == [display.IsoValue] == np.ravel(*given.values()).tolist()
