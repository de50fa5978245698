"""The volumes on which every method must give the exact picture, from every kind of camera."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from support import fields

# The ways to leave hidden parts out, as a display's properties.
CULLING_METHODS = {
    "maps": {"IsoMethod": "Visibility Maps", "IsoPrimitives": "Triangles"},
    "rays": {"IsoMethod": "Ray Propagation"},
    "opengl": {"IsoMethod": "Visibility Maps", "IsoOcclusion": "OpenGL"},
}

# Neither square nor even, so that no tile of pixels fits them.
VIEW_SIZES = ((301, 203), (157, 275))

COLORINGS = {
    "point array": ("POINTS", "other"),
    "cell array": ("CELLS", "label"),
    "magnitude": ("POINTS", "vector", "Magnitude"),
    "component": ("POINTS", "vector", "Y"),
    "bytes": ("POINTS", "rgb", "X"),
    "isovalue": ("POINTS", fields.NAME),
    "normals": ("POINTS", "Normals", "Z"),
}

OBLIQUE_MIRROR = np.array([[2, -1, 2], [2, 2, -1], [1, -2, -2]]) / 3


class Case(NamedTuple):
    name: str
    make: Callable
    isovalues: list[float]


def _with_gaps():
    values = fields.waves()
    values[fields.waves(seed=3) > 1] = np.nan
    return fields.image(values)


def _rectilinear():
    values = fields.waves()
    return fields.rectilinear(values, fields.uneven_axes(values))


def _oblique():
    return fields.image(fields.waves(), (5, -40, 9), (0.5, 1.25, 0.8), (-7, 3, 20), OBLIQUE_MIRROR)


def _mixed_blocks():
    low, _ = fields.halves(fields.waves())
    axes = [np.arange(41.0), np.arange(37.0), np.arange(17.0, 34.0)]
    return fields.multiblock([low, fields.rectilinear(fields.waves()[17:], axes)])


def _ties():
    # Gentle slopes, so that colours can be compared. test_exactness.py has steep ones too.
    return fields.image(np.round(4 * np.sin(fields.ball(41, 20) / 4)).astype(np.int8))


CASES = (
    Case("human head", lambda: fields.scan("ch2"), [140.5]),
    Case("macaque brain", lambda: fields.scan("inia19-t1-brain"), [60.0]),
    Case("waves", lambda: fields.image(fields.waves((70, 61, 52))), [0.2]),
    Case("shells", lambda: fields.image(fields.shells()), [0.0]),
    Case("three isovalues", lambda: fields.image(fields.waves()), [-1.0, 0.3, 1.2]),
    Case("samples at the isovalue", _ties, [2.0]),
    Case("missing samples", _with_gaps, [0.2]),
    Case("oblique and mirrored", _oblique, [0.2]),
    Case("rectilinear", _rectilinear, [0.2]),
    Case("cell array", lambda: fields.cell_image(fields.waves()), [0.2]),
    Case("partitions", lambda: fields.partitioned(fields.halves(fields.waves())), [0.2]),
    Case("blocks of two types", _mixed_blocks, [0.2]),
)
