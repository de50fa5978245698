"""Saves pictures of a volume's isosurface at 0.2 into a folder."""

import sys

from paraview import simple as pv
from paraview.modules.vtkRemotingCore import vtkProcessModule
from support import cameras, session
from support.views import Views

volume, folder = sys.argv[1:]
session.prepare()
assert pv.servermanager.ActiveConnection.GetNumberOfDataPartitions() == 2
views = Views()
pair = views.show(pv.OpenDataFile(volume), [0.2])
# In symmetric mode each rank has a camera, and the first one's counts.
if vtkProcessModule.GetProcessModule().GetPartitionId() == 0:
    views.set(**cameras.standard([0, 40, 0, 36, 0, 33]))
else:
    views.set(**cameras.standard([0, 9, 0, 9, 0, 9]))
views.tested.StillRender()
print(f"triangles: {pair.stats()['triangles']}")
pv.SaveScreenshot(f"{folder}/representation.png", views.tested, ImageResolution=[240, 200])
assert pair.stats()["converged"]
views.follow()
pv.SaveScreenshot(f"{folder}/filter.png", views.reference, ImageResolution=[240, 200])
