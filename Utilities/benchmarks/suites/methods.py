"""The ways to find what is visible, from a new isovalue, without previews and drawing aside."""

import os
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from matplotlib.figure import Figure

from .. import core, views
from ..cases import FIVE, SCALES, Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

SIZES = ((512, 512), (1600, 1200), (3840, 2160))
INSIDE = SCALES[-1]
Curve = list[Any]


def methods() -> dict[str, core.Way]:
    return {
        "Maps": core.way(core.MAPS, seeds_maps=False),
        "Seeded maps": core.way(core.MAPS, seeds_maps=True),
        "Rays": core.way(core.RAYS),
        "OpenGL": core.way(core.MAPS, opengl=True),
        "Whole": core.way(core.WHOLE),
    }


def ray_options() -> dict[str, core.Way]:
    orders = ("Refining Grids", "Read-Back", "Dynamic Grid")
    return {
        **{f"Count {n}": core.way(core.RAYS, stop=0, most_bricks=n) for n in (1, 16, 256, 4096)},
        **{f"Angle {a}°": core.way(core.RAYS, stop=1, cut_off_degrees=a) for a in (1, 4, 16)},
        **{name: core.way(core.RAYS, order=order) for order, name in enumerate(orders)},
    }


def best_curve(probe: core.Probe, camera: core.Camera, case: Case, way: core.Way) -> Curve:
    runs = (probe.progress(camera, case.isovalue, way) for _ in range(1 if way.opengl else REPEATS))
    return min(runs, key=lambda curve: float(curve[-1].seconds))


def reaching(curve: Curve, share: float = 0.99) -> Any:
    return next(moment for moment in curve if moment.final_share >= share)


def plot(curves: dict[str, dict[tuple[int, int], dict[str, Curve]]], path: Path) -> None:
    figure = Figure(figsize=(11, 1.8 * len(curves) + 1), layout="constrained")
    rows = figure.subplots(len(curves), len(SIZES), sharex=True, sharey=True, squeeze=False)
    for row, (case, by_size) in zip(rows, curves.items(), strict=True):
        row[0].set_ylabel(case)
        for axes, by_method in zip(row, by_size.values(), strict=True):
            for name, curve in by_method.items():
                points = [1000 * m.seconds for m in curve], [100 * m.final_share for m in curve]
                axes.semilogx(*points, label=name, marker="o", markevery=[-1], markersize=4)
            axes.grid(alpha=0.3)
    for axes, size in zip(rows[0], SIZES, strict=True):
        axes.set_title("{} by {}".format(*size))
    rows[0][0].legend(fontsize="small")
    figure.supxlabel("Milliseconds, drawing aside. The dot is convergence.")
    figure.supylabel("Percent of the surface's pixels that are final")
    figure.savefig(path, dpi=80)


def run(selection: Selection) -> Iterator[Table]:
    titles = [f"{name}, {end}" for name in methods() for end in ("99%", "end")]
    tables = {
        size: Table(
            "Milliseconds at {} by {}, until 99% of the pixels are final, and to the end.".format(
                *size
            ),
            [Column(title, ".0f", mean=True) for title in titles],
        )
        for size in SIZES
    }
    rays = Table(
        "Rays cast until 99% are final, and in all, as a share of one for each pixel; and how the "
        "time to 99% grows from the first size to the second.",
        [
            *(Column(f"{end}, {size[0]}", ".2%") for size in SIZES for end in ("99%", "All")),
            Column("Growth", ".2f", mean=True),
        ],
    )
    curves = {}
    by_option: dict[str, list[tuple[float, ...]]] = {name: [] for name in ray_options()}
    for case in selection.among((*FIVE, INSIDE)):
        name = f"inside {case.volume}" if case == INSIDE else str(case)
        with core.probe(case.volume) as probe:
            cameras = {size: core.camera(case.volume, size, case == INSIDE) for size in SIZES}
            curves[name] = {
                size: {
                    title: best_curve(probe, camera, case, way) for title, way in methods().items()
                }
                for size, camera in cameras.items()
            }
            standard = core.camera(case.volume, (views.SIZE, views.SIZE), case == INSIDE)
            for option, way in ray_options().items():
                curve = best_curve(probe, standard, case, way)
                times = (1000 * reaching(curve, share).seconds for share in (0.9, 0.99))
                last = curve[-1]
                by_option[option].append(
                    (*times, 1000 * last.seconds, last.rays, last.triangles_extracted)
                )
        for size, by_method in curves[name].items():
            moments = (m for curve in by_method.values() for m in (reaching(curve), curve[-1]))
            tables[size].add(name, *(1000 * moment.seconds for moment in moments))
        of_rays = {size: by_method["Rays"] for size, by_method in curves[name].items()}
        small, large, _ = (reaching(curve).seconds for curve in of_rays.values())
        shares = (
            m.rays / (w * h)
            for (w, h), curve in of_rays.items()
            for m in (reaching(curve), curve[-1])
        )
        rays.add(name, *shares, large / small)
    if not curves:
        return
    options = Table(
        "Stopping rules and ray orders in the standard view: geometric means of those cases.",
        [
            Column(title, ",.0f")
            for title in ("90%, ms", "99%, ms", "End, ms", "Rays", "Triangles extracted")
        ],
    )
    for option, results in by_option.items():
        options.add(option, *map(geometric_mean, zip(*results, strict=True)))
    plot(curves, Path(os.environ["ISOSIGHT_VOLUMES"], "progress.png"))
    yield from (*tables.values(), rays, options)
