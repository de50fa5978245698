"""ParaView's real window on a display of its own, worked with the mouse."""

import contextlib
import json
import shutil
import time
from pathlib import Path

import numpy as np
import pytest

from support import processes

PANEL_WIDTH = 290
IN_THE_VIEW = (520, 600)


def screen_in(folder):
    """Pixels [row, column, RGB], from the XWD file that Xvfb draws into."""
    dump = (folder / "Xvfb_screen0").read_bytes()
    width, height = (int(size) for size in np.frombuffer(dump, ">u4", 2, offset=16))
    pixels = np.frombuffer(dump[-4 * width * height :], np.uint8)
    return pixels.reshape(height, width, 4)[..., 2::-1].astype(int)


class Window:
    def __init__(self, folder, display, process):
        self.folder, self.display, self.process = folder, display, process
        self.frames_seen = 0

    def xdotool(self, *arguments):
        return processes.run(["xdotool", *arguments], DISPLAY=self.display)

    def wait_until(self, find):
        """Return what it finds, once it does."""
        deadline = time.monotonic() + processes.PATIENCE
        while not (found := find()):
            assert self.process.poll() is None, "ParaView has ended"
            assert time.monotonic() < deadline, "ParaView seems to hang"
            time.sleep(0.1)
        return found

    def frames(self):
        log = self.folder / "frames.jsonl"
        lines = log.read_text().split("\n")[:-1] if log.exists() else []
        return [json.loads(line) for line in lines]

    def converged_frame(self, wanted=lambda _frame: True):
        """Wait for a new frame that is converged and wanted."""

        def find():
            fresh = list(enumerate(self.frames()))[self.frames_seen :]
            return [(n, frame) for n, frame in fresh if frame["converged"] and wanted(frame)]

        number, frame = self.wait_until(find)[0]
        self.frames_seen = number + 1
        return frame

    def make_tall(self):
        """So that the panel shows the display's properties without scrolling."""
        name = self.xdotool("search", "--onlyvisible", "--name", "^ParaView [0-9]").split()[-1]
        self.xdotool("windowmove", name, 0, 0, "windowsize", name, 760, 1400)
        self.xdotool("windowfocus", name)  # without a window manager, Qt 6 takes no keys

    def screen(self):
        return screen_in(self.folder)

    def find_slider(self):
        """The x and y of the handle of the first slider, by the blue groove on its left."""
        left, top = PANEL_WIDTH // 3, 500  # beyond the blue icons, and the pipeline's selection
        part = self.screen()[top:, left : 2 * left]
        rows, columns = np.nonzero(part[..., 2] - part[..., 0] > 100)
        if len(rows) == 0 or not self.screen()[1300].any():
            return None  # the window is not yet tall
        return left + columns[rows < rows.min() + 4].max() + 6, top + rows.min() + 2


@contextlib.contextmanager
def paraview(folder, fxaa=False, **properties):
    """The GUI, showing the .vti files in the folder."""
    if not Path(shutil.which("pvserver")).with_name("paraview").exists():
        pytest.skip("ParaView is built without its GUI")
    display = processes.start_xvfb("-fbdir", str(folder))
    command = ["paraview", "--dr", f"--script={processes.SCRIPTS / 'watch_gui.py'}"]
    places = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "ISOSIGHT_TEST_FOLDER"), str(folder))
    places["ISOSIGHT_TEST_PROPERTIES"] = json.dumps(properties)
    places["ISOSIGHT_TEST_FXAA"] = str(int(fxaa))
    with processes.running(command, DISPLAY=display, **places) as process:
        yield Window(folder, display, process)
