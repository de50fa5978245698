"""Rays, OpenGL's queries and triangle culling, with their options and in every connection mode."""

import ctypes
import ctypes.util

import pytest
from paraview import simple as pv
from support import fields, pictures, processes, session, versions
from support.cases import CULLING_METHODS
from support.views import Views

OTHER_METHODS = [CULLING_METHODS[name] for name in ("rays", "opengl")]
other_methods = pytest.mark.parametrize("method", OTHER_METHODS, ids=["rays", "opengl"])


@pytest.fixture
def pair(views):
    return views.show(fields.image(fields.waves((70, 61, 52))), [0.2])


def test_each_option_changes_the_rays_and_not_the_picture(views, pair):
    rays = {"IsoMethod": "Ray Propagation"}
    options = [
        {"IsoSeedRays": 0},
        {"IsoSeedRays": 1},
        {**rays, "IsoMaximumCount": 500},
        {"IsoMaximumCount": 4},
        {"IsoRayOrder": "Read-Back"},
        {"IsoRayOrder": "Dynamic Grid"},
        {"IsoStopRule": "Cut-Off Angle", "IsoCutOffAngle": 1},
        {"IsoCutOffAngle": 20},
    ]
    work = []
    for option in options:
        pv.Hide(pair.source, views.tested)
        pv.Show(pair.source, views.tested)
        session.assign(pair.display, **option)
        views.assert_exact()
        work.append((pair.stats()["rays"], pair.stats()["visibility_queries"]))
    assert work[0][0] == 0 < work[1][0] and len(set(work)) == len(options)


@pytest.mark.parametrize("bad", [{"IsoMaximumCount": 0}, {"IsoCutOffAngle": float("nan")}])
def test_a_bad_option_is_named_and_not_used(views, pair, messages, bad):
    session.assign(pair.display, IsoMethod="Ray Propagation", **bad)
    views.assert_exact()
    (message,) = messages.take()
    assert next(iter(bad)) in message


@other_methods
def test_previews_details_and_planes(views, pair, method):
    session.assign(pair.display, **method, IsoClipPlanes=[35, 30, 26, 1, 1, 0.5])
    session.assign(pair.display, IsoDetail="Pixel", IsoPixelError=3.5)
    assert list(session.steps(pair.display, views.tested))[-1]["converged"]
    picture, drawn = pictures.on_screen(views.tested), pair.stats()["triangles"]
    pair.display.IsoMethod = "Whole Surface"
    pictures.assert_exact(picture, pictures.rendered(views.tested))
    assert 0 < drawn <= pair.stats()["triangles"] < pair.whole_triangles() / 2


@other_methods
def test_a_store(views, tmp_path, method):
    path = str(tmp_path / "shells.isv")
    pv.SaveData(path, session.source_of(fields.image(fields.shells(81))))
    pair = views.show(pv.OpenDataFile(path), [0.0])
    session.assign(pair.display, **method)
    views.assert_exact()
    assert pair.stats()["triangles"] < pair.whole_triangles()


def test_opengl_leaves_paraviews_context_as_it_was():
    views = Views()  # its own, as the observers stay
    pair = views.show(fields.image(fields.waves((70, 61, 52))), [0.2])
    gl = ctypes.CDLL("libGL.so.1")
    gl.glXGetCurrentContext.restype = ctypes.c_void_p

    def state():
        numbers = (ctypes.c_int * 4)()
        found = [gl.glXGetCurrentContext()]
        for name in (0x0BA2, 0x0B72, 0x0B74, 0x8B8D, 0x8CA6):  # viewport, depth, program, target
            gl.glGetIntegerv(name, numbers)
            found.append(list(numbers))
        return found

    # These two enclose the plugin's own observer, which takes the steps.
    states = []
    views.tested.StillRender()
    for priority in (1, -1):
        views.tested.SMProxy.AddObserver("StartEvent", lambda *_: states.append(state()), priority)
    for occlusion in ("OpenGL", "Software", "OpenGL"):
        pair.display.IsoOcclusion = occlusion
        views.assert_exact()
        assert pair.stats()["occlusion"] == occlusion
        assert states[-1] == states[-2] and states[-1][0]


# What a server is started with, and the library that ParaView then needs.
CONTEXTS = {
    "display": ({}, None),
    "headless": ({"DISPLAY": ""}, None),
    "EGL": ({"DISPLAY": "", "VTK_DEFAULT_OPENGL_WINDOW": "vtkEGLRenderWindow"}, "EGL"),
    "OSMesa": ({"DISPLAY": "", "VTK_DEFAULT_OPENGL_WINDOW": "vtkOSOpenGLRenderWindow"}, "OSMesa"),
}


@pytest.mark.parametrize("context", CONTEXTS)
def test_on_a_server(tmp_path, messages, context):
    display, library = CONTEXTS[context]
    if library and not versions.CHOOSES_A_CONTEXT:
        pytest.skip("ParaView 5 cannot choose its kind of OpenGL context")
    if library and not ctypes.util.find_library(library):
        pytest.skip(f"lib{library} is not installed")
    renders = versions.CHOOSES_A_CONTEXT or not display
    path = fields.save(fields.image(fields.waves()), tmp_path / "volume.vti")
    with processes.pvserver(processes.RANKS, **display) as port, session.connected(port):
        views = Views()
        pair = views.show(pv.OpenDataFile(path), [0.2])
        pair.display.IsoTransfer = "Samples"
        for occlusion in ("OpenGL", "Software"):  # before the server has any context of its own
            views.set(RemoteRenderThreshold=1e6)
            pair.display.IsoOcclusion = occlusion
            views.assert_exact()
        for method in OTHER_METHODS:
            session.assign(pair.display, **method)
            for threshold in (1e6, 0):
                views.set(RemoteRenderThreshold=threshold)
                views.tested.GetActiveCamera().Azimuth(40)
                views.assert_exact()
        assert pair.stats()["occlusion"] == ("OpenGL" if renders else "Software")
        assert views.tested.GetClientSideObject().GetUseDistributedRenderingForRender() == renders
        pair.display.IsoTransfer = "Weights"
        views.set(RemoteRenderThreshold=1e6)
        for method in OTHER_METHODS:
            session.assign(pair.display, **{"IsoOcclusion": "Software", **method})
            views.tested.GetActiveCamera().Azimuth(40)
            views.assert_faithful()
    told = [message for message in messages.take() if versions.NO_DISPLAY not in message]
    assert ["no OpenGL context" in message for message in told] == [True] * (not renders)


def test_triangle_culling_changes_no_pixel_and_drops_most_triangles(views):
    pair = views.show(fields.scan("ch2"), [140.5])
    pair.set(Position=[5, -300, 20], Orientation=[10, 20, 0], Scale=[1, 1.1, 0.9])
    views.tested.ResetCamera()
    for _ in range(3):
        views.tested.GetActiveCamera().Azimuth(70)
        pair.display.IsoSieve = "Off"
        expected = pictures.rendered(views.tested)
        assert pair.stats()["triangles_rendered"] == pair.stats()["triangles"]
        pair.display.IsoSieve = "On"
        assert pictures.differing_pixels(pictures.rendered(views.tested), expected) == 0
        assert 0 < pair.stats()["triangles_rendered"] < pair.stats()["triangles"] / 5
    pair.display.Opacity = 0.5
    views.tested.StillRender()
    assert pair.stats()["triangles_rendered"] == pair.whole_triangles()


def test_an_unknown_choice_of_triangle_culling_is_refused(views, pair, messages):
    pair.display.SMProxy.GetProperty("IsoSieve").SetElement(0, 7)
    pair.display.UpdateVTKObjects()
    views.assert_exact()
    (message,) = messages.take()
    assert "IsoSieve" in message


def test_a_software_renderer_gets_fragments_unless_its_shader_needs_triangles(views):
    pair = views.show(fields.decorated(fields.waves((70, 61, 52))), [0.2])
    for view in (views.tested, views.reference):
        session.assign(pv.AddLight(view), Type="Positional", Position=[90, 120, 80])

    def triangles_for_a_pixel():
        pixels = pictures.surface_pixels(views.assert_exact())
        return pair.stats()["triangles_rendered"] / pixels

    assert triangles_for_a_pixel() < 0.2
    pair.color_by("POINTS", "height")
    for settings in ({"Specular": 1}, {"InterpolateScalarsBeforeMapping": 0}):
        pair.set(**settings)
        assert triangles_for_a_pixel() < 0.2
    pair.set(InterpolateScalarsBeforeMapping=1, Interpolation="Flat")
    assert 0.3 < triangles_for_a_pixel() < 1
    if not pair.display.SMProxy.GetProperty("TextureTransform"):  # which replaces FlipTextures
        pair.set(Interpolation="Gouraud", FlipTextures=1)
        assert 0.3 < triangles_for_a_pixel() < 1


# What another version of VTK might write: the replacements in its vertex and fragment shaders.
UNFORESEEN_SHADERS = {
    "entry": ({}, {"void main()": "void main(void)"}),
    "input": (
        {
            "//VTK::Normal::Dec": "//VTK::Normal::Dec\nout float tint;",
            "//VTK::Normal::Impl": "//VTK::Normal::Impl\ntint = 1.0;",
        },
        {
            "//VTK::Normal::Dec": "//VTK::Normal::Dec\nin float tint;",
            "//VTK::Light::Impl": "//VTK::Light::Impl\ngl_FragData[0].rgb *= tint;",
        },
    ),
    "uniform": ({}, {"//VTK::Normal::Dec": "in vec3 normalVCVSOutput;"}),
}


@pytest.mark.parametrize("change", UNFORESEEN_SHADERS)
@pytest.mark.parametrize("primitives", ["Triangles", "Pixels"])
def test_shaders_that_are_not_as_expected_get_triangles(views, pair, primitives, change):
    def triangles_for_a_pixel():
        pixels = pictures.surface_pixels(views.assert_exact())
        return pair.stats()["triangles_rendered"] / pixels

    pair.display.IsoPrimitives = primitives
    assert triangles_for_a_pixel() < 0.2
    actor = pair.display.GetClientSideObject().GetActiveRepresentation().GetActor()
    shaders = actor.GetShaderProperty()
    adders = (shaders.AddVertexShaderReplacement, shaders.AddFragmentShaderReplacement)
    try:
        for add, replacements in zip(adders, UNFORESEEN_SHADERS[change], strict=True):
            for old, new in replacements.items():
                add(old, True, new, False)
        assert triangles_for_a_pixel() > 0.3
        assert pair.stats()["primitives"] == "Triangles"
    finally:
        shaders.ClearAllShaderReplacements()
    views.tested.StillRender()  # this frame finds that the shaders will do again
    assert triangles_for_a_pixel() < 0.2
