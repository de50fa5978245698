"""Show a volume's isosurface. Utilities/demo runs this in ParaView, or in pvpython for a PNG."""

import os
import sys
from pathlib import Path
from typing import Any

from paraview import simple


class UnusableVolume(Exception):
    """Says why a file cannot be shown."""


def open_volume(path: Path) -> Any:
    # ParaView's own readers of these drop the orientation, or make one flat image of a stack.
    if path.suffix.lower() in (".nrrd", ".nhdr", ".mha", ".mhd", ".tif", ".tiff", ".hdr"):
        source = simple.IsoSightVolumeReader(FileNames=[str(path)])
    else:
        try:
            source = simple.OpenDataFile(str(path))
        except RuntimeError as error:
            raise UnusableVolume("none of ParaView's readers accepts it") from error
    simple.RenameSource(path.name, source)
    source.UpdatePipeline()
    if source.GetDataInformation().GetNumberOfCells() == 0:
        raise UnusableVolume("ParaView read no cells from it")
    return source


def show(source: Any) -> Any:
    view = simple.GetActiveViewOrCreate("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [0.09, 0.1, 0.13]
    display = simple.Show(source, view)
    if "Isosurface" not in display.GetProperty("Representation").Available:
        raise UnusableVolume("it is not a volume")
    display.SetRepresentationType("Isosurface")
    if isovalue := os.environ.get("ISOSIGHT_DEMO_ISOVALUE"):
        display.IsoValues = [float(isovalue)]
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = [0.93, 0.8, 0.72]
    display.Specular = 0.25
    display.SpecularPower = 30

    view.CameraFocalPoint = [0, 0, 0]
    view.CameraPosition = [1, 0.7, 0.45]
    view.CameraViewUp = [0, 0, 1]
    simple.ResetCamera(view)
    view.GetActiveCamera().Dolly(1.4)
    view.CenterOfRotation = list(view.CameraFocalPoint)
    simple.SetActiveSource(source)
    view.StillRender()
    return view


def main() -> None:
    path = Path(os.environ["ISOSIGHT_DEMO_VOLUME"])
    simple.LoadPlugin(os.environ["ISOSIGHT_PLUGIN"], remote=False, ns=vars(simple))
    try:
        view = show(open_volume(path))
    except UnusableVolume as reason:
        # The GUI redirects sys.stderr to a panel, and outlives sys.exit.
        print(f"demo: cannot show {path}: {reason}", file=sys.__stderr__, flush=True)
        os._exit(1)
    if picture := os.environ.get("ISOSIGHT_DEMO_PICTURE"):
        view.ViewSize = [1200, 900]
        view.OrientationAxesVisibility = 0
        simple.SaveScreenshot(picture, view)


main()
