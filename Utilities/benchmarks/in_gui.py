"""What is measured inside ParaView's GUI, for one case. The suite `gui` starts it."""

import json
import subprocess
import tempfile
import time
from collections.abc import Generator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import isosight
from paraview import simple

from . import servers, views
from .application import NEXT_FRAME, Application, Script
from .cases import Case
from .meshing import REPEATS

MOVES = 15
MOVE = 0.001  # of the array's range
REST = 0.5  # seconds for the event loop to finish what the last action began
PATIENCE = 900  # seconds


@dataclass
class Result:
    jump_seconds: float = 0
    jump_frames: int = 0
    primitives: str = ""
    triangles_seconds: float = 0
    dragged_seconds: float = 0
    dragged_level: int = 0
    dragged_right: float = 0
    outline_seconds: float = 0
    peer_frame_seconds: float = 0
    differing: float = 0


class Session:
    def __init__(self, case: Case) -> None:
        self.case, self.result = case, Result()
        self.view = simple.GetActiveViewOrCreate("RenderView")
        self.application = Application(self.view)
        self.frame_ends = self.application.frame_ends
        self.display: Any = None

    def measure(self, report: Path) -> Script:
        yield from self.application.fit_window()
        views.aim(self.view, self.case.volume)
        views.draw(self.view)
        empty = views.last_frame(self.view)
        with views.new_source(self.case.volume) as source:
            self.display = views.show(source, self.view, "Outline")
            views.aim(self.view, self.case.volume)
            yield from self.draw_outline()
            self.display.SetRepresentationType("Isosurface")
            self.result.jump_seconds, self.result.jump_frames = yield from self.jump()
            self.result.primitives = isosight.stats(self.display)["primitives"]
            ours = views.last_frame(self.view)
            yield from self.drag(empty)
            self.display.IsoPrimitives = "Triangles"
            self.result.triangles_seconds, _ = yield from self.jump()
            simple.Hide(source, self.view)
            with views.new_contour(source, self.case.isovalue) as contour:
                views.show(contour, self.view, "Surface")
                views.aim(self.view, self.case.volume)
                views.draw(self.view)
                self.result.peer_frame_seconds = min(views.draw(self.view) for _ in range(REPEATS))
                self.result.differing = views.share_off(ours, views.last_frame(self.view), empty)
        report.write_text(json.dumps(asdict(self.result)))

    def converge(self, isovalue: float) -> Script:
        """Apply the value and ask for a frame, as the panel does. The plugin asks for the rest."""
        self.display.IsoValues = [isovalue]
        self.view.StillRender()
        while not (stats := isosight.stats(self.display))["converged"]:
            if stats["failed"] or stats["short_of_memory"]:
                raise RuntimeError(stats["message"])
            yield NEXT_FRAME

    def jump(self) -> Generator[float | None, None, tuple[float, int]]:
        """The seconds and frames of the median run, as the best may have skipped a frame."""
        runs = []
        for _ in range(REPEATS):
            yield from self.converge(self.case.isovalue / 2)
            yield REST
            self.frame_ends.clear()
            start = time.perf_counter()
            yield from self.converge(self.case.isovalue)
            runs.append((self.frame_ends[-1] - start, len(self.frame_ends)))
            yield REST
        return sorted(runs)[REPEATS // 2]

    def drag(self, empty: views.Picture) -> Script:
        """While the mouse is down, the slider sets only the property's unchecked value."""
        slider = self.display.SMProxy.GetProperty("IsoValue")
        step = MOVE * views.range_of(self.case.volume)
        start = time.perf_counter()
        for move in range(1, MOVES + 1):
            slider.SetUncheckedElement(0, self.case.isovalue + move * step)
            yield NEXT_FRAME
        self.result.dragged_seconds = (self.frame_ends[-1] - start) / MOVES
        self.result.dragged_level = isosight.stats(self.display)["level"]
        dragged = views.last_frame(self.view)
        yield 0
        yield from self.converge(self.case.isovalue + MOVES * step)
        self.result.dragged_right = views.share_right(dragged, views.last_frame(self.view), empty)
        yield REST

    def draw_outline(self) -> Script:
        """The event loop runs between the frames, as it does in a drag."""
        self.view.StillRender()
        yield REST
        start = time.perf_counter()
        for _ in range(MOVES):
            yield 0
            self.view.StillRender()
        self.result.outline_seconds = (self.frame_ends[-1] - start) / MOVES


def begin(case: Case, report: str) -> None:
    session = Session(case)
    session.application.run(session.measure(Path(report)))


def measure(case: Case) -> Result:
    """Start the application with none of the user's settings, and wait for its result."""
    with tempfile.TemporaryDirectory() as folder:
        script, report = Path(folder, "script.py"), Path(folder, "report.json")
        script.write_text(
            f"from {__package__} import views\n"
            "views.load_plugin()\n"
            f"from {__name__} import Case, begin\n"
            f"begin({case!r}, {str(report)!r})\n"
        )
        ended = subprocess.run(
            ["paraview", "--disable-registry", f"--script={script}"],
            env={**servers.environment(), "PYTHONPATH": str(Path(__file__).parents[1])},
            capture_output=True,
            text=True,
            check=False,
            timeout=PATIENCE,
        )
        if not report.exists():
            raise RuntimeError(f"ParaView ended with status {ended.returncode}:\n{ended.stderr}")
        return Result(**json.loads(report.read_text()))
