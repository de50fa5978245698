"""The example scripts, each in a pvpython of its own, against geometry and Flying Edges."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from support import fields, meshes, pictures, processes
from vtkmodules.vtkIOPLY import vtkPLYReader

EXAMPLES = processes.TESTS.parent.parent / "Examples" / "Python"
SIZE = 40


def run_example(name, *arguments):
    output = processes.run(
        ["pvpython", "--dr", EXAMPLES / f"{name}.py", *arguments],
        PV_PLUGIN_PATH=str(Path(os.environ["ISOSIGHT_PLUGIN"]).parent),
    )
    assert "ERR|" not in output and "WARN|" not in output
    return output


def assert_shows_ball(path, radius):
    """The camera's 30 degrees just hold the sphere around the volume."""
    picture = pictures.load(path)
    distance = np.sqrt(3) * (SIZE - 1) / 2 / np.sin(np.radians(15))
    pixels = len(picture) / 2 * np.tan(np.arcsin(radius / distance)) / np.tan(np.radians(15))
    covered = np.any(picture != picture[0, 0], axis=-1).sum()
    assert covered == pytest.approx(np.pi * pixels**2, rel=0.02)


def test_screenshot(tmp_path):
    volume = fields.save(fields.image(fields.ball(SIZE, 10)), tmp_path / "ball.vti")
    run_example("screenshot", volume, "--value=-4", tmp_path / "ball.png")
    assert_shows_ball(tmp_path / "ball.png", 14)


def test_export_mesh(tmp_path):
    image = fields.image(fields.waves())
    volume = fields.save(image, tmp_path / "waves.vti")
    output = run_example("export_mesh", volume, "--value=0.7", tmp_path / "waves.ply")
    reader = vtkPLYReader()
    reader.SetFileName(str(tmp_path / "waves.ply"))
    reader.Update()
    expected = meshes.flying_edges(image, [0.7])
    meshes.assert_same_surface(reader.GetOutput(), expected)
    assert f"{expected.GetNumberOfCells()} triangles" in output.splitlines()


def test_play_store(tmp_path):
    radii = [10, 17, 13]
    steps = [
        fields.save(fields.image(fields.ball(SIZE, radius)), tmp_path / f"step_{step}.vti")
        for step, radius in enumerate(radii)
    ]
    run_example("play_store", "--value=1", *steps, tmp_path / "run.isv", tmp_path / "frame.png")
    for frame, radius in zip(sorted(tmp_path.glob("frame.*.png")), radii, strict=True):
        assert_shows_ball(frame, radius - 1)


def test_watch_refinement(tmp_path):
    # A stack of sheets, which is large enough for a preview. The top one hides the others.
    values = np.zeros((257, 145, 145), np.uint8)
    values[(np.arange(257) + 4) % 16 < 8] = 100
    volume = fields.save(fields.image(values), tmp_path / "sheets.vti")
    output = run_example("watch_refinement", volume, "--value=50", "--primitives=Triangles")
    *earlier, last = re.findall(r"^(.+): (\d+) triangles drawn as Triangles$", output, re.MULTILINE)
    assert earlier and all(state.startswith("level") for state, _ in earlier)
    assert last == ("finished", str(2 * 144 * 144))
