"""Pictures as arrays [row, column, channel], with the bottom row first."""

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter

BACKGROUND = (0, 51, 0)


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


def assert_exact(picture, reference):
    """At most 0.01% of the reference's surface pixels differ by more than 2 of 255."""
    surface = surface_pixels(reference)
    assert surface > 100, "the reference shows next to nothing"
    assert len(np.unique(reference.sum(axis=-1))) > 1, "the reference is of one colour"
    wrong = differing_pixels(picture, reference)
    assert wrong <= 1e-4 * surface


def assert_close(picture, reference):
    """At most 0.5% of the reference's surface pixels differ by more than 12 of 255."""
    surface = surface_pixels(reference)
    assert surface > 100, "the reference shows next to nothing"
    assert (np.abs(picture - reference).max(axis=-1) > 12).sum() <= 0.005 * surface
