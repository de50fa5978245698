"""Runs in ParaView's GUI: moves the isovalue as the slider does, a step after each frame."""

import json
import os
import time
from pathlib import Path
from statistics import mean
from typing import Any

from paraview import simple

from benchmarks import views

SECONDS = 4
MOVES_EACH_WAY = 10


class Drag:
    def __init__(self, volume: str, isovalue: float, step: float, report: str) -> None:
        self.isovalue, self.step, self.report = isovalue, step, Path(report)
        self.frames: list[tuple[float, int, bool]] = []
        self.view = simple.GetActiveViewOrCreate("RenderView")
        source = simple.TrivialProducer()
        source.GetClientSideObject().SetOutput(views.image_of(volume))
        self.display = views.show(source, self.view, "Isosurface")
        self.display.IsoValues = [isovalue]
        views.aim(self.view, volume)
        self.view.SMProxy.AddObserver("EndEvent", self.move, -1)
        self.view.StillRender()

    def move(self, *_: Any) -> None:
        import isosight  # the plugin brings it

        stats = isosight.stats(self.display)
        if not self.frames and not stats["converged"]:
            return
        self.frames.append(
            (time.perf_counter(), stats["level"], stats["settled"] or stats["level"] > 0)
        )
        times, levels, fresh = zip(*self.frames, strict=True)
        if times[-1] - times[0] > SECONDS:
            rate = (len(times) - 1) / (times[-1] - times[0])
            width, height = self.view.GetRenderWindow().GetSize()
            self.report.write_text(json.dumps([rate, mean(fresh), mean(levels), width, height]))
            os._exit(0)
        moves = MOVES_EACH_WAY - abs(len(times) % (2 * MOVES_EACH_WAY) - MOVES_EACH_WAY)
        slider = self.display.SMProxy.GetProperty("IsoValue")
        slider.SetUncheckedElement(0, self.isovalue + moves * self.step)


views.load_plugin()
drag = Drag(*json.loads(os.environ["ISOSIGHT_DRAG"]))
