"""The reference volumes, made on first use and kept as MetaImage files."""

import gzip
import os
import sys
import tarfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

SIDE = 512  # of the generated fields


@dataclass(frozen=True)
class Grid:
    samples: NDArray[Any]  # indexed [z, y, x], and perhaps then by component
    spacing: tuple[float, ...]  # along x, y, z


def head_ct(magnification: int) -> Grid:
    """InVesalius's example project, resampled linearly."""
    with tarfile.open(os.environ["ISOSIGHT_CT_ARCHIVE"]) as project:
        (name,) = (name for name in project.getnames() if Path(name).name == "matrix.dat")
        matrix = project.extractfile(name)
        assert matrix is not None
        samples = np.frombuffer(matrix.read(), "<i2").reshape(-1, 256, 256)
    if magnification != 1:
        samples = ndimage.zoom(samples, magnification, order=1)
    return Grid(samples, tuple(step / magnification for step in (0.9570312, 0.9570312, 1.5)))


def brain_mri(template: str, spacing: float) -> Grid:
    """One of MRIcron's templates, which are NIfTI-1 files of bytes."""
    content = gzip.decompress(Path(f"/usr/share/mricron/templates/{template}.nii.gz").read_bytes())
    size = np.frombuffer(content, "<i2", count=3, offset=42)
    start = int(np.frombuffer(content, "<f4", count=1, offset=108)[0])
    samples = np.frombuffer(content, np.uint8, count=size.prod(), offset=start)
    return Grid(samples.reshape(size[::-1]), (spacing,) * 3)


def bent_positions(name: str) -> Grid:
    """A position for each sample of a volume: x goes round a quarter circle, and z ripples."""
    header = dict(line.split(" = ") for line in path(name).read_text().splitlines())
    steps = zip(header["DimSize"].split(), header["ElementSpacing"].split(), strict=True)
    x, y, z = (np.arange(int(count), dtype=np.float32) * float(step) for count, step in steps)
    angle, radius = x * (np.pi / 2 / x[-1]), y[:, None] + y[-1] / 4
    positions = np.empty((len(z), len(y), len(x), 3), np.float32)
    positions[..., 0] = radius * np.sin(angle)
    positions[..., 1] = radius * np.cos(angle)
    positions[..., 2] = z[:, None, None] + z[-1] / 20 * np.sin(8 * angle)
    return Grid(positions, (1.0, 1.0, 1.0))


def turbulence() -> Grid:
    """White noise filtered to Kolmogorov's spectrum, with mean 0 and deviation 1."""
    shape = (SIDE, SIDE, SIDE)
    modes = fft.rfftn(np.random.default_rng(1).standard_normal(shape, np.float32), workers=-1)
    squares = fft.fftfreq(SIDE, 1 / SIDE).astype(np.float32) ** 2
    in_plane = np.add.outer(squares, squares[: modes.shape[2]])
    largest_eddy, dissipation = 6, SIDE / 10  # as wavenumbers
    for plane, across in zip(modes, squares, strict=True):
        k2 = in_plane + across
        # An energy of k^(-5/3) on a shell of area k^2 is an amplitude of k^(-11/6).
        plane[:] *= (k2 + largest_eddy**2) ** (-11 / 12) * np.exp(-k2 / dissipation**2)
    field = fft.irfftn(modes, shape, workers=-1)
    return Grid((field - field.mean()) / field.std(), (1.0, 1.0, 1.0))


def tiled_bytes(tiles: int) -> Grid:
    """The turbulence is periodic, so it repeats without a seam."""
    field = np.fromfile(path("turb").with_suffix(".raw"), np.float32).reshape(SIDE, SIDE, SIDE)
    once = np.clip(32 * field + 128, 0, 255).astype(np.uint8)
    return Grid(np.pad(once, (0, (tiles - 1) * SIDE), mode="wrap"), (1.0, 1.0, 1.0))


def synthetic_slices(time_step: int, side: int) -> Iterator[NDArray[np.float32]]:
    """The time-varying field of Wang and Chiang (2009), on [-5, 5]^3."""
    axis = np.linspace(-5, 5, side, dtype=np.float32)
    period = np.float32(1 + 0.1 * time_step)
    centred, shifted = np.outer(axis, axis), np.outer(axis - 2, axis - 2)
    for z in axis:
        yield np.sin(centred * z / period) + np.cos(shifted * (z - 2) / period)


def synthetic(time_step: int) -> Grid:
    return Grid(np.stack(list(synthetic_slices(time_step, SIDE))), (10 / (SIDE - 1),) * 3)


MAKERS: dict[str, Callable[[], Grid]] = {
    "ct": partial(head_ct, 1),
    "ct2x": partial(head_ct, 2),
    "ct2x_bent": partial(bent_positions, "ct2x"),
    "ct4x": partial(head_ct, 4),
    "mri": partial(brain_mri, "ch2better", 0.5),
    "ch2": partial(brain_mri, "ch2", 1.0),
    "turb": turbulence,
    "bytes512": partial(tiled_bytes, 1),
    "bytes1024": partial(tiled_bytes, 2),
    "syn": partial(synthetic, 0),
    "syn1024": lambda: Grid(np.stack(list(synthetic_slices(1, 1024))), (10 / 1023,) * 3),
}


def save(grid: Grid, header: Path) -> None:
    raw = header.with_suffix(".raw")
    element = {"uint8": "MET_UCHAR", "int16": "MET_SHORT", "float32": "MET_FLOAT"}
    fields = {
        "ObjectType": "Image",
        "NDims": 3,
        "BinaryData": True,
        "BinaryDataByteOrderMSB": False,
        "DimSize": " ".join(str(count) for count in reversed(grid.samples.shape[:3])),
        "ElementNumberOfChannels": grid.samples[0, 0, 0].size,
        "ElementSpacing": " ".join(str(step) for step in grid.spacing),
        "ElementType": element[grid.samples.dtype.name],
        "ElementDataFile": raw.name,
    }
    header.parent.mkdir(parents=True, exist_ok=True)
    grid.samples.tofile(raw)
    # The header comes last, so that an interrupted run leaves no volume that looks whole.
    header.write_text("".join(f"{key} = {value}\n" for key, value in fields.items()))


def path(name: str) -> Path:
    header = Path(os.environ["ISOSIGHT_VOLUMES"], f"{name}.mhd")
    if not header.exists():
        print(f"== Making {header}", file=sys.stderr, flush=True)
        save(MAKERS[name](), header)
    return header
