"""Flying Edges from the vtk wheel, since Debian's ParaView is compiled without optimisation."""

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from . import volumes
from .cases import Case
from .meshing import REPEATS, Meshing


def _ask(*arguments: str) -> Any:
    python = Path(os.environ["ISOSIGHT_PEER"], "bin", "python")
    threads = {
        "VTK_SMP_BACKEND_IN_USE": "STDThread",
        "VTK_SMP_MAX_THREADS": os.environ["ISOSIGHT_THREADS"],
    }
    answer = subprocess.check_output(
        [str(python), "-E", "-m", f"{__package__}.flying_edges", *arguments],
        cwd=Path(__file__).parents[1],
        env={**os.environ, **threads},
    )
    return json.loads(answer)


def describe() -> str:
    return "vtkFlyingEdges3D of VTK {version}, {backend}, {threads} threads".format(**_ask())


@cache
def mesh(case: Case, repeats: int = REPEATS) -> Meshing:
    return Meshing(**_ask(str(volumes.path(case.volume)), repr(case.isovalue), str(repeats)))
