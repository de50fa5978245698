"""The peer for simplified meshes. It runs in the vtk wheel's environment, and prints JSON.

It takes a MetaImage header, an isovalue, the number of triangles to reach, and a folder. There it
writes the mesh's points as floats, and its corners as 64-bit ids.
"""

import json
import sys
import time
from pathlib import Path

from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D, vtkQuadricDecimation

from . import meshing


def main() -> None:
    header, isovalue, triangles, folder = sys.argv[1:]
    contour, decimation = vtkFlyingEdges3D(), vtkQuadricDecimation()
    contour.SetInputData(meshing.read_image(Path(header)))
    contour.SetValue(0, float(isovalue))
    contour.ComputeNormalsOff()
    contour.ComputeScalarsOff()
    start = time.perf_counter()
    contour.Update()
    decimation.SetInputData(contour.GetOutput())
    decimation.SetTargetReduction(1 - int(triangles) / contour.GetOutput().GetNumberOfPolys())
    decimation.Update()
    print(json.dumps(time.perf_counter() - start))
    mesh = decimation.GetOutput()
    mesh.GetPolys().ConvertTo64BitStorage()
    Path(folder, "points").write_bytes(mesh.GetPoints().GetData())
    Path(folder, "corners").write_bytes(mesh.GetPolys().GetConnectivityArray())


main()
