"""Every display setting gives the picture that the whole mesh would."""

import numpy as np
import pytest
from paraview import simple as pv
from support import cameras, fields, meshes, pictures, session
from support.cases import COLORINGS
from support.fields import NAME
from support.versions import POSITION
from support.views import Views, show_surface


@pytest.fixture
def pair(views):
    return views.show(fields.decorated(fields.waves((30, 27, 25))), [-0.4, 0.6])


def assert_changes_exactly(views, before):
    after = views.assert_exact()
    assert pictures.differing_pixels(after, before) > 50
    return after


@pytest.mark.parametrize("culling", ["Automatic", "Off"])  # a graphics card has it off
@pytest.mark.parametrize("interpolate", [1, 0])
def test_one_colouring_after_another(views, pair, interpolate, culling):
    pair.display.IsoSieve = culling
    pair.set(InterpolateScalarsBeforeMapping=interpolate)
    picture = views.assert_exact()
    for name, array in COLORINGS.items():
        print(name)
        pair.color_by(*array)
        picture = assert_changes_exactly(views, picture)
        assert pair.stats()["triangles"] < pair.whole_triangles()
    pair.set(ColorArrayName=["POINTS", ""])
    assert_changes_exactly(views, picture)


def test_direct_colours(views, pair):
    pair.color_by("POINTS", "rgb")
    mapped = views.assert_exact()
    pair.set(MapScalars=0)
    assert_changes_exactly(views, mapped)
    pair.set(MapScalars=1)
    pictures.assert_exact(views.assert_exact(), mapped)


@pytest.mark.parametrize("array", [("POINTS", "height"), ("CELLS", "label")], ids=str)
def test_changes_of_the_colour_map(views, pair, array):
    colors = pair.color_by(*array)
    top = colors.RGBPoints[-4]
    picture = views.assert_exact()
    for change in (
        lambda: colors.ApplyPreset("Black-Body Radiation"),
        lambda: colors.RescaleTransferFunction(0.7 * top, 0.9 * top),
        lambda: session.assign(colors, UseBelowRangeColor=1, BelowRangeColor=[1, 0, 1]),
        lambda: session.assign(colors, NumberOfTableValues=3),
        lambda: session.assign(colors, EnableOpacityMapping=1),
    ):
        change()
        picture = assert_changes_exactly(views, picture)


def test_categories_and_missing_colours(views):
    data = fields.decorated(fields.waves())
    meshes.point_array(data, "other")[::7] = np.nan
    pair = views.show(data, [0.2])
    pair.color_by("POINTS", "other")
    picture = views.assert_exact()
    session.assign(
        pair.color_by("CELLS", "label"),
        InterpretValuesAsCategories=1,
        Annotations=["120", "a", "121", "b"],
        IndexedColors=[1, 0, 0, 0, 0, 1],
    )
    assert_changes_exactly(views, picture)


def test_the_legend(views, pair):
    pair.color_by("POINTS", "height")
    without = views.assert_exact()
    pair.display.SetScalarBarVisibility(views.tested, True)
    pair.whole.SetScalarBarVisibility(views.reference, True)
    assert_changes_exactly(views, without)


@pytest.mark.parametrize(
    ("array", "expected"),
    [(("POINTS", "height"), (0, 24)), (("POINTS", "Normals", "Z"), (-1, 1))],
    ids=str,
)
def test_rescaling_to_the_data_range(views, pair, array, expected):
    views.tested.StillRender()
    colors = pair.color_by(*array)
    colors.RescaleTransferFunction(500.0, 600.0)
    pair.display.RescaleTransferFunctionToDataRange(False, True)
    assert (colors.RGBPoints[0], colors.RGBPoints[-4]) == pytest.approx(expected)
    views.assert_exact()


@pytest.mark.parametrize("array", [("POINTS", "height"), ("CELLS", "label")], ids=str)
def test_rescaling_to_the_visible_range(views, pair, array):
    colors, found = pair.color_by(*array), []
    views.set(CameraViewAngle=8)
    views.assert_exact()
    for display, view in ((pair.display, views.tested), (pair.whole, views.reference)):
        colors.RescaleTransferFunction(500.0, 600.0)
        display.RescaleTransferFunctionToVisibleRange(view.SMProxy)
        found.append((colors.RGBPoints[0], colors.RGBPoints[-4]))
    assert found[0] == pytest.approx(found[1], abs=1)  # ours are the nearest samples'
    assert found[0][1] < 500


SETTINGS = {
    "solid colour": {"DiffuseColor": [0.9, 0.4, 0.1], "Ambient": 0.2},
    "specular": {"Specular": 1, "SpecularPower": 20},
    "flat": {"Interpolation": "Flat"},
    "PBR": {"Interpolation": "PBR", "Metallic": 0.7, "Roughness": 0.4},
    "opacity": {"Opacity": 0.4},
    "cull back": {"BackfaceRepresentation": "Cull Backface"},
    "cull front": {"BackfaceRepresentation": "Cull Frontface"},
    "back colour": {"BackfaceRepresentation": "Surface", "BackfaceDiffuseColor": [1, 0, 0]},
    "back wireframe": {"BackfaceRepresentation": "Wireframe"},
    "position": {POSITION: [9, -4, 3]},
    "scale": {"Scale": [0.5, 1.2, 0.8]},
    "mirror": {"Scale": [-1, 1, 1], "Origin": [15, 0, 0]},
    "flattened": {"Scale": [1, 1, 1e-3], "Origin": [0, 0, 12]},
    "orientation": {"Orientation": [30, 140, -70], "Origin": [15, 13, 12]},
}


@pytest.mark.parametrize("settings", SETTINGS.values(), ids=SETTINGS)
def test_a_setting_and_its_way_back(views, pair, settings):
    plain = views.assert_exact()
    defaults = {name: pair.display.GetProperty(name).GetData() for name in settings}
    pair.set(**settings)
    assert_changes_exactly(views, plain)
    pair.set(**defaults)
    pictures.assert_exact(pictures.rendered(views.tested), plain)
    assert pair.stats()["triangles"] < pair.whole_triangles()


@pytest.mark.parametrize("style", ["Surface With Edges", "Wireframe", "Points"])
def test_styles(views, pair, style):
    pair.color_by("POINTS", "other")
    plain = views.assert_exact()
    pair.display.IsoStyle = pair.whole.Representation = style
    picture = assert_changes_exactly(views, plain)
    pair.set(LineWidth=3, PointSize=4, EdgeColor=[1, 1, 0])
    picture = assert_changes_exactly(views, picture)
    pair.set_isovalues([1.0])
    picture = assert_changes_exactly(views, picture)
    pair.display.IsoStyle = pair.whole.Representation = "Surface"
    assert_changes_exactly(views, picture)


@pytest.mark.parametrize("effect", ["UseFXAA", "UseAmbientOcclusion", "UseToneMapping"])
def test_effects_of_the_view(views, pair, effect):
    pair.set(Interpolation="PBR")
    views.set(**{effect: 1})
    views.assert_exact()


def test_hiding_and_other_representations(views, pair):
    shown = views.assert_exact()
    pv.Hide(pair.source, views.tested)
    assert pictures.surface_pixels(pictures.rendered(views.tested)) == 0
    pair.set_isovalues([1.0])
    pv.Show(pair.source, views.tested)
    shown = assert_changes_exactly(views, shown)
    pair.display.SetRepresentationType("Outline")
    assert pictures.surface_pixels(pictures.rendered(views.tested)) < 5000
    pair.display.SetRepresentationType("Isosurface")
    pictures.assert_exact(pictures.rendered(views.tested), shown)


def test_blocks_can_be_hidden_and_coloured(views):
    pair = views.show(fields.multiblock(fields.halves(fields.waves())), [0.2])
    picture = views.assert_exact()
    colors = pv.GetColorTransferFunction("vtkBlockColors")
    pair.set(ColorArrayName=["FIELD", "vtkBlockColors"], LookupTable=colors)
    picture = assert_changes_exactly(views, picture)
    pair.set(ColorArrayName=["POINTS", ""], BlockSelectors=["/Root/Block0"])
    assert_changes_exactly(views, picture)


def test_a_cell_array_on_blocks_shows_as_the_undivided_volume(views):
    whole = fields.decorated_cells(fields.waves())
    pair = views.show(fields.multiblock(fields.cut_up(whole, by_origin=True)), [0.2])
    pair.contour.Input = session.source_of(whole)
    pair.contour.UpdatePipeline()  # 5.13 and 6.1 drop a mesh whose type changes during a render
    for array in (("POINTS", "other"), ("CELLS", "label")):
        pair.color_by(*array)
        for primitives in ("Triangles", "Pixels"):
            pair.display.IsoPrimitives = primitives
            views.assert_exact()
            assert pair.stats()["primitives"] == primitives


def test_several_displays_in_one_view(views, pair):
    again = pv.PassArrays(Input=pair.source, PointDataArrays=["other"])
    second = views.show(again, [0.9])
    second.set(DiffuseColor=[1, 0, 0], Position=[0.3, 5, 0.2])
    for view in (views.tested, views.reference):
        show_surface(pv.Sphere(Center=[20, 25, 18], Radius=8), view)
    opaque = views.assert_exact()
    pair.set(Opacity=0.3)
    assert_changes_exactly(views, opaque)


def test_several_views_of_one_volume(views, pair):
    other = Views()
    other.show(pair.source, [1.0])
    other.set(**cameras.seeded("inside", [0, 29, 0, 26, 0, 24], 0))
    for each in (views, other, views):
        each.assert_exact()
    pv.Delete(other.tested)
    views.assert_exact()


def test_displays_and_filters_share_one_index(views, messages):
    """An index is only built once, so samples changed behind VTK's back stay unknown to all."""
    data = fields.image(fields.ball())
    pair = views.show(data, [0])
    views.tested.StillRender()
    meshes.point_array(data, NAME)[0] = 1000
    second = Views()
    second_pair = second.show(pair.source, [500])
    second.tested.StillRender()
    assert second_pair.stats()["triangles"] == second_pair.whole_triangles() == 0
    assert ["outside the array's range" in message for message in messages.take()] == [True] * 2

    data.GetPointData().GetScalars().Modified()
    session.replace_data(pair.source, data)
    pair.display.IsoMethod = second_pair.display.IsoMethod = "Whole Surface"
    second.tested.StillRender()
    assert second_pair.stats()["triangles"] == second_pair.whole_triangles() == 1


def test_changes_of_data_and_array(views, pair):
    pair.color_by("POINTS", "height")
    picture = views.assert_exact()
    pair.display.IsoArray = pair.contour.ContourBy = ["POINTS", "other"]
    picture = assert_changes_exactly(views, picture)

    data = session.output_of(pair.source)
    for name in ("other", "height"):
        meshes.point_array(data, name)[:] = meshes.point_array(data, name)[::-1].copy()
        data.GetPointData().GetArray(name).Modified()
        session.replace_data(pair.source, data)
        picture = assert_changes_exactly(views, picture)
    data.SetSpacing(1, 0.6, 1.1)
    session.replace_data(pair.source, data)
    picture = assert_changes_exactly(views, picture)
    session.replace_data(pair.source, fields.decorated(fields.waves((20, 33, 21))))
    picture = assert_changes_exactly(views, picture)

    pair.display.IsoArray = pair.contour.ContourBy = ["POINTS", "vector"]
    pair.set_isovalues([15.5])
    picture = assert_changes_exactly(views, picture)
    pair.display.IsoComponent = pair.contour.Component = "Z"
    picture = assert_changes_exactly(views, picture)
    pair.display.IsoArray = pair.contour.ContourBy = ["CELLS", "label"]
    assert_changes_exactly(views, picture)


def test_a_change_upstream(views):
    calculator = pv.Calculator(Input=pv.Wavelet(), Function="RTData")
    views.show(calculator, [150.0])
    picture = views.assert_exact()
    calculator.Function = "300 - RTData + 3 * coordsX"
    assert_changes_exactly(views, picture)


def test_planes_outlast_a_filter_that_interleaves_them(views):
    vectors = np.stack([fields.waves(seed=seed) for seed in range(2)], -1).astype(float)
    data = fields.image(vectors)
    data.GetPointData().SetScalars(fields.planar_array(vectors, NAME))
    pair = views.show(data, [1.0])
    views.assert_exact()
    fields.interleave(data.GetPointData().GetScalars())
    litter = [np.full(vectors[..., 0].shape, 9.0) for _ in range(8)]  # reuses freed memory
    pair.set_isovalues([1.3])
    views.assert_exact()
    del litter
