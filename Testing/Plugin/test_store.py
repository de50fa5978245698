"""Writing a store with SaveData, opening it, and showing it."""

import os
from pathlib import Path

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, meshes, picking, pictures, session, stores
from support.cases import CASES
from support.views import bounds_of, show_clipped
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkProbeFilter

SINGLE_GRIDS = [case for case in CASES if case.name not in ("partitions", "blocks of two types")]


@pytest.fixture(scope="module")
def head(tmp_path_factory):
    """Large enough for its preview to be coarse."""
    return stores.converted(tmp_path_factory.mktemp("head"), fields.scan("ch2"))


@pytest.mark.parametrize("case", SINGLE_GRIDS, ids=lambda case: case.name)
def test_the_picture_is_that_of_the_volume_in_memory(views, tmp_path, case):
    original = case.make()
    path = stores.saved(original, tmp_path / "case.isv")
    stores.assert_same_data(stores.contents(path), original)
    pair = stores.show_beside(views, path, original, case.isovalues)
    seed = CASES.index(case)
    for kind in cameras.KINDS[seed % 2 :: 2]:
        views.set(**cameras.seeded(kind, bounds_of(pair.source), seed))
        pv.Hide(pair.source, views.tested)
        pv.Show(pair.source, views.tested)
        views.assert_exact()
        assert pair.stats()["bytes_read"] > 0


def test_it_opens_as_an_isosurface_and_reads_what_shows(views, head):
    reader = pv.OpenDataFile(head)
    display = pv.Show(reader, views.tested)
    assert display.Representation == "Isosurface"
    assert reader.GetDataInformation().GetExtent() == (0, 90, 0, 108, 0, 90)
    assert bounds_of(reader) == fields.scan("ch2").GetBounds()
    assert "a preview:\n  91 x 109 x 91\n  at 1/2" in reader.GetPropertyValue("Summary")
    slider = display.GetProperty("IsoValue").FindDomain("vtkSMDoubleRangeDomain")
    assert slider.GetMaximum(0) == fields.scan("ch2").GetScalarRange()[1]
    assert reader.PointData[fields.NAME].GetRange()[1] < slider.GetMaximum(0)

    views.set(**cameras.standard(bounds_of(reader)))
    read = {}
    for method in ("Visibility Maps", "Whole Surface"):
        pv.Hide(reader, views.tested)
        session.assign(pv.Show(reader, views.tested), IsoMethod=method, IsoValues=[40.5])
        views.tested.StillRender()
        read[method] = session.stats(display)["bytes_read"]
    assert 0 < read["Visibility Maps"] < 0.7 * read["Whole Surface"] < Path(head).stat().st_size
    display.IsoValues = [41.5]
    views.tested.StillRender()
    assert session.stats(display)["bytes_read"] < 0.1 * read["Whole Surface"]


@pytest.mark.parametrize("place", ["memory", "store", "store written with it"])
def test_a_missing_value_shows_as_nan_does(views, tmp_path, place):
    values, missing = fields.ocean(-9999, np.int16), {"UseMissingValue": 1, "MissingValue": -9999}
    with_nan = np.where(values == -9999, np.nan, values).astype(np.float32)
    source = session.source_of(fields.image(values))
    if place != "memory":
        options = missing if place == "store written with it" else {}
        source = pv.OpenDataFile(stores.saved(source, tmp_path / "ocean.isv", **options))
    pair = views.show(source, [284.5])
    session.assign(pair.contour, **missing)
    reference = pv.IsoSightContour(
        Input=session.source_of(fields.image(with_nan)), Isosurfaces=[284.5]
    )
    meshes.assert_same_surface(session.output_of(pair.contour), session.output_of(reference))
    views.tested.StillRender()
    session.assign(pair.display, IsoUseMissingValue=1, IsoMissingValue=-9999)
    for primitives in ("Triangles", "Pixels"):
        pair.display.IsoPrimitives = primitives
        views.assert_exact()
        assert pair.stats()["primitives"] == primitives
    slider = pair.display.GetProperty("IsoValue").FindDomain("vtkSMDoubleRangeDomain")
    limits = np.nanmin(with_nan), np.nanmax(with_nan)
    assert (slider.GetMinimum(0), slider.GetMaximum(0)) == limits
    spectrum = session.output_of(pv.IsoSightSpectrum(Input=source, **missing))
    assert spectrum.GetValueByName(0, "Isovalue").ToDouble() == pytest.approx(limits[0], abs=0.5)


def test_a_stored_cell_array_needs_its_missing_value_when_it_is_written(tmp_path, messages):
    reader = pv.OpenDataFile(
        stores.saved(fields.cell_image(fields.ocean(1e20)), tmp_path / "a.isv")
    )
    pv.IsoSightContour(Input=reader, UseMissingValue=1).UpdatePipeline()
    assert "--missing-value" in "".join(messages.take())


def test_other_representations_show_the_preview(views, head):
    reader = pv.OpenDataFile(head)
    display = pv.Show(reader, views.tested)
    views.set(**cameras.standard(bounds_of(reader)))
    for kind in ("Outline", "Slice", "Volume"):
        display.SetRepresentationType(kind)
        assert pictures.surface_pixels(pictures.rendered(views.tested)) > 300


def test_colours_planes_and_reading_choices(views, tmp_path):
    original = fields.decorated(fields.waves((70, 61, 52)))
    pair = stores.show_beside(views, stores.saved(original, tmp_path / "a.isv"), original, [0.2])
    pair.source.Level = 2
    session.assign(pair.display, IsoGatheredReads=1, IsoImplicitOccluders=0)
    for array in (("POINTS", "other"), ("CELLS", "label"), ("POINTS", "vector", "Y")):
        pair.color_by(*array)
        views.assert_exact()
    session.assign(pair.display, IsoArray=["POINTS", "vector"], IsoComponent="Magnitude")
    session.assign(pair.contour, ContourBy=["POINTS", "vector"], Component="Magnitude")
    pair.set_isovalues([70.0])
    pair.color_by("POINTS", "other")
    views.assert_exact()


def test_a_clipped_translucent_or_wireframe_store(views, tmp_path):
    original = fields.image(fields.shells())
    pair = stores.show_beside(views, stores.saved(original, tmp_path / "a.isv"), original, [0.0])
    pair.source.Level = 2
    pair.display.IsoStyle = pair.whole.Representation = "Wireframe"
    views.assert_exact()
    pair.display.IsoStyle = pair.whole.Representation = "Surface"
    pair.display.IsoClipPlanes = plane = [24, 24, 24, 0.3, 1, 0.2]
    show_clipped(views, pair, [plane])
    views.assert_close()


def test_levels_of_detail_read_less(views, head):
    pair = stores.show_beside(views, head, fields.scan("ch2"), [40.5])
    pair.display.IsoPrimitives = "Triangles"
    session.assign(pair.display, IsoDetail="Pixel", IsoPixelError=2)
    coarse = pictures.is_surface(pictures.rendered(views.tested))
    read = pair.stats()["bytes_read"]
    pair.display.IsoDetail = "Full"
    assert list(session.steps(pair.display, views.tested))[-1]["converged"]
    assert (coarse != pictures.is_surface(views.assert_exact())).sum() < 0.05 * coarse.sum()
    assert read < 0.3 * pair.stats()["bytes_read"]


def test_picking_finds_the_previews_cell(views, tmp_path):
    original = fields.image(fields.ball(70, 30))
    pair = stores.show_beside(views, stores.saved(original, tmp_path / "a.isv"), original, [0.0])
    pair.source.Level = 2
    for spot in picking.surface_spots(views.assert_exact()):
        point, expected = (
            picking.point_under(view, spot) for view in (views.tested, views.reference)
        )
        np.testing.assert_allclose(point, expected, atol=4.1)


def test_contour_reads_the_full_resolution(tmp_path):
    original = fields.decorated(fields.waves())
    reader = pv.IsoSightReader(FileName=stores.saved(original, tmp_path / "a.isv"), Level=2)
    ours, expected = (
        session.output_of(pv.IsoSightContour(Input=source, Isosurfaces=[0.2]))
        for source in (reader, session.source_of(original))
    )
    meshes.assert_same_surface(ours, meshes.flying_edges(original, [0.2]))
    points = meshes.nearest(meshes.points(ours), meshes.points(expected))
    for name in ("other", "vector", "rgb"):
        carried = meshes.point_array(ours, name), meshes.point_array(expected, name)[points]
        np.testing.assert_array_equal(*carried)
    cells = meshes.nearest(
        *(meshes.points(m)[meshes.triangles(m)].mean(1) for m in (ours, expected))
    )
    labels = meshes.cell_array(ours, "label"), meshes.cell_array(expected, "label")[cells]
    np.testing.assert_array_equal(*labels)


def test_a_filters_output_is_never_taken_for_the_store(head, messages):
    doubled = pv.Calculator(
        Input=pv.OpenDataFile(head), Function=f'2*"{fields.NAME}"', ResultArrayName=fields.NAME
    )
    mesh = session.output_of(pv.IsoSightContour(Input=doubled, Isosurfaces=[81.0]))
    meshes.assert_same_surface(mesh, meshes.flying_edges(session.output_of(doubled), [81.0]), 1e-3)
    (warning,) = messages.take()
    assert "store's preview, at 1/2" in warning


@pytest.mark.parametrize("level", [0, 1, 2])
def test_a_region_of_a_level_lies_where_its_samples_do(tmp_path, level):
    original = fields.image(
        fields.waves(), (5, -40, 9), (0.5, 1.25, 0.8), (-7, 3, 20), np.eye(3)[::-1]
    )
    path = stores.saved(original, tmp_path / "a.isv")
    part = stores.contents(path, Level=level, Region=[1, 17, 3, 27, 28, 52])
    assert part.GetDimensions() == tuple(n // 2**level + 1 for n in (16, 24, 24))
    probe = vtkProbeFilter()
    probe.SetInputData(part)
    probe.SetSourceData(original)
    probe.Update()
    expected = vtk_to_numpy(probe.GetOutput().GetPointData().GetArray(fields.NAME))
    np.testing.assert_allclose(stores.values_of(part).ravel(), expected, atol=1e-5)


def test_a_time_series_plays_and_fetches_ahead(views, tmp_path):
    series = pv.OpenDataFile(fields.save_series(tmp_path))
    path = stores.saved(series, tmp_path / "series.isv")
    pair = stores.show_beside(views, path, series, [0.2])
    assert list(pair.source.TimestepValues) == [0, 1, 2]
    ahead = []
    for time in (0, 1, 2):
        views.set(ViewTime=time)
        views.assert_exact()
        ahead.append(pair.stats()["bytes_fetched_ahead"] / pair.stats()["bytes_read"])
    assert ahead[1] > 0.8
    assert ahead[0] == ahead[2] == 0
    views.set(ViewTime=0)
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    views.assert_animation_is_faithful(tmp_path, 3)

    pv.GetAnimationScene().AnimationTime = 1
    stores.saved(series, tmp_path / "one.isv", WriteTimeSteps=0)
    stores.assert_same_data(
        stores.contents(tmp_path / "one.isv"), fields.image(fields.waves(seed=1))
    )


def test_a_state_file_opens_it_again(views, head, tmp_path):
    pair = views.show(pv.OpenDataFile(head), [40.5])
    session.assign(pair.source, Level=3, Region=[0, 99, 0, 99, 0, 99])
    before = pictures.rendered(views.tested)
    pv.SaveState(str(tmp_path / "state.pvsm"))
    session.clear()
    pv.LoadState(str(tmp_path / "state.pvsm"))
    (reader,) = (s for s in pv.GetSources().values() if s.GetXMLName() == "IsoSightReader")
    assert (reader.Level, list(reader.Region)) == (3, [0, 99, 0, 99, 0, 99])
    assert min(pictures.differing_pixels(pictures.rendered(v), before) for v in pv.GetViews()) == 0


def test_a_source_that_honours_extents_is_read_in_slabs(tmp_path):
    source = pv.Wavelet(WholeExtent=[0, 9, 0, 9, -100, 299])
    asked = []
    source.GetClientSideObject().AddObserver(
        "EndEvent", lambda wavelet, _: asked.append(wavelet.GetOutput().GetDimensions()[2])
    )
    writer = pv.servermanager.writers.IsoSightWriter(Input=source, FileName=str(tmp_path / "a.isv"))
    progress = []
    writer.GetClientSideObject().AddObserver(
        "ProgressEvent", lambda algorithm, _: progress.append(algorithm.GetProgress())
    )
    writer.UpdatePipeline()
    assert len(asked) > 3 and max(asked) < 200
    assert progress == sorted(progress) and 0 < progress[0] < progress[-1] == 1
    stores.assert_same_data(stores.contents(tmp_path / "a.isv"), session.output_of(source))


def test_saving_leaves_the_source_as_it_was(tmp_path):
    steps = [fields.image(fields.waves((9, 9, 200), seed=seed)) for seed in range(3)]
    series = pv.OpenDataFile([fields.save(s, tmp_path / f"{i}.vti") for i, s in enumerate(steps)])
    series.UpdatePipeline(1)
    stores.saved(series, tmp_path / "a.isv")
    stores.assert_same_data(series.GetClientSideObject().GetOutputDataObject(0), steps[1])


def test_blanked_samples_and_a_sets_only_block(views, tmp_path):
    ball = pv.Clip(Input=pv.Wavelet(), ClipType="Sphere")
    session.assign(ball.ClipType, Center=[0, 0, 0], Radius=9)
    resampled = pv.ResampleToImage(Input=ball, SamplingDimensions=[40, 45, 50])
    path = stores.saved(pv.GroupDatasets(Input=[resampled]), tmp_path / "a.isv")
    stores.show_beside(views, path, resampled, [210.0])
    views.assert_exact()


def test_what_cannot_be_written_is_refused_and_leaves_the_file(tmp_path, messages):
    path = Path(stores.converted(tmp_path, fields.image(fields.waves())))
    before = path.read_bytes()
    os.link(path, tmp_path / "same.isv")
    other = fields.save(fields.image(fields.waves((9, 9, 9))), tmp_path / "step_1.vti")
    for source, cause in (
        (pv.Calculator(Input=pv.OpenDataFile(str(tmp_path / "same.isv"))), "is an input"),
        (pv.Sphere(), "Resample To Image"),
        (pv.OpenDataFile([str(tmp_path / "step_0.vti"), other]), "step 1, at time 1,"),
    ):
        stores.saved(source, path)
        assert cause in messages.take()[-1]
        assert path.read_bytes() == before


@pytest.mark.parametrize("place", [0, 20, 0.02, 0.3, 0.6, 0.97, 0.9999, "cut"])
def test_damage_gives_an_error_and_no_surface(views, tmp_path, messages, place):
    path = Path(stores.converted(tmp_path, fields.image(fields.waves((70, 61, 52)))))
    content = bytearray(path.read_bytes())
    if place == "cut":
        del content[len(content) // 2 :]
    else:
        content[int(place * len(content)) if 0 < place < 1 else place] ^= 0x10
    path.write_bytes(content)
    assert "volume.isv" in stores.tool("verify", path, status=1)

    reader = pv.IsoSightReader(FileName=str(path), Level=3)
    display = pv.Show(reader, views.tested)
    if reader.GetDataInformation().GetNumberOfPoints():
        session.assign(display, IsoMethod="Whole Surface", IsoValues=[0.2])
    views.set(**cameras.standard((0, 70, 0, 61, 0, 52)))
    picture = pictures.rendered(views.tested)
    errors = messages.take()
    contour = pv.IsoSightContour(Input=reader, Isosurfaces=[0.2])
    cells = session.output_of(contour).GetNumberOfCells()
    if place == 0.97:  # in a coarse level, which none of this reads
        assert not errors and cells == session.stats(display)["triangles"]
        return
    assert any('volume.isv" is' in error for error in errors)
    assert pictures.surface_pixels(picture) == cells == 0
    messages.take()
