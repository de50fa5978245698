"""Save a picture of an isosurface: pvpython screenshot.py head.mhd --value=300.5 head.png"""

import argparse

from paraview import simple


def screenshot(volume: str, isovalue: float, picture: str) -> None:
    view = simple.CreateRenderView(ViewSize=[800, 600], OrientationAxesVisibility=0)
    display = simple.Show(simple.OpenDataFile(volume), view)
    display.SetRepresentationType("Isosurface")
    display.IsoValues = [isovalue]
    simple.ResetCamera(view)
    # A screenshot waits for the finished surface.
    simple.SaveScreenshot(picture, view)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volume")
    parser.add_argument("--value", type=float, required=True, help="write a negative one with =")
    parser.add_argument("picture")
    arguments = parser.parse_args()
    simple.LoadDistributedPlugin("IsoSight", ns=vars(simple))
    screenshot(arguments.volume, arguments.value, arguments.picture)
