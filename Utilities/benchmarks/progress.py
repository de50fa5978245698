"""The frames on the way to the converged picture, step by step."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import isosight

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
