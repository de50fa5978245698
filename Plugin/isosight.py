"""Watch and drive IsoSight's Isosurface representation from a script."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

__all__ = ["stats", "steps"]


def _property(display: Any, name: str) -> Any:
    found = getattr(display, "SMProxy", None) and display.SMProxy.GetProperty(name)
    if not found:
        raise TypeError(
            "Expected the display of a volume, as Show() returns it. "
            "Load IsoSight before the first Show()."
        )
    return found


def stats(display: Any) -> dict[str, Any]:
    """Return the counts of the display's last frame, summed over ranks.

    `converged` says whether that frame had all the detail that was asked for, `level` how
    many times its resolution was halved if not, and `triangles` how many its surface had.
    `primitives` is "Triangles" or "Pixels". With pixels, `triangles` counts the rays' hits.
    `triangles_extracted`, `triangles_slid`, `visibility_queries`, `queries_saved`, `rays`,
    `rounds`, `bytes_received` and `bytes_read` count from the latest change of isovalue or data.
    `message` says why the surface is empty or coarse, if that is not plain.
    """
    statistics = _property(display, "IsoStatistics")
    display.SMProxy.UpdatePropertyInformation(statistics)
    result: dict[str, Any] = json.loads(statistics.GetElement(0))
    return result


def steps(display: Any, view: Any) -> Iterator[dict[str, Any]]:
    """Refine one step at a time, draw it, and yield its stats, until the picture is final.

    A step ends with the first preview, or after a twentieth of a second. Without IsoPreview it
    also ends with each round of the traversal.
    """
    step = _property(display, "IsoStep")
    while True:
        shown = display.Visibility and display.Representation == "Isosurface"
        if not shown or display not in view.Representations:
            raise ValueError('The display must be visible in this view as an "Isosurface".')
        display.SMProxy.UpdatePropertyInformation(step)
        current = stats(display)
        if current["failed"]:
            raise RuntimeError(current["message"])
        yield current
        if current["settled"]:
            return
