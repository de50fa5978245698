"""Drives ParaView's GUI from inside, while its own event loop runs."""

import os
import subprocess
import sys
import time
import traceback
from collections.abc import Generator
from typing import Any

from vtkmodules.util.misc import calldata_type
from vtkmodules.util.vtkConstants import VTK_INT

from . import views

# A script yields what it waits for: some seconds in the event loop, or the end of the next frame.
Script = Generator[float | None, None, None]
NEXT_FRAME = None


class Application:
    def __init__(self, view: Any) -> None:
        self.view = view
        self.frame_ends: list[float] = []
        self._script: Script
        self._timer = 0
        self._awaits_frame = False

        @calldata_type(VTK_INT)  # type: ignore[misc]
        def on_timer(_interactor: Any, _event: str, timer: int) -> None:
            if timer == self._timer:
                self._resume()

        view.GetInteractor().AddObserver("TimerEvent", on_timer)
        view.SMProxy.AddObserver("EndEvent", self._on_frame, -1)  # after the plugin's observer

    def run(self, script: Script) -> None:
        """Start the script. The process ends with it."""
        self._script = script
        self._resume()

    def _on_frame(self, *_: Any) -> None:
        self.view.GetRenderWindow().WaitForCompletion()
        self.frame_ends.append(time.perf_counter())
        if self._awaits_frame:
            self._resume()

    def _resume(self) -> None:
        self._timer, self._awaits_frame = 0, False
        try:
            seconds = next(self._script)
        except StopIteration:
            os._exit(0)
        except Exception:
            # The GUI redirects sys.stderr to a panel, and outlives sys.exit.
            print(traceback.format_exc(), file=sys.__stderr__, flush=True)
            os._exit(1)
        if seconds is NEXT_FRAME:
            self._awaits_frame = True
        else:
            self._timer = self.view.GetInteractor().CreateOneShotTimer(round(1000 * seconds))

    def fit_window(self) -> Script:
        """Resize the main window until the view has the standard size. Qt has no Python here."""
        yield 1
        ours = ["--all", "--onlyvisible", "--pid", str(os.getpid()), "--name", "^ParaView [0-9]"]
        window = _xdotool("search", *ours).split()[-1]
        for _ in range(5):
            self.view.StillRender()
            lacking = [views.SIZE - pixels for pixels in self.view.GetRenderWindow().GetSize()]
            if not any(lacking):
                return
            geometry = _xdotool("getwindowgeometry", "--shell", window)
            shape = dict(line.split("=") for line in geometry.split())
            size = (int(shape["WIDTH"]) + lacking[0], int(shape["HEIGHT"]) + lacking[1])
            _xdotool("windowmove", window, "0", "0", "windowsize", window, *map(str, size))
            yield 1
        raise RuntimeError(f"The display has no room for a view of {views.SIZE} pixels a side")


def _xdotool(*arguments: str) -> str:
    return subprocess.check_output(["xdotool", *arguments], text=True)
