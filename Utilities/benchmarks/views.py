"""The standard view, what is shown in it, and its finished frames."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter

from . import meshing, volumes
from .cases import Case

SIZE = 1024
DIRECTION = (0.5, 1.0, 0.3)  # from the volume's centre to the eye
DISTANCE = 1.5  # in diagonals
VIEW_ANGLE = 30
BACKGROUND = (0, 0, 255)  # no shade of the white surface comes near it
TOLERANCE = 2  # of 255, between colours that count as the same
NOTICEABLE = 12  # of 255: a pixel of a preview is right if it is no further off

Picture = NDArray[np.int16]  # a row of red, green and blue for each pixel
Depths = NDArray[np.float64]  # for each row and column
EMPTY: Picture = np.array(BACKGROUND, np.int16)


def load_plugin() -> None:
    for remote in {False, simple.servermanager.ActiveConnection.IsRemote()}:
        simple.LoadPlugin(os.environ["ISOSIGHT_PLUGIN"], remote=remote, ns=vars(simple))


@cache
def image_of(volume: str) -> Any:
    return meshing.read_image(volumes.path(volume))


def range_of(volume: str) -> float:
    low, high = image_of(volume).GetScalarRange()
    return float(high - low)


@contextmanager
def deleting(proxy: Any) -> Iterator[Any]:
    try:
        yield proxy
    finally:
        simple.Delete(proxy)


def _reader_in_pieces(volume: str) -> Any:
    """The raw reader gives each rank its own part, which MetaImage's does not."""
    image = image_of(volume)
    reader = simple.ImageReader(
        FileNames=[str(volumes.path(volume).with_suffix(".raw"))],
        DataScalarType=image.GetScalarTypeAsString(),
        DataByteOrder="LittleEndian",
        DataExtent=image.GetExtent(),
        DataSpacing=image.GetSpacing(),
    )
    reader.UpdatePipeline()
    return reader


@contextmanager
def new_source(volume: str) -> Iterator[Any]:
    """A data set of its own, so that it shares no index with an earlier one."""
    if simple.servermanager.ActiveConnection.IsRemote():
        with deleting(_reader_in_pieces(volume)) as source:
            yield source
        return
    image = image_of(volume).NewInstance()
    image.ShallowCopy(image_of(volume))
    with deleting(simple.TrivialProducer()) as source:
        source.GetClientSideObject().SetOutput(image)
        source.UpdatePipeline()
        yield source


@contextmanager
def new_contour(source: Any, *isovalues: float) -> Iterator[Any]:
    """The whole mesh with normals and no other array, as the peer makes it."""
    simple.SetActiveSource(source)  # ParaView takes the default array from the active source
    contour = simple.IsoSightContour(
        Input=source, Isosurfaces=list(isovalues), ComputeNormals=1, ComputeScalars=0
    )
    with deleting(contour):
        yield contour


@contextmanager
def new_view() -> Iterator[Any]:
    view = simple.CreateRenderView(
        ViewSize=[SIZE, SIZE],
        OrientationAxesVisibility=0,
        UseColorPaletteForBackground=0,
        Background=[part / 255 for part in BACKGROUND],
    )
    with deleting(view):
        yield view


def aim(view: Any, volume: str, turn: float = 0) -> None:
    """Take the standard camera, turned by some degrees about the vertical."""
    aim_at(view, image_of(volume).GetBounds(), turn)


def standard_pose(bounds: Sequence[float], turn: float = 0) -> tuple[Any, Any]:
    """The centre, and the way from there to the eye."""
    low, high = np.reshape(bounds, (3, 2)).T
    centre = (low + high) / 2
    angle = np.radians(turn)
    x, y, z = (
        np.array(DIRECTION) * DISTANCE * np.linalg.norm(high - low) / np.linalg.norm(DIRECTION)
    )
    offset = [x * np.cos(angle) - y * np.sin(angle), x * np.sin(angle) + y * np.cos(angle), z]
    return centre, np.array(offset)


def aim_at(view: Any, bounds: Sequence[float], turn: float = 0) -> None:
    centre, offset = standard_pose(bounds, turn)
    view.CameraFocalPoint = centre.tolist()
    view.CameraPosition = (centre + offset).tolist()
    view.CameraViewUp = [0, 0, 1]
    view.CameraViewAngle = VIEW_ANGLE


def show(source: Any, view: Any, representation: str) -> Any:
    display = simple.Show(source, view)
    display.SetRepresentationType(representation)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = [1, 1, 1]
    return display


@contextmanager
def isosurface(
    volume: str, isovalue: float, primitives: str = "Automatic"
) -> Iterator[tuple[Any, Any]]:
    """Yield a display and its standard view, with nothing drawn yet."""
    with new_source(volume) as source, new_view() as view:
        view.StillRender()
        display = show(source, view, "Isosurface")
        display.IsoValues = [isovalue]
        display.IsoPrimitives = primitives
        aim(view, volume)
        yield display, view


@contextmanager
def whole_mesh(case: Case) -> Iterator[Any]:
    """Yield the standard view of ParaView's Surface representation, already uploaded."""
    with (
        new_source(case.volume) as source,
        new_contour(source, case.isovalue) as contour,
        new_view() as view,
    ):
        show(contour, view, "Surface")
        aim(view, case.volume)
        draw(view)
        yield view


def draw(view: Any) -> float:
    """Draw a frame to the end, and return its seconds. An Isosurface converges first."""
    start = time.perf_counter()
    view.StillRender()
    view.GetRenderWindow().WaitForCompletion()
    return time.perf_counter() - start


def last_frame(view: Any) -> Picture:
    """The very frame that was drawn last. A screenshot would refine and draw again."""
    reader = vtkWindowToImageFilter()
    reader.SetInput(view.GetRenderWindow())
    reader.ShouldRerenderOff()
    reader.Update()
    picture: Picture = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).astype(np.int16)
    if picture.shape != (SIZE * SIZE, 3):
        raise RuntimeError(f"The display has no room for a view of {SIZE} by {SIZE} pixels")
    return picture


def last_depths(view: Any) -> Depths:
    """Of that frame, along the line of sight. The background is infinitely far."""
    reader = vtkWindowToImageFilter()
    reader.SetInput(view.GetRenderWindow())
    reader.SetInputBufferTypeToZBuffer()
    reader.ShouldRerenderOff()
    reader.Update()
    z = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).astype(np.float64)
    near, far = view.GetActiveCamera().GetClippingRange()
    depths: Depths = np.where(z < 1, near * far / (far - z * (far - near)), np.inf)
    return depths.reshape(SIZE, SIZE)


def shares_seen_through(depths: Depths, exact: Depths, pixel_error: int) -> tuple[float, float]:
    """The share of the exact picture's surface pixels that show the background or a wall behind,
    and of those that are holes: more than pixel_error from any outline that could have moved."""
    surface = np.isfinite(exact)
    # The longest edge of a cell is at most four times the pixel error.
    slack = 1 + 4 * pixel_error * 2 * np.tan(np.radians(VIEW_ANGLE / 2)) / SIZE
    farthest = exact
    for axis in (0, 1):
        shifts = range(-pixel_error, pixel_error + 1)
        farthest = np.max([np.roll(farthest, shift, axis) for shift in shifts], axis=0)
    through, holes = ((depths > limit * slack)[surface].mean() for limit in (exact, farthest))
    return float(through), float(holes)


def differing(picture: Picture, other: Picture, tolerance: int = TOLERANCE) -> NDArray[np.bool_]:
    mask: NDArray[np.bool_] = np.abs(picture - other).max(axis=1) > tolerance
    return mask


def surface_pixels(picture: Picture, empty: Picture = EMPTY) -> NDArray[np.bool_]:
    """Those that differ from the view with nothing in it."""
    mask = differing(picture, empty)
    if not mask.any():
        raise RuntimeError("The picture shows no surface")
    return mask


def share_off(
    picture: Picture, exact: Picture, empty: Picture = EMPTY, tolerance: int = TOLERANCE
) -> float:
    """The pixels that differ anywhere, over the exact picture's surface pixels."""
    return float(differing(picture, exact, tolerance).sum() / surface_pixels(exact, empty).sum())


def share_right(picture: Picture, exact: Picture, empty: Picture = EMPTY) -> float:
    """The share of the exact picture's surface pixels that are not noticeably off."""
    return 1 - float(differing(picture, exact, NOTICEABLE)[surface_pixels(exact, empty)].mean())
