"""Core's stages with no ParaView around them: threads, instruction sets and memory bandwidth."""

import os
from collections.abc import Iterator

from .. import core, views
from ..cases import Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

STAGES = ("Index", "Mesh", "Visible surface", "Sieve")


def measure(probe: core.Probe, case: Case) -> list[core.Cost]:
    camera = core.camera(case.volume, (views.SIZE, views.SIZE))
    return [
        best(probe, "index"),
        best(probe, "mesh", case.isovalue),
        best(probe, "view", camera, case.isovalue),
        best(probe, "sieve", camera),
    ]


def best(probe: core.Probe, stage: str, *arguments: core.Camera | float) -> core.Cost:
    return min(
        (probe.cost(stage, *arguments) for _ in range(REPEATS)), key=lambda c: float(c.seconds)
    )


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
            select(1, widest)
            alone = measure(probe, case)
            by_isa = [measure(probe, case) for isa in [*narrower, widest] if select(threads, isa)]
            reading, touching = best(probe, "read"), best(probe, "touch")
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
