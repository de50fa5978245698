"""Stores of the reference volumes, and what a process takes from the disk."""

import os
import subprocess
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paraview import simple

from . import views


@dataclass(frozen=True)
class Conversion:
    seconds: float
    peak_bytes: int  # resident


def run_tool(arguments: list[str], chunks: Iterable[Any] = ()) -> Conversion:
    """Run `isosight`, with the chunks as its standard input."""
    start = time.perf_counter()
    # A child's peak begins at its parent's size, so a small program starts it and reports that.
    command = ["/usr/bin/time", "--format=%M", os.environ["ISOSIGHT_TOOL"], *arguments]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        pipesize=1 << 20,
    ) as process:
        assert process.stdin
        for chunk in chunks:
            process.stdin.write(chunk)
        report = process.communicate()[1].decode()
    if process.returncode != 0:
        raise RuntimeError(report)
    return Conversion(time.perf_counter() - start, 1024 * int(report.split()[-1]))


def drop_from_cache(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def bytes_from_disk() -> int:
    """The kernel's count for this process, with all that it read ahead."""
    lines = Path("/proc/self/io").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("read_bytes:"))


@contextmanager
def shown(path: Path, view: Any, **properties: Any) -> Iterator[Any]:
    """Yield the display of a store that has just been opened, in the standard view."""
    with views.deleting(simple.OpenDataFile(str(path))) as reader:
        display = views.show(reader, view, "Isosurface")
        simple.SetProperties(display, **properties)
        views.aim_at(view, reader.GetDataInformation().GetBounds())
        yield display
