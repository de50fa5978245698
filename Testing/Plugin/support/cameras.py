"""Seeded cameras of the kinds that trouble a visibility algorithm, as a view's properties."""

import numpy as np

KINDS = ("outside", "close up", "inside", "grazing", "along an axis", "parallel")


def camera(position, focus, up=(0, 0, 1), angle=30, parallel_scale=None):
    return {
        "CameraPosition": [float(value) for value in position],
        "CameraFocalPoint": [float(value) for value in focus],
        "CameraViewUp": [float(value) for value in up],
        "CameraViewAngle": angle,
        "CameraParallelProjection": int(parallel_scale is not None),
        "CameraParallelScale": parallel_scale or 1,
    }


def _measure(bounds):
    low, high = np.reshape(bounds, (3, 2)).T
    return (low + high) / 2, high - low, float(np.linalg.norm(high - low))


def _unit(vector):
    return np.asarray(vector) / np.linalg.norm(vector)


def standard(bounds):
    centre, _, diagonal = _measure(bounds)
    return camera(centre + 1.5 * diagonal * _unit([0.5, 1, 0.3]), centre)


def seeded(kind, bounds, seed):
    random = np.random.default_rng([seed, KINDS.index(kind)])
    centre, size, diagonal = _measure(bounds)
    away = _unit(random.normal(size=3))
    up = np.cross(away, random.normal(size=3))
    near_centre = centre + size * random.uniform(-0.15, 0.15, 3)
    axis, across, third = np.eye(3)[random.permutation(3)] * random.choice([-1, 1])
    if kind == "outside":
        return camera(centre + 1.6 * diagonal * away, near_centre, up)
    if kind == "close up":
        return camera(centre + 0.5 * diagonal * away, near_centre, up, angle=15)
    if kind == "inside":
        return camera(near_centre, near_centre + away, up, angle=80)
    if kind == "grazing":
        on_face = centre + size * axis / 2
        return camera(on_face + diagonal * (across + 0.002 * axis), on_face, third, angle=45)
    if kind == "along an axis":
        return camera(centre + 1.5 * diagonal * axis, centre, across)
    return camera(centre + diagonal * away, near_centre, up, parallel_scale=0.3 * diagonal)
