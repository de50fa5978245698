"""Core's stages"""

import os
from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from .. import core, views
from ..cases import THREE, Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

STAGES = ("Index", "Mesh", "Visible surface", "Triangle culling", "Pixels")


def fastest(costs: Iterable[core.Cost]) -> core.Cost:
    return min(costs, key=lambda cost: float(cost.seconds))


def measure(probe: core.Probe, case: Case, setups: list[tuple[int, int]]) -> list[list[core.Cost]]:
    """Each stage's cost for each number of threads and instruction set.

    The setups take turns, as a shared machine's speed drifts from second to second.
    """
    camera = core.camera(case.volume, (views.SIZE, views.SIZE))
    calls: list[tuple[str, tuple[core.Camera | float, ...]]] = [
        ("index", ()),
        ("mesh", (case.isovalue,)),
        ("view", (camera, case.isovalue)),
        ("culling", (camera,)),
        ("pixels", (camera, case.isovalue)),
    ]
    costs: list[list[core.Cost]] = [[] for _ in setups]
    for stage, arguments in calls:
        runs = []
        for setup in setups * REPEATS:
            core.library().probe_select(*setup)
            runs.append(probe.cost(stage, *arguments))
        for i, of_setup in enumerate(costs):
            of_setup.append(fastest(runs[i :: len(setups)]))
    return costs


def ratios(slower: list[core.Cost], faster: list[core.Cost]) -> list[float]:
    return [a.seconds / b.seconds for a, b in zip(slower, faster, strict=True)]


def run(selection: Selection) -> Iterator[Table]:
    threads, select = int(os.environ["ISOSIGHT_THREADS"]), core.library().probe_select
    *narrower, widest = (isa for isa in range(len(core.ISAS)) if select(threads, isa))
    titles = [
        f"{threads} threads over one",
        *(f"{core.ISAS[isa]} over portable" for isa in [*narrower, widest][1:]),
        "Time over that of reading its bytes",
    ]
    times, by_case = {}, []
    for case in selection.cases(THREE):
        with core.probe(case.volume) as probe:
            setups = [(1, widest), *((threads, isa) for isa in [*narrower, widest])]
            alone, *by_isa = measure(probe, case, setups)
            reading = fastest(probe.cost("read") for _ in range(REPEATS))
        rate = reading.bytes / reading.seconds
        times[case] = [1000 * cost.seconds for cost in by_isa[-1]]
        by_case.append(
            [
                ratios(alone, by_isa[-1]),
                *(ratios(by_isa[0], costs) for costs in by_isa[1:]),
                [cost.seconds * rate / cost.bytes for cost in by_isa[-1]],
            ]
        )
    table = Table(
        "Times, and the geometric means of their ratios.",
        [*(Column(f"{case}, ms", ".1f") for case in times), *(Column(t, ".2f") for t in titles)],
        "Stage",
    )
    for stage, name in enumerate(STAGES):
        means = (geometric_mean(c[stage] for c in column) for column in zip(*by_case, strict=True))
        table.add(name, *(of_case[stage] for of_case in times.values()), *means)
    yield table
