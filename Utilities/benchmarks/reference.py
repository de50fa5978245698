"""The whole mesh as ParaView draws it: the picture to match, and the frames to beat."""

from dataclasses import dataclass
from functools import cache
from statistics import mean
from typing import Any

from . import views
from .cases import Case
from .meshing import REPEATS

TURN = 2  # degrees between the frames of an orbit
INEXACT = {"Triangles": 1e-4, "Pixels": 1e-3}  # the share of surface pixels that may differ


@dataclass(frozen=True)
class Reference:
    frame_seconds: float
    picture: views.Picture
    orbit_seconds: float
    picture_after_orbit: views.Picture


def orbit(view: Any, case: Case) -> list[float]:
    """Turn away from the standard camera, and return the seconds of each frame."""
    seconds = []
    for frame in range(1, REPEATS + 1):
        views.aim(view, case.volume, frame * TURN)
        seconds.append(views.draw(view))
    return seconds


# Kept for the run, since ParaView's mapper takes up to a minute to upload a mesh.
@cache
def of(case: Case) -> Reference:
    """So small a turn leaves the whole mesh's cost as it is, so the orbit gives both times."""
    with views.whole_mesh(case) as view:
        picture = views.last_frame(view)
        seconds = orbit(view, case)
        return Reference(min(seconds), picture, mean(seconds), views.last_frame(view))
