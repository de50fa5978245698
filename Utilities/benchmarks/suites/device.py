"""On an OpenCL device"""

from collections.abc import Iterator

from .. import core
from ..cases import THREE, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

BATCHES = (1, 4, 16, 64, 256, 1024, 4096)


def fastest(probe: core.Probe, stage: str, *arguments: float) -> float:
    return 1000 * min(float(probe.cost(stage, *arguments).seconds) for _ in range(REPEATS))


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "Core's whole mesh, in ms: on the CPU, and on the device in batches of that many bricks.",
        [Column("CPU", ",.0f"), *(Column(f"{batch:,}", ",.0f") for batch in BATCHES)],
    )
    for case in selection.cases(THREE[:2]):
        with core.probe(case.volume) as probe:
            times = [fastest(probe, "mesh", case.isovalue)]
            times += [fastest(probe, "device", case.isovalue, batch) for batch in BATCHES]
        table.add(case, *times)
    yield table
