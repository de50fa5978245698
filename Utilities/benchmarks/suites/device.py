"""On an OpenCL device"""

from collections.abc import Iterator

from .. import core
from ..cases import THREE, Selection
from ..meshing import REPEATS
from ..tables import Column, Table

BATCHES = (1, 4, 16, 64, 256, 1024, 4096)


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "Core's whole mesh, in ms: on the CPU, and on the device in batches of that many bricks.",
        [Column("CPU", ",.0f"), *(Column(f"{batch:,}", ",.0f") for batch in BATCHES)],
    )
    for case in selection.cases(THREE[:2]):
        with core.probe(case.volume) as probe:
            calls = [("mesh", []), *(("device", [batch]) for batch in BATCHES)]
            runs = [
                [probe.cost(stage, case.isovalue, *more).seconds for _ in range(REPEATS)]
                for stage, more in calls
            ]
        table.add(case, *(1000 * min(seconds) for seconds in runs))
    yield table
