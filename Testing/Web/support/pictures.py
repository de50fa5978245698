"""What the page should show, worked out from a view's numbers with none of the page's code."""

import io
import os
import subprocess
from dataclasses import dataclass, field

import numpy as np
from PIL import Image

from .series import CENTRE, ORIGIN, SAMPLES, SPACING, arrays

BACKGROUND = np.round(255 * np.array([0.32, 0.34, 0.43]))
SLOPE = np.tan(np.radians(15))
# Rounded weights move a point by 1/256 of a cell, and a slanted face's depth by several times that.
DEPTH_TOLERANCE = SPACING.min() / 25
# SwiftShader snaps vertices to this part of a pixel, which shifts a steep face's depths.
SNAP = 1 / 16


def unit(vector):
    return vector / np.linalg.norm(vector, axis=-1, keepdims=True)


def numbers(text):
    return np.array(text.split(","), float)


def text_of(vector):
    return ",".join(map(str, vector))


@dataclass
class Camera:
    eye: np.ndarray = field(default_factory=lambda: np.add(CENTRE, [52, 32, 24]))
    at: np.ndarray = field(default_factory=CENTRE.copy)
    up: np.ndarray = field(default_factory=lambda: np.array([0, 0, 1]))

    @classmethod
    def of(cls, fragment):
        return cls(*(numbers(fragment[key]) for key in ("eye", "at", "up")))

    def __str__(self):
        return f"eye={text_of(self.eye)}&at={text_of(self.at)}&up={text_of(self.up)}"

    @property
    def distance(self):
        return np.linalg.norm(self.eye - self.at)

    @property
    def axes(self):
        """Right, up and back."""
        back = unit(self.eye - self.at)
        right = unit(np.cross(self.up, back))
        return np.array([right, np.cross(back, right), back])

    def ray(self, place, size):
        """To a depth of 1, through a place that is counted from the top left corner."""
        x, y = ((2 * at - side) * SLOPE / min(size) for at, side in zip(place, size, strict=True))
        return np.stack([x, -y, -np.ones_like(x)], axis=-1) @ self.axes

    def rays(self, size):
        """Through each pixel's centre."""
        return self.ray(np.meshgrid(*(np.arange(side) + 0.5 for side in size)), size)

    def pixel_of(self, point, size):
        x, y, z = self.axes @ (point - self.eye)
        return (np.array(size) + np.array([x, -y]) * min(size) / (-z * SLOPE)) / 2


def reference_depths(samples, value, camera, size, plane=None):
    """The least and the greatest right depth in each pixel, from the whole mesh.

    A clipping plane must cut the eye away, since it serves as the near plane.
    """
    if plane is None:
        plane = np.concatenate([camera.eye - camera.axes[2], camera.axes[2]])
    normal = unit(plane[3:])
    gap = normal @ (camera.eye - plane[:3])
    assert gap > 0
    from_index = np.column_stack([np.diag(SPACING), ORIGIN - camera.eye])
    x, y, z = camera.axes @ from_index
    behind_plane = -normal @ from_index - [0, 0, 0, gap]
    zoom = min(size) / SLOPE
    matrix = [x * zoom / size[0], y * zoom / size[1], behind_plane + z, -z]
    job = np.concatenate([SAMPLES, [value], size, *matrix, samples.ravel()], dtype=float)
    output = subprocess.check_output([os.environ["ISOSIGHT_REFERENCE"]], input=job.tobytes())
    window, slopes = np.frombuffer(output).reshape(2, *size[::-1])[:, ::-1]
    sides = np.array([-1, 1])[:, None, None]
    depths = gap / (-camera.rays(size) @ normal - 2 * (window + sides * SNAP * slopes))
    return np.where(window < 1, depths + sides * DEPTH_TOLERANCE, np.inf)


def colours_of(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


def depths_of(page):
    return np.frombuffer(page.depths(), np.float32).reshape(page.size()[::-1])[::-1]


def surface_under(page, place):
    """The point that shows at a place in the window, through the first camera."""
    x, y = (np.array(place) * page.run("return devicePixelRatio")).astype(int)
    return Camera().eye + depths_of(page)[y, x] * Camera().rays(page.size())[y, x]


def agreement(page, least, greatest):
    """The share of the surface's pixels in which the canvas's coverage and the depth are right."""
    covered = np.isfinite(least)
    assert covered.mean() > 0.02
    shows = (colours_of(page.png()) != BACKGROUND).any(axis=-1)
    depths = depths_of(page)
    right = (shows == covered) & (least <= depths) & (depths <= greatest)
    return right[covered | shows].mean()


def assert_shows(page, value, samples=None, camera=None, plane=None):
    page.converge()
    samples = arrays(0)["waves"] if samples is None else samples
    expected = reference_depths(samples, value, camera or Camera(), page.size(), plane)
    share = agreement(page, *expected)
    assert share >= 0.995, f"only {share:.2%} of the pixels agree"
