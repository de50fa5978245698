"""Filters from the vtk wheel, since Debian's ParaView is compiled without optimisation."""

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

from . import volumes
from .cases import Case
from .meshing import REPEATS, Meshing


def _ask(module: str, *arguments: str) -> Any:
    python = Path(os.environ["ISOSIGHT_PEER"], "bin", "python")
    threads = {
        "VTK_SMP_BACKEND_IN_USE": "STDThread",
        "VTK_SMP_MAX_THREADS": os.environ["ISOSIGHT_THREADS"],
    }
    answer = subprocess.check_output(
        [str(python), "-E", "-m", f"{__package__}.{module}", *arguments],
        cwd=Path(__file__).parents[1],
        env={**os.environ, **threads},
    )
    return json.loads(answer)


def describe() -> str:
    return "vtkFlyingEdges3D of VTK {version}, {backend}, {threads} threads".format(
        **_ask("flying_edges")
    )


@cache
def mesh(case: Case, repeats: int = REPEATS) -> Meshing:
    return Meshing(
        **_ask("flying_edges", str(volumes.path(case.volume)), repr(case.isovalue), str(repeats))
    )


def curvilinear_mesh(case: Case, positions: Path, points: Path) -> Meshing:
    """Also writes the mesh's points to that file."""
    arguments = volumes.path(case.volume), positions, case.isovalue, points
    return Meshing(**_ask("synchronized_templates", *map(str, arguments)))


def decimated_mesh(case: Case, triangles: int, folder: Path) -> float:
    """Returns the seconds, and writes the mesh's points and corners to that folder."""
    arguments = volumes.path(case.volume), case.isovalue, triangles, folder
    return float(_ask("quadric_decimation", *map(str, arguments)))
