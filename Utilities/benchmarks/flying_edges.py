"""The mesh peer. It runs in the vtk wheel's environment, and prints JSON.

With no arguments it names itself. With a MetaImage header, an isovalue and a number of runs it
measures.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from vtkmodules.vtkCommonCore import vtkSMPTools, vtkVersion
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D

from . import meshing


def measure(header: Path, isovalue: float, repeats: int) -> meshing.Meshing:
    image = meshing.read_image(header)

    @contextmanager
    def new_filter() -> Iterator[Any]:
        contour = vtkFlyingEdges3D()
        contour.SetInputData(image)
        contour.SetValue(0, isovalue)
        contour.ComputeNormalsOn()
        contour.ComputeScalarsOff()
        yield contour

    return meshing.measure(image, new_filter, repeats)


def main() -> None:
    vtkSMPTools.Initialize()
    if len(sys.argv) > 1:
        answer = asdict(measure(Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])))
    else:
        answer = {
            "version": vtkVersion.GetVTKVersion(),
            "backend": vtkSMPTools.GetBackend(),
            "threads": vtkSMPTools.GetEstimatedNumberOfThreads(),
        }
    print(json.dumps(answer))


main()
