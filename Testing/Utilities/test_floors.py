"""The check of Core's floors refuses each kind of wrong include, and nothing else."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "Utilities" / "floors.py"
HEADERS = ["index/octree.h", "volume/source.h", "store/cursor.h", "engine/state.h", "wire/tiles.h"]


@pytest.mark.parametrize(
    ("file", "include", "reason"),
    [
        ("index/a.c", '"volume/source.h"', None),
        ("engine/finders/a.c", '"engine/state.h"', None),
        ("wire/a.c", '"isosight/store.h"', None),
        ("platform/a.c", "<unistd.h>", None),
        ("volume/a.c", "<math.h>", None),
        ("volume/a.c", '"index/octree.h"', "index is above volume"),
        ("store/a.h", '"wire/tiles.h"', "wire is above store"),
        ("visibility/a.c", "<isosight/rays.h>", "engine is above visibility"),
        ("include/isosight/volume.h", '"isosight/scene.h"', "scene is above volume"),
        ("wire/a.c", '"engine/state.h"', "private to engine"),
        ("mesh/a.c", '"store/cursor.h"', "private to store"),
        ("store/a.c", "<sys/mman.h>", "only platform"),
        ("volume/a.c", '"../wire/tiles.h"', "from Core's root"),
        ("attic/a.c", "<math.h>", "attic is on no floor"),
    ],
)
def test_an_include(tmp_path, file, include, reason):
    for name, text in {**dict.fromkeys(HEADERS, ""), file: f"#include {include}\n"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    command = [sys.executable, SCRIPT, tmp_path]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == (1 if reason else 0)
    assert reason in run.stdout if reason else run.stdout == ""
