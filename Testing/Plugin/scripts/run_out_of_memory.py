"""Asks for a surface that cannot fit, and then for one that does."""

import resource
import sys
import tempfile
from pathlib import Path

import numpy as np
from paraview import simple as pv
from support import cameras, fields, pictures, session
from support.views import bounds_of, new_view, show_isosurface

HEADROOM = 150 << 20
SMALL_SURFACE, HUGE_SURFACE = [1.5], [0.3, 0.4, 0.5, 0.6, 0.7]


def limit_memory():
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + HEADROOM, resource.RLIM_INFINITY))


def main(user):
    session.prepare()
    messages = session.Messages()
    noise = np.random.default_rng(0).random((128, 128, 128), np.float32)
    noise[50:70, 50:70, 50:70] = 2
    source = session.source_of(fields.image(noise))
    view = new_view()
    session.assign(view, **cameras.standard(bounds_of(source)))
    if user == "filter":
        contour = pv.IsoSightContour(Input=source)
    else:
        display = show_isosurface(source, view)
        display.IsoMethod = "Whole Surface"
        display.IsoStyle = "Surface" if user == "patches" else "Wireframe"

    def yield_of(isovalues):
        if user == "filter":
            contour.Isosurfaces = isovalues
            return session.output_of(contour).GetNumberOfCells()
        display.IsoValues = isovalues
        return pictures.surface_pixels(pictures.rendered(view))

    before = yield_of(SMALL_SURFACE)
    limit_memory()
    yield_of(HUGE_SURFACE)
    yield_of(HUGE_SURFACE)
    said = messages.take()
    assert len(said) == 1 and "not enough memory" in said[0], said
    assert user == "filter" or not session.stats(display)["converged"]
    assert yield_of(SMALL_SURFACE) == before > 0
    assert messages.take() == []
    if user == "patches":
        display.IsoValues = np.linspace(0.4, 0.6, 16).tolist()
        with tempfile.TemporaryDirectory() as folder:
            pv.WriteAnimationGeometry(f"{folder}/saved.pvd", view)
        assert "not enough memory to save" in messages.take()[-1]


main(sys.argv[1])
