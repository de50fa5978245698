"""Saves pictures of a volume's isosurface at 0.2 into a folder."""

import sys

from paraview import simple as pv
from paraview.modules.vtkRemotingCore import vtkProcessModule
from support import cameras, session
from support.stage import Stage

volume, folder = sys.argv[1:]
session.prepare()
assert pv.servermanager.ActiveConnection.GetNumberOfDataPartitions() == 2
stage = Stage()
pair = stage.show(pv.OpenDataFile(volume), [0.2])
# In symmetric mode each rank has a camera, and the first one's counts.
if vtkProcessModule.GetProcessModule().GetPartitionId() == 0:
    stage.set(**cameras.standard([0, 40, 0, 36, 0, 33]))
else:
    stage.set(**cameras.standard([0, 9, 0, 9, 0, 9]))
stage.view.StillRender()
print(f"triangles: {pair.stats()['triangles']}")
pv.SaveScreenshot(f"{folder}/representation.png", stage.view, ImageResolution=[240, 200])
assert pair.stats()["converged"]
stage.follow()
pv.SaveScreenshot(f"{folder}/filter.png", stage.reference, ImageResolution=[240, 200])
