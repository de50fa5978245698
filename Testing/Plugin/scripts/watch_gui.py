"""Runs inside ParaView's GUI: shows a volume, and records every frame that is drawn after that.

A line of frames.jsonl in the folder ISOSIGHT_TEST_FOLDER describes each, with the name of a PNG.
"""

import json
import os
from pathlib import Path

from paraview import simple as pv
from support import session
from vtkmodules.vtkIOImage import vtkPNGWriter
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter

FOLDER = Path(os.environ["ISOSIGHT_TEST_FOLDER"])


class Recorder:
    def __init__(self, view, display):
        self.view, self.display, self.count = view, display, 0
        view.SMProxy.AddObserver("EndEvent", self.record, -1)  # after the plugin's own observer

    def save_picture(self):
        grabber, writer = vtkWindowToImageFilter(), vtkPNGWriter()
        grabber.SetInput(self.view.GetRenderWindow())
        grabber.ShouldRerenderOff()
        writer.SetInputConnection(grabber.GetOutputPort())
        writer.SetFileName(str(FOLDER / f"{self.count}.png"))
        writer.Write()
        self.count += 1
        return writer.GetFileName()

    def status_text(self):
        overlay = self.view.GetClientSideObject().GetNonCompositedRenderer()
        texts = (prop for prop in overlay.GetViewProps() if prop.IsA("vtkTextActor"))
        return "".join(text.GetInput() or "" for text in texts if text.GetVisibility())

    def record(self, *_):
        import isosight

        camera = self.view.GetActiveCamera()
        frame = isosight.stats(self.display)
        frame.update(
            antialiased=self.view.GetRenderer().GetUseFXAA(),
            status=self.status_text(),
            picture=self.save_picture() if frame["converged"] else None,
            size=self.view.GetRenderWindow().GetSize(),
            camera=[camera.GetPosition(), camera.GetFocalPoint(), camera.GetViewUp()],
            clipping_range=camera.GetClippingRange(),
            applied=self.display.IsoValues[0],
            focus=list(self.display.IsoFocusPoint),
            slider=self.display.SMProxy.GetProperty("IsoValue").GetUncheckedElement(0),
        )
        with (FOLDER / "frames.jsonl").open("a") as log:
            print(json.dumps(frame), file=log)


pv.LoadPlugin(os.environ["ISOSIGHT_PLUGIN"])
pv.GetSettingsProxy("RenderViewSettings").UseFXAA = int(os.environ["ISOSIGHT_TEST_FXAA"])
view = pv.GetActiveViewOrCreate("RenderView")
view.OrientationAxesVisibility = view.UseColorPaletteForBackground = 0
view.Background = [0, 0.2, 0]
source = pv.OpenDataFile(sorted(map(str, FOLDER.glob("*.vti"))))
display = pv.Show(source, view)
display.SetRepresentationType("Isosurface")
display.ColorArrayName = ["POINTS", ""]
session.assign(display, **json.loads(os.environ["ISOSIGHT_TEST_PROPERTIES"]))
view.ResetCamera()
recorder = Recorder(view, display)
pv.Render(view)
