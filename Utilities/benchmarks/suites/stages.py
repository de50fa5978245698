"""Core's stages with no ParaView around them: threads, instruction sets and memory bandwidth."""

import os
from collections.abc import Iterable, Iterator

from .. import core, views
from ..cases import Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

STAGES = ("Index", "Mesh", "Visible surface", "Sieve")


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
        ("sieve", (camera,)),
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
    columns = [Column(name, ".2f", mean=True) for name in STAGES]
    times = Table(
        "Milliseconds, into memory that is already touched.",
        [Column(name, ".1f") for name in STAGES],
    )
    scaling = Table(f"Times as fast on {threads} threads as on one.", columns)
    gains = Table(
        "Times as fast as the portable kernels, which use SSE2 here.",
        [
            Column(f"{name}, {core.ISAS[isa]}", ".2f", mean=True)
            for isa in [*narrower, widest][1:]
            for name in STAGES
        ],
    )
    limit = Table(
        "Each stage's time over that of just reading as many bytes as it must read or write: the "
        "samples; the mesh; the extracted bricks and their patches; the drawn points, corners and "
        "fragments. First touch is the rate at which the system hands over new memory.",
        [
            Column("Reading, GB/s", ".1f"),
            Column("First touch, GB/s", ".1f"),
            *(Column(name, ".1f", mean=True) for name in STAGES),
        ],
    )
    for case in selection.cases():
        with core.probe(case.volume) as probe:
            setups = [(1, widest), *((threads, isa) for isa in [*narrower, widest])]
            alone, *by_isa = measure(probe, case, setups)
            reading, touching = (
                fastest(probe.cost(stage) for _ in range(REPEATS)) for stage in ("read", "touch")
            )
        rate = reading.bytes / reading.seconds
        times.add(case, *(1000 * cost.seconds for cost in by_isa[-1]))
        scaling.add(case, *ratios(alone, by_isa[-1]))
        gains.add(case, *(gain for costs in by_isa[1:] for gain in ratios(by_isa[0], costs)))
        limit.add(
            case,
            rate / 1e9,
            touching.bytes / touching.seconds / 1e9,
            *(cost.seconds * rate / cost.bytes for cost in by_isa[-1]),
        )
    yield from (times, scaling, gains, limit)
