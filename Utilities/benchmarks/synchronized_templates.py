"""The peer for curvilinear grids. It runs in the vtk wheel's environment, and prints JSON.

It takes the MetaImage headers of the samples and of their positions, an isovalue, and a file for
the mesh's points, which it writes as floats.
"""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from vtkmodules.vtkFiltersCore import vtkGridSynchronizedTemplates3D

from . import meshing


def main() -> None:
    header, positions, isovalue, points = sys.argv[1:]
    grid = meshing.read_structured_grid(Path(header), Path(positions))

    @contextmanager
    def new_filter() -> Iterator[Any]:
        contour = vtkGridSynchronizedTemplates3D()
        contour.SetInputData(grid)
        contour.SetValue(0, float(isovalue))
        contour.ComputeNormalsOn()
        contour.ComputeScalarsOff()
        yield contour

    print(json.dumps(asdict(meshing.measure(grid, new_filter))))
    with new_filter() as contour:
        contour.Update()
        Path(points).write_bytes(contour.GetOutput().GetPoints().GetData())


main()
