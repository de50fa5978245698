"""pvbatch on two ranks draws what one process draws from the whole mesh."""

import re

import pytest
from paraview import simple as pv
from support import fields, pictures, processes


@pytest.mark.parametrize("mode", [[], ["--symmetric"]], ids=["root", "symmetric"])
def test_two_ranks(views, tmp_path, mode):
    path = fields.save(fields.decorated(fields.waves()), tmp_path / "volume.vti")
    script = processes.SCRIPTS / "draw_in_batch.py"
    command = ["pvbatch", "--dr", "--force-offscreen-rendering", *mode, script, path, tmp_path]
    output = processes.run([*processes.launcher(2), *command])
    assert "ERR|" not in output and "WARN|" not in output

    pair = views.show(pv.OpenDataFile(path), [0.2])
    views.tested.StillRender()
    (drawn,) = {int(count) for count in re.findall(r"triangles: (\d+)", output)}
    assert drawn == pytest.approx(pair.stats()["triangles"], rel=0.2)
    for name in ("representation", "filter"):
        pictures.assert_exact(pictures.load(tmp_path / f"{name}.png"), views.expected())
