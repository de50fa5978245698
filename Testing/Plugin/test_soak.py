"""Seeded random actions end on the exact picture, and memory stays flat.

ISOSIGHT_SOAK_ACTIONS sets their number.
"""

import contextlib
import ctypes
import gc
import os
import random

import pytest
from paraview import simple as pv
from support import fields, processes, session
from support.cases import CULLING_METHODS, VIEW_SIZES
from support.views import Views, show_isosurface, show_surface

ACTIONS = int(os.environ.get("ISOSIGHT_SOAK_ACTIONS", "90"))


class User:
    def __init__(self, files):
        self.files, self.random, self.views = files, random.Random(7), Views()
        self.view = self.views.tested
        self.view.RemoteRenderThreshold = 1e6
        self.source = pv.OpenDataFile(files)
        self.display = show_isosurface(self.source, self.view, [0.2])
        self.view.ResetCamera()

    def isovalue(self):
        near = 0.9 * self.display.IsoValues[0] + self.random.gauss(0, 0.02)
        self.display.IsoValues = [self.random.choice([near, self.random.uniform(-1, 1)])]

    def camera(self):
        self.view.GetActiveCamera().Azimuth(self.random.uniform(-60, 60))

    def time(self):
        self.view.ViewTime = self.random.randrange(len(self.files))

    def detail(self):
        self.display.IsoDetail = self.random.choice(["Full", "Pixel", "Focus", "Error Bound"])

    def method(self):
        chosen = self.random.choice(list(CULLING_METHODS.values()))
        session.assign(self.display, **{"IsoOcclusion": "Software", **chosen})
        self.display.IsoTransfer = self.random.choice(["Weights", "Samples"])
        self.display.IsoSieve = self.random.choice(["Automatic", "Off"])

    def resize(self):
        self.view.ViewSize = self.random.choice(VIEW_SIZES)

    def hide(self):
        self.display.Visibility = 0
        self.view.StillRender()
        self.display.Visibility = 1

    def recreate(self):
        pv.Delete(self.source)
        self.source = pv.OpenDataFile(self.files)
        self.display = show_isosurface(self.source, self.view, [0.2])

    def act(self, count):
        often = [self.isovalue, self.camera] * 3 + [
            self.time,
            self.detail,
            self.method,
            self.resize,
            self.hide,
        ]
        for _ in range(count):
            self.random.choice([*often, *often, self.recreate])()
            if self.random.random() < 0.3:
                next(session.steps(self.display, self.view))  # and leave it unfinished
            else:
                self.view.StillRender()

    def assert_exact(self):
        session.assign(self.display, IsoDetail="Full", IsoTransfer="Samples")
        contour = pv.IsoSightContour(Input=self.source, Isosurfaces=list(self.display.IsoValues))
        self.views.set(ViewSize=list(self.view.ViewSize), ViewTime=self.view.ViewTime)
        show_surface(contour, self.views.reference)
        self.views.assert_exact()

    def kibibytes(self):
        """Of this process, and then of each rank of a server."""
        gc.collect()
        ctypes.CDLL(None).malloc_trim(0)
        used = []
        for where in (
            pv.servermanager.vtkPVSession.CLIENT,
            pv.servermanager.vtkPVSession.DATA_SERVER,
        ):
            information = pv.servermanager.vtkPVMemoryUseInformation()
            self.view.GetSession().GatherInformation(where, information, 0)
            used += map(information.GetProcMemoryUse, range(information.GetSize()))
        return used


@pytest.mark.parametrize("ranks", [0, processes.RANKS], ids=["builtin", "server"])
def test_a_long_session(tmp_path, ranks):
    files = fields.save_series(tmp_path)
    with contextlib.ExitStack() as stack:
        if ranks:
            stack.enter_context(session.connected(stack.enter_context(processes.pvserver(ranks))))
        user = User(files)
        user.act(ACTIONS // 2)
        halfway = user.kibibytes()
        user.act(ACTIONS // 2)
        at_the_end = user.kibibytes()
        print("KiB halfway and at the end:", halfway, at_the_end)
        assert all(0 < end < half + 50_000 for half, end in zip(halfway, at_the_end, strict=True))
        user.assert_exact()
