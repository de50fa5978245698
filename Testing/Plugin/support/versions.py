"""What the tests must know of the differences between ParaView's versions."""

from paraview import simple as pv

_FOUND = pv.GetParaViewVersion()
VERSION = (_FOUND.major, _FOUND.minor)

POSITION = "Translation" if VERSION >= (5, 13) else "Position"

# Without a display, ParaView 6 goes on to EGL and OSMesa, and earlier ones do not render.
CHOOSES_A_CONTEXT = VERSION >= (6, 0)
NO_DISPLAY = "bad X server connection" if CHOOSES_A_CONTEXT else "isplay is not accessible"


def ghost_cells(source):
    return (pv.GhostCells if VERSION >= (5, 13) else pv.GhostCellsGenerator)(Input=source)
