"""Writes and reads TIFF and Zarr with tifffile and zarr, in their own virtual environment.

usage: writers.py write FILE RAW SLICES | read FILE
"""

import sys
import time
from pathlib import Path

import numpy as np
import tifffile
import zarr

SIDE = 1024
AIR = -1024  # the CT's value for it


def write(path: Path, raw: Path, slices: int) -> None:
    """The CT as unsigned numbers, mirrored along z until it has that many slices."""
    once = (np.fromfile(raw, "<i2").reshape(-1, SIDE, SIDE)[:slices].clip(AIR) - AIR).view("<u2")
    samples = np.pad(once, ((0, slices - len(once)), (0, 0), (0, 0)), mode="symmetric")
    if path.suffix == ".tif":
        tifffile.imwrite(path, samples)
    else:
        zarr.create_array(path, data=samples, overwrite=True)


def seconds_to_read(path: Path) -> float:
    start = time.perf_counter()
    samples = tifffile.imread(path) if path.suffix == ".tif" else zarr.open_array(path)[...]
    seconds = time.perf_counter() - start
    assert samples.shape[1:] == (SIDE, SIDE)
    return seconds


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write(Path(sys.argv[2]), Path(sys.argv[3]), int(sys.argv[4]))
    else:
        print(seconds_to_read(Path(sys.argv[2])))
