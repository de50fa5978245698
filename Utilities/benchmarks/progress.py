"""How right a picture is on its way to the final one, by the measure in Liu's section 4.2."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import isosight
import numpy as np

from . import views


@dataclass(frozen=True)
class Frame:
    seconds: float  # until it was drawn, less the time to read earlier frames back
    stepping: float  # of those, what was not drawing
    stats: dict[str, Any]
    picture: views.Picture


def frames(display: Any, view: Any) -> Iterator[Frame]:
    seconds = stepping = 0.0
    start = time.perf_counter()
    for stats in isosight.steps(display, view):
        view.GetRenderWindow().WaitForCompletion()
        seconds += time.perf_counter() - start
        stepping += stats["step_seconds"]
        yield Frame(seconds, stepping, stats, views.last_frame(view))
        start = time.perf_counter()


def correctness(picture: views.Picture, final: views.Picture) -> float:
    """One minus the RMS colour error over the surface. A pixel not yet drawn has an error of 1."""
    surface = views.surface_pixels(final)
    squares = (((picture[surface] - final[surface]) / 256) ** 2).mean(axis=1)
    squares[~views.surface_pixels(picture[surface])] = 1
    return 1 - float(np.sqrt(squares.mean()))
