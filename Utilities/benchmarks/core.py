"""Core by itself, through the library in probe/."""

import ctypes as c
import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkRenderingCore import vtkRenderer

from . import views
from .volumes import Grid

TYPES = {"uint8": 1, "int16": 2, "float32": 8}
ISAS = ("Portable", "AVX2", "AVX-512")
MAPS, WHOLE, RAYS = range(3)
Triangles = tuple[NDArray[np.float64], NDArray[np.int64]]  # the points, and all corners in a row


class Camera(c.Structure):
    _fields_ = (("world_to_clip", c.c_double * 16), ("width", c.c_int32), ("height", c.c_int32))


class Mesh(c.Structure):
    _fields_ = (
        ("points", c.c_void_p),
        ("corners", c.c_void_p),
        ("point_count", c.c_int64),
        ("triangle_count", c.c_int64),
    )


class Cost(c.Structure):
    _fields_ = (("seconds", c.c_double), ("bytes", c.c_double))


class Propagation(c.Structure):
    _fields_ = (
        ("order", c.c_int),
        ("stop", c.c_int),
        ("most_bricks", c.c_int32),
        ("cut_off_degrees", c.c_double),
        ("seeds_maps", c.c_bool),
    )


class Way(c.Structure):
    _fields_ = (("method", c.c_int), ("opengl", c.c_bool), ("propagation", Propagation))


class Moment(c.Structure):
    _fields_ = (
        ("seconds", c.c_double),
        ("final_share", c.c_double),
        ("rays", c.c_int64),
        ("triangles_extracted", c.c_int64),
    )


@cache
def library() -> c.CDLL:
    loaded = c.CDLL(str(Path(os.environ["ISOSIGHT_PLUGIN"]).parents[1] / "libisosight_probe.so"))
    loaded.probe_open.restype = c.c_void_p
    loaded.probe_apart.restype = c.c_double
    loaded.probe_select.restype = c.c_bool
    loaded.probe_usual_propagation.restype = Propagation
    for stage in ("read", "index", "mesh", "device", "view", "culling", "pixels"):
        getattr(loaded, f"probe_{stage}").restype = Cost
    return loaded


def apart(*meshes: Triangles) -> float:
    """The greatest distance of either of two meshes from the other."""
    given = [Mesh(at.ctypes.data, ids.ctypes.data, len(at), len(ids) // 3) for at, ids in meshes]
    return float(library().probe_apart(*map(c.byref, given)))


def way(method: int, opengl: bool = False, **options: float) -> Way:
    """With the product's own defaults for the other options."""
    made = Way(method, opengl, library().probe_usual_propagation())
    for name, value in options.items():
        setattr(made.propagation, name, value)
    return made


def camera(volume: str, size: tuple[int, int], inside: bool = False) -> Camera:
    return camera_for(views.image_of(volume).GetBounds(), size, inside)


def camera_for(bounds: Sequence[float], size: tuple[int, int], inside: bool = False) -> Camera:
    """The standard view, or that from the volume's centre in the same direction."""
    centre, offset = views.standard_pose(bounds)
    renderer = vtkRenderer()
    eye = renderer.GetActiveCamera()
    eye.SetPosition(centre if inside else centre + offset)
    eye.SetFocalPoint(centre - offset if inside else centre)
    eye.SetViewUp(0, 0, 1)
    renderer.SetNearClippingPlaneTolerance(0.001)
    renderer.ResetCameraClippingRange(bounds)
    matrix = eye.GetCompositeProjectionTransformMatrix(size[0] / size[1], -1, 1)
    entries = (matrix.GetElement(*at) for at in np.ndindex(4, 4))
    return Camera((c.c_double * 16)(*entries), *size)


@dataclass(frozen=True)
class Probe:
    handle: c.c_void_p

    def cost(self, stage: str, *arguments: Camera | float) -> Cost:
        passed = (c.byref(a) if isinstance(a, Camera) else c.c_double(a) for a in arguments)
        cost: Cost = getattr(library(), f"probe_{stage}")(self.handle, *passed)
        if cost.seconds < 0:
            raise RuntimeError(f"Core's {stage} failed")
        return cost

    def progress(self, seen_by: Camera, isovalue: float, how: Way) -> list[Any]:
        moments = (Moment * 10000)()
        count = library().probe_progress(
            self.handle, c.byref(seen_by), c.c_double(isovalue), c.byref(how), moments, len(moments)
        )
        if count < 0:
            raise RuntimeError("Core's view failed")
        return list(moments[:count])


def probe(volume: str) -> AbstractContextManager[Probe]:
    image = views.image_of(volume)
    samples = vtk_to_numpy(image.GetPointData().GetScalars())
    return probe_of(Grid(samples.reshape(image.GetDimensions()[::-1]), image.GetSpacing()))


@contextmanager
def probe_of(grid: Grid) -> Iterator[Probe]:
    samples = grid.samples
    handle = library().probe_open(
        c.c_void_p(samples.ctypes.data),
        TYPES[samples.dtype.name],
        (c.c_int64 * 3)(*samples.shape[::-1]),
        (c.c_double * 3)(*grid.spacing),
    )
    if not handle:
        raise MemoryError
    try:
        yield Probe(c.c_void_p(handle))
    finally:
        library().probe_close(c.c_void_p(handle))
