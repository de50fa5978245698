"""Load IsoSight by name, draw speck.isv, and write the number of triangles to the file `drawn`."""

import os
import sys
import traceback
from pathlib import Path
from typing import Any

from paraview import servermanager, simple


def listed_file(plugins: Any) -> str:
    """Return IsoSight's file in the list that the plugin manager shows."""
    places = range(plugins.GetNumberOfPlugins())
    return {plugins.GetPluginName(i): str(plugins.GetPluginFileName(i)) for i in places}["IsoSight"]


def draw() -> int:
    manager = servermanager.vtkSMProxyManager.GetProxyManager().GetPluginManager()
    expected = os.environ["EXPECTED_PLUGIN"]
    if port := os.environ.get("SERVER_PORT"):
        session = simple.Connect("localhost", int(port)).Session
        assert listed_file(manager.GetRemoteInformation(session)) == expected
        simple.LoadDistributedPlugin("IsoSight", remote=True)
    assert listed_file(manager.GetLocalInformation()) == expected
    simple.LoadDistributedPlugin("IsoSight", remote=False)
    import isosight

    display = simple.Show(simple.OpenDataFile(str(Path("speck.isv").resolve())))
    display.IsoValues = [50]
    simple.ResetCamera()
    simple.SaveScreenshot("speck.png")
    return int(isosight.stats(display)["triangles"])


# The GUI redirects sys.stderr to a panel, and outlives sys.exit.
try:
    Path("drawn").write_text(str(draw()))
except Exception:
    traceback.print_exc(file=sys.__stderr__)
    os._exit(1)
os._exit(0)
