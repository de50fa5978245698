"""Converting TIFF and Zarr"""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .. import stores, volumes
from ..cases import Selection
from ..tables import Column, Table

SLICES = 2048
MEGABYTES = SLICES * 1024 * 1024 * 2 / 1e6
MOST_MIB = 600
FORMATS = {"TIFF, beside tifffile": ".tif", "Zarr, beside zarr": ".zarr"}


def ask_writers(*arguments: object) -> str:
    python = Path(os.environ["ISOSIGHT_WRITERS"], "bin", "python")
    return subprocess.check_output(
        [str(python), "-E", "-m", "benchmarks.writers", *map(str, arguments)],
        cwd=Path(__file__).parents[2],
        text=True,
    )


def written(suffix: str) -> Path:
    path = Path(os.environ["ISOSIGHT_VOLUMES"], f"stack{SLICES}{suffix}")
    if not path.exists():
        print(f"== Making {path}", file=sys.stderr, flush=True)
        partial = path.with_suffix(f".partial{suffix}")
        ask_writers("write", partial, volumes.path("ct4x").with_suffix(".raw"), SLICES)
        partial.rename(path)
    return path


def files_of(path: Path) -> list[Path]:
    return [file for file in (path, *path.rglob("*")) if file.is_file()]


def make_cold(path: Path) -> None:
    for file in files_of(path):
        stores.drop_from_cache(file)


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "Converting, beside only reading. One run each, from a cold cache.",
        [
            Column("On disk, MB", ",.0f"),
            Column("Converting, s", ".1f"),
            Column("MB/s", ".0f"),
            Column("Peak memory, MiB", ".0f"),
            Column("Peer's reading, s", ".1f"),
            Column("Peer's MB/s", ".0f"),
        ],
        rows_are="Input",
    )
    if selection.volumes and "ct4x" not in selection.volumes:
        return
    for name, suffix in FORMATS.items():
        path = written(suffix)
        size = sum(file.stat().st_size for file in files_of(path))
        store = path.with_suffix(".isv")
        make_cold(path)
        conversion = stores.run_tool(["convert", "--quiet", str(path), str(store)])
        store.unlink()
        make_cold(path)
        reading = float(ask_writers("read", path))
        peak = conversion.peak_bytes / (1 << 20)
        table.add(
            name,
            *(size / 1e6, conversion.seconds, MEGABYTES / conversion.seconds, peak),
            *(reading, MEGABYTES / reading),
        )
        if peak > MOST_MIB:
            table.faults.append(f"{path.name}: converting took {peak:.0f} MiB")
    yield table
