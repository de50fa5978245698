"""Saves pictures of a volume's isosurface at 0.2 into a folder."""

import sys

from paraview import simple as pv
from support import session
from support.stage import Stage

volume, folder = sys.argv[1:]
session.prepare()
assert pv.servermanager.ActiveConnection.GetNumberOfDataPartitions() == 2
stage = Stage()
pair = stage.show(pv.OpenDataFile(volume), [0.2])
pv.SaveScreenshot(f"{folder}/representation.png", stage.view)
assert pair.stats()["converged"]
print(f"triangles: {pair.stats()['triangles']}")
stage.follow()
pv.SaveScreenshot(f"{folder}/filter.png", stage.reference)
