"""Methods"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .. import core, views
from ..cases import SCALES, THREE, Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

STANDARD, LARGE = (views.SIZE, views.SIZE), (3840, 2160)
SKULL, INSIDE = THREE[0], SCALES[-1]
SIZES = {SKULL: (STANDARD, LARGE), THREE[2]: (STANDARD,), INSIDE: (STANDARD, LARGE)}
Curve = list[Any]


def methods() -> dict[str, core.Way]:
    return {
        "Maps": core.way(core.MAPS, seeds_maps=False),
        "Seeded maps": core.way(core.MAPS, seeds_maps=True),
        "Rays": core.way(core.RAYS),
        "OpenGL": core.way(core.MAPS, opengl=True),
        "Whole": core.way(core.WHOLE),
    }


def best_curve(probe: core.Probe, camera: core.Camera, case: Case, way: core.Way) -> Curve:
    runs = (probe.progress(camera, case.isovalue, way) for _ in range(1 if way.opengl else REPEATS))
    return min(runs, key=lambda curve: float(curve[-1].seconds))


def reaching(curve: Curve, share: float = 0.99) -> Any:
    return next(moment for moment in curve if moment.final_share >= share)


def milliseconds(curve: Curve) -> tuple[float, float]:
    """Until 99% of the pixels are final, and to the end."""
    return 1000 * reaching(curve).seconds, 1000 * curve[-1].seconds


def plot(curves: dict[str, dict[str, Curve]], path: Path) -> None:
    figure = Figure(figsize=(11, 2.8), layout="constrained")
    row = figure.subplots(1, len(curves), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (title, by_method) in zip(row, curves.items(), strict=True):
        for name, curve in by_method.items():
            points = [1000 * m.seconds for m in curve], [100 * m.final_share for m in curve]
            axes.semilogx(*points, label=name, marker="o", markevery=[-1], markersize=4)
        axes.set_title(title, fontsize="small")
        axes.grid(alpha=0.3)
    row[-1].legend(fontsize="x-small")
    row[0].set_ylabel("Pixels that are final, %")
    figure.supxlabel("Milliseconds, without drawing. The dot is convergence.", fontsize="medium")
    figure.savefig(path, dpi=80)


def run(selection: Selection) -> Iterator[Table]:
    times = Table(
        "Milliseconds without drawing, until 99% of the pixels are final, and to the end.",
        [Column(f"{name}, {end}", ",.0f") for name in methods() for end in ("99%", "end")],
    )
    curves = {}
    for case in selection.among(list(SIZES)):
        with core.probe(case.volume) as probe:
            for size in SIZES[case]:
                name = f"inside {case.volume}" if case == INSIDE else str(case)
                name += "" if size == STANDARD else ", 4K"
                camera = core.camera(case.volume, size, case == INSIDE)
                by_method = {k: best_curve(probe, camera, case, v) for k, v in methods().items()}
                times.add(name, *(ms for curve in by_method.values() for ms in milliseconds(curve)))
                curves[name] = by_method
    if curves:
        plot(curves, Path(os.environ["ISOSIGHT_VOLUMES"], "progress.png"))
    yield times
