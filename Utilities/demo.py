"""Show a volume's isosurface. Utilities/demo runs this in ParaView, or in pvpython for a PNG."""

import os
import sys
from pathlib import Path
from typing import Any

from paraview import simple
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkImagingCore import vtkImageShiftScale
from vtkmodules.vtkIOImage import vtkNIFTIImageReader


class UnusableVolume(Exception):
    """Says why a file cannot be shown."""


def read_nifti(path: Path) -> Any:
    """Return the scan's first time step, in its own units and with the head's top along +z."""
    reader = vtkNIFTIImageReader()
    if not reader.CanReadFile(str(path)):
        raise UnusableVolume("it is not a NIfTI file")
    reader.SetFileName(str(path))
    reader.Update()
    if reader.GetErrorCode():
        raise UnusableVolume("it is damaged or cut short")
    samples = reader.GetOutput()

    slope, intercept = reader.GetRescaleSlope(), reader.GetRescaleIntercept()
    if slope != 0 and (slope, intercept) != (1, 0):
        rescale = vtkImageShiftScale()
        rescale.SetInputData(samples)
        rescale.SetShift(intercept / slope)
        rescale.SetScale(slope)
        rescale.SetOutputScalarTypeToFloat()
        rescale.Update()
        samples = rescale.GetOutput()

    image = vtkImageData()
    image.ShallowCopy(samples)
    if to_world := reader.GetSFormMatrix() or reader.GetQFormMatrix():
        image.SetDirectionMatrix([to_world.GetElement(i, j) for i in range(3) for j in range(3)])
        image.SetOrigin([to_world.GetElement(i, 3) for i in range(3)])
    return image


def open_volume(path: Path) -> Any:
    # ParaView's own NIfTI reader is an optional plugin, and does not take .nii.gz.
    if path.name.lower().endswith((".nii", ".nii.gz")):
        image = read_nifti(path)
        source = simple.TrivialProducer(registrationName=path.name)
        source.GetClientSideObject().SetOutput(image)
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
    simple.LoadPlugin(os.environ["ISOSIGHT_PLUGIN"], remote=False)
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
