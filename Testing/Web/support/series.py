"""The time series that the tests look at."""

from functools import cache
from xml.sax.saxutils import quoteattr

import numpy as np
from serving import run_tool

SAMPLES = np.array([41, 37, 33])
SPACING = np.array([0.5, 0.625, 0.75])
# Floats cannot tell these samples apart.
ORIGIN = np.array([3e7, -2e7, 1e7])
CENTRE = ORIGIN + SPACING * (SAMPLES - 1) / 2
STEPS = 3

MARKUP = "<img src=x onerror=alert(1)> \"&amp;' é"
FILE_NAME = f"{MARKUP}.isv"


@cache
def arrays(step):
    """By name, each indexed [z, y, x] and perhaps by component."""
    z, y, x = np.meshgrid(*(np.linspace(-1, 1, n) for n in SAMPLES[::-1]), indexing="ij")
    u, v, w = 4 * x + step, 4 * y, 4 * z
    waves = np.sin(u) * np.cos(v) + np.sin(v) * np.cos(w) + np.sin(w) * np.cos(u)
    place = np.stack([x, y, z], axis=-1) * (CENTRE - ORIGIN)
    fields = {"waves": waves, MARKUP: 1000 - 50 * np.linalg.norm(place, axis=-1), "place": place}
    return {name: field.astype("<f4") for name, field in fields.items()}


def write_vti(path, step):
    extent = " ".join(f"0 {n - 1}" for n in SAMPLES)
    heads, data = "", b""
    for name, field in arrays(step).items():
        heads += (
            f'<DataArray type="Float32" Name={quoteattr(name)} format="appended" '
            f'NumberOfComponents="{field.size // SAMPLES.prod()}" offset="{len(data)}"/>'
        )
        data += field.nbytes.to_bytes(4, "little") + field.tobytes()
    head = (
        '<VTKFile type="ImageData" version="0.1" byte_order="LittleEndian">'
        f'<ImageData WholeExtent="{extent}" Origin="{" ".join(map(str, ORIGIN))}" '
        f'Spacing="{" ".join(map(str, SPACING))}"><Piece Extent="{extent}">'
        f'<PointData Scalars="waves">{heads}</PointData></Piece></ImageData>'
        '<AppendedData encoding="raw">_'
    )
    path.write_bytes(head.encode() + data + b"</AppendedData></VTKFile>")
    return path


def write_store(folder):
    steps = [write_vti(folder / f"step{step}.vti", step) for step in range(STEPS)]
    run_tool("convert", *steps, folder / FILE_NAME).check_returncode()
    return folder / FILE_NAME
