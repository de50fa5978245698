"""Two views with one camera: the Isosurface representation, and the whole mesh as a Surface."""

from typing import Any, NamedTuple

import numpy as np
from paraview import simple as pv
from vtkmodules.vtkCommonCore import vtkGarbageCollector

from support import cameras, movies, pictures, session, versions


def new_view(size=(240, 200)):
    # Smoothing spreads one wrong pixel over five, which is too many for a small view.
    pv.GetSettingsProxy("RenderViewSettings").UseFXAA = 0
    view = pv.CreateRenderView()
    session.assign(
        view,
        ViewSize=list(size),
        OrientationAxesVisibility=0,
        UseColorPaletteForBackground=0,
        Background=[channel / 255 for channel in pictures.BACKGROUND],
    )
    return view


def new_display(source, view):
    # Each of a display's thousands of objects would start a search for garbage.
    vtkGarbageCollector.DeferredCollectionPush()
    try:
        return pv.Show(source, view)
    finally:
        vtkGarbageCollector.DeferredCollectionPop()


def show_surface(source, view, show=new_display):
    display = show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    # The default rounds the points again, which alone changes up to 0.03% of a scan's pixels.
    display.CoordinateShiftScaleMethod = "Disable"
    return display


def show_isosurface(source, view, isovalues=None, show=new_display):
    display = show_surface(source, view, show)
    display.SetRepresentationType("Isosurface")
    if isovalues is not None:
        display.IsoValues = isovalues
    return display


def bounds_of(source):
    source.UpdatePipeline()
    return source.GetDataInformation().GetBounds()


class Pair(NamedTuple):
    """One volume in both views."""

    source: Any
    display: Any
    contour: Any
    whole: Any

    def set(self, **properties):
        if "Position" in properties:
            properties[versions.POSITION] = properties.pop("Position")
        for display in (self.display, self.whole):
            session.assign(display, **properties)

    def set_isovalues(self, isovalues):
        self.display.IsoValues = self.contour.Isosurfaces = isovalues

    def color_by(self, *array):
        for display in (self.whole, self.display):
            pv.ColorBy(display, array)
        return self.display.LookupTable

    def stats(self):
        return session.stats(self.display)

    def whole_triangles(self):
        self.contour.UpdatePipeline()
        return self.contour.GetDataInformation().GetNumberOfCells()


class Views:
    def __init__(self):
        self.reference = new_view()
        self.reference.LockBounds = 1  # or it would choose a clipping range of its own
        self.tested = new_view()

    def show(self, volume, isovalues):
        """Show a source or a data object, and look at it from the standard view."""
        source = volume if hasattr(volume, "SMProxy") else session.source_of(volume)
        display = show_isosurface(source, self.tested, isovalues, self.display_of)
        contour = pv.IsoSightContour(Input=source, Isosurfaces=isovalues)
        self.set(**cameras.standard(bounds_of(source)))
        return Pair(
            source, display, contour, show_surface(contour, self.reference, self.display_of)
        )

    def display_of(self, source, view):
        return new_display(source, view)

    def set(self, **properties):
        for view in (self.tested, self.reference):
            session.assign(view, **properties)

    def follow(self):
        """Give the reference the camera of the view's last frame, with its clipping range."""
        self.tested.SMProxy.SynchronizeCameraProperties()
        for name in cameras.camera((0, 0, 1), (0, 0, 0)):
            self.reference.SMProxy.GetProperty(name).Copy(self.tested.SMProxy.GetProperty(name))
        self.reference.UpdateVTKObjects()
        self.reference.GetActiveCamera().SetClippingRange(self.clipping_range())

    def clipping_range(self):
        return self.tested.GetActiveCamera().GetClippingRange()

    def expected(self):
        self.follow()
        picture = pictures.rendered(self.reference)
        assert self.reference.GetActiveCamera().GetClippingRange() == self.clipping_range()
        return picture

    def share_allowed(self):
        """Of the pixels, to be off in an exact picture of the primitives in the last frame."""
        return max(
            pictures.OFF_WITH[session.stats(display)["primitives"]]
            for display in self.tested.Representations
            if display.GetProperty("IsoStatistics") is not None
        )

    def assert_exact(self):
        picture = pictures.rendered(self.tested)
        pictures.assert_exact(picture, self.expected(), self.share_allowed())
        return picture

    def shows_rounded_patches(self):
        on_server = self.tested.GetClientSideObject().GetUseDistributedRenderingForRender()
        if on_server or not pv.servermanager.ActiveConnection.IsRemote():
            return False
        return any(
            display.Representation == "Isosurface" and display.IsoTransfer == "Weights"
            for display in self.tested.Representations
        )

    def compare(self, picture, expected):
        """It must be exact, unless its patches came to a client as Weights."""
        if self.shows_rounded_patches():
            pictures.assert_within_rounding(picture, expected)
        else:
            pictures.assert_exact(picture, expected, self.share_allowed())

    def assert_faithful(self):
        picture = pictures.rendered(self.tested)
        self.compare(picture, self.expected())
        return picture

    def depth_errors(self):
        """For each pixel that either view covers, in units of the world."""
        for view in (self.tested, self.reference):
            pictures.keep_depths(view)
        self.tested.StillRender()
        self.expected()
        ours, whole = pictures.distances(self.tested), pictures.distances(self.reference)
        covered = np.isfinite(ours) | np.isfinite(whole)
        assert covered.sum() > 100, "the views show next to nothing"
        return np.abs(ours[covered] - whole[covered])

    def assert_close(self):
        picture = pictures.rendered(self.tested)
        pictures.assert_close(picture, self.expected())
        return picture

    def assert_screenshot_is_faithful(self, folder, resolution):
        ours, whole = folder / "ours.png", folder / "whole.png"
        pv.SaveScreenshot(str(ours), self.tested, ImageResolution=resolution)
        self.follow()
        pv.SaveScreenshot(str(whole), self.reference, ImageResolution=resolution)
        self.compare(pictures.load(ours), pictures.load(whole))

    def assert_animation_is_faithful(self, folder, frame_count):
        ours = movies.frames(self.tested, folder / "ours")
        self.follow()
        whole = movies.frames(self.reference, folder / "whole")
        assert len(whole) == frame_count
        assert pictures.differing_pixels(whole[0], whole[1]) > 100
        for picture, expected in zip(ours, whole, strict=True):
            self.compare(picture, expected)


def show_clipped(views, pair, planes):
    """Return the pair with its reference cut by ParaView's Clip."""
    clipped = pair.contour
    for plane in planes:
        clipped = pv.Clip(Input=clipped, Invert=1)
        session.assign(clipped.ClipType, Origin=plane[:3], Normal=plane[3:])
    pv.Hide(pair.contour, views.reference)
    return pair._replace(whole=show_surface(clipped, views.reference))
