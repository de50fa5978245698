"""What the tests must know of the differences between ParaView's versions."""

from paraview import simple as pv

_FOUND = pv.GetParaViewVersion()
VERSION = (_FOUND.major, _FOUND.minor)

POSITION = "Translation" if VERSION >= (5, 13) else "Position"

# Without a display, ParaView 6 goes on to EGL and OSMesa, and earlier ones do not render.
CHOOSES_A_CONTEXT = VERSION >= (6, 0)
NO_DISPLAY = "bad X server connection" if CHOOSES_A_CONTEXT else "isplay is not accessible"


def is_false_alarm(message):
    """ParaView 6.1's own mapper keeps a texture active, and a server's views share their textures.

    So without the plugin too, closing one view reports those of the others as leaked.
    """
    return (
        VERSION >= (6, 1)
        and pv.servermanager.ActiveConnection.IsRemote()
        and any(text in message for text in ("still active textures", "Leaked for texture object"))
    )


def ghost_cells(source):
    return (pv.GhostCells if VERSION >= (5, 13) else pv.GhostCellsGenerator)(Input=source)
