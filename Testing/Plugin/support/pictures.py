"""Pictures as arrays [row, column, channel], with the bottom row first."""

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkFloatArray
from vtkmodules.vtkIOImage import vtkPNGReader
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter

BACKGROUND = (0, 51, 0)
# The shares of a surface's pixels that may be off. OpenGL snaps vertices, and a ray does not.
OFF_WITH = {"Triangles": 1e-4, "Pixels": 1e-3}


def _pixels(image):
    width, height, _ = image.GetDimensions()
    values = vtk_to_numpy(image.GetPointData().GetScalars())
    return values.reshape(height, width, -1)[..., :3].astype(int)


def on_screen(view):
    """The view's last frame, without another render."""
    grabber = vtkWindowToImageFilter()
    grabber.SetInput(view.GetRenderWindow())
    grabber.ShouldRerenderOff()
    grabber.Update()
    return _pixels(grabber.GetOutput())


def keep_depths(view):
    """The orientation axes, even hidden, would clear the depths in their corner of the view."""
    for renderer in view.GetRenderWindow().GetRenderers():
        if renderer.GetLayer() > 0:
            renderer.PreserveDepthBufferOn()


def distances(view):
    """How far along the view's direction each pixel of its last frame is, or inf."""
    window, camera = view.GetRenderWindow(), view.GetActiveCamera()
    (width, height), (near, far) = window.GetSize(), camera.GetClippingRange()
    buffer = vtkFloatArray()
    window.GetZbufferData(0, 0, width - 1, height - 1, buffer)
    depths = vtk_to_numpy(buffer).reshape(height, width).astype(float)
    if camera.GetParallelProjection():
        return np.where(depths < 1, near + depths * (far - near), np.inf)
    return np.where(depths < 1, near * far / (far - depths * (far - near)), np.inf)


def rendered(view):
    view.StillRender()
    return on_screen(view)


def load(path):
    reader = vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    return _pixels(reader.GetOutput())


def is_surface(picture):
    return np.any(picture != BACKGROUND, axis=-1)


def surface_pixels(picture):
    return int(is_surface(picture).sum())


def differing_pixels(picture, reference):
    assert picture.shape == reference.shape
    return int((np.abs(picture - reference).max(axis=-1) > 2).sum())


def assert_exact(picture, reference, share=OFF_WITH["Triangles"]):
    """At most that share of the reference's surface pixels differ by more than 2 of 255."""
    surface = surface_pixels(reference)
    assert surface > 100, "the reference shows next to nothing"
    assert len(np.unique(reference.sum(axis=-1))) > 1, "the reference is of one colour"
    wrong = differing_pixels(picture, reference)
    assert wrong <= share * surface


def assert_blended_alike(picture, reference):
    """Depth peeling sorts only some layers, and other objects change which those are."""
    off = np.abs(picture - reference).max(axis=-1) > 4
    assert off.sum() <= 0.005 * surface_pixels(reference) > 0


def assert_close(picture, reference):
    """At most 0.5% of the reference's surface pixels differ by more than 12 of 255."""
    surface = surface_pixels(reference)
    assert surface > 100, "the reference shows next to nothing"
    assert (np.abs(picture - reference).max(axis=-1) > 12).sum() <= 0.005 * surface


def assert_within_rounding(picture, reference):
    """What the transfer Weights may do to a picture.

    It turns a normal by at most 2 degrees, which under ParaView's lights changes a colour by less
    than 12 of 255, and by a sixth of that on average. It moves a point by at most 1/256 of a cell,
    which gives another triangle only to the odd pixel on an edge.
    """
    assert_close(picture, reference)
    assert np.abs(picture - reference)[is_surface(reference)].mean() <= 2
