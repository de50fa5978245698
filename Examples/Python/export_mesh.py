"""Save an isosurface as a mesh: pvpython export_mesh.py head.mhd --value=300.5 head.ply"""

import argparse

from paraview import simple


def export_mesh(volume: str, isovalue: float, mesh: str) -> None:
    contour = simple.IsoSightContour(Input=simple.OpenDataFile(volume), Isosurfaces=[isovalue])
    simple.SaveData(mesh, contour)
    print(contour.GetDataInformation().GetNumberOfCells(), "triangles")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volume")
    parser.add_argument("--value", type=float, required=True, help="write a negative one with =")
    parser.add_argument("mesh", help="its extension picks the format: .ply, .stl, .vtp and others")
    arguments = parser.parse_args()
    simple.LoadDistributedPlugin("IsoSight", ns=vars(simple))
    export_mesh(arguments.volume, arguments.value, arguments.mesh)
