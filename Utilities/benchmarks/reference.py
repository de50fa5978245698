"""The whole mesh as ParaView draws it: the picture to match, and the frames to beat."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from . import views
from .cases import Case
from .meshing import REPEATS

TURN = 2  # degrees between the frames of an orbit
ORBIT_FRAMES = 5
INEXACT = 1e-4  # the share of surface pixels that may differ


@dataclass(frozen=True)
class Reference:
    frame_seconds: float
    picture: views.Picture
    orbit_seconds: float
    picture_after_orbit: views.Picture


def orbit(view: Any, case: Case) -> float:
    """Turn away from the standard camera, and return the mean seconds of a frame."""
    seconds = 0.0
    for frame in range(1, ORBIT_FRAMES + 1):
        views.aim(view, case.volume, frame * TURN)
        seconds += views.draw(view)
    return seconds / ORBIT_FRAMES


# Kept for the run, since ParaView's mapper takes up to a minute to upload a mesh.
@cache
def of(case: Case) -> Reference:
    with views.whole_mesh(case) as view:
        frame_seconds = min(views.draw(view) for _ in range(REPEATS))
        picture = views.last_frame(view)
        orbit_seconds = orbit(view, case)
        return Reference(frame_seconds, picture, orbit_seconds, views.last_frame(view))
