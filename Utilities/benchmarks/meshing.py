"""One way to measure a contour filter, for ParaView's Python and the peer's alike."""

import ctypes
import gc
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkStructuredGrid
from vtkmodules.vtkIOImage import vtkMetaImageReader

REPEATS = 3  # every time is the best of this many, for IsoSight and its peers


@dataclass(frozen=True)
class Meshing:
    seconds: float
    triangles: int
    output_bytes: int
    peak_bytes: int  # resident, above what the process held before


def read_image(header: Path) -> Any:
    reader = vtkMetaImageReader()
    reader.SetFileName(str(header))
    reader.Update()
    image = reader.GetOutput().NewInstance()
    image.ShallowCopy(reader.GetOutput())
    return image


def read_structured_grid(header: Path, positions: Path) -> Any:
    image, points, grid = read_image(header), vtkPoints(), vtkStructuredGrid()
    points.SetData(read_image(positions).GetPointData().GetScalars())
    grid.SetDimensions(image.GetDimensions())
    grid.SetPoints(points)
    grid.GetPointData().ShallowCopy(image.GetPointData())
    return grid


def peak_resident_bytes() -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith("VmHWM:"))


def reset_peak() -> int:
    """Hand back freed memory, whose reuse would be unseen and too fast, and return what stays."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    return peak_resident_bytes()


def _run(image: Any, algorithm: Any) -> Meshing:
    # Nothing that was derived from the samples, such as an index or a range, may be reused.
    image.GetPointData().GetScalars().Modified()
    before = reset_peak()
    start = time.perf_counter()
    algorithm.Update()
    seconds = time.perf_counter() - start
    peak = peak_resident_bytes() - before
    mesh = algorithm.GetOutputDataObject(0)
    arrays = mesh.GetPointData()
    if arrays.GetNumberOfArrays() != 1 or not arrays.GetNormals():
        raise RuntimeError(f"{algorithm.GetClassName()} must give normals, and no other array")
    result = Meshing(seconds, mesh.GetNumberOfPolys(), 1024 * mesh.GetActualMemorySize(), peak)
    mesh.ReleaseData()
    return result


def measure(
    image: Any, new_filter: Callable[[], AbstractContextManager[Any]], repeats: int = REPEATS
) -> Meshing:
    """Return the best time and the worst peak of fresh filters that read `image`."""
    runs = []
    for _ in range(repeats):
        with new_filter() as algorithm:
            runs.append(_run(image, algorithm))
    fastest = min(runs, key=lambda run: run.seconds)
    return replace(fastest, peak_bytes=max(run.peak_bytes for run in runs))
