"""In the GUI"""

from collections.abc import Iterator
from dataclasses import replace
from statistics import median

from .. import in_gui, peer, reference, views
from ..cases import Case, Selection
from ..meshing import REPEATS
from ..tables import Column, Table
from . import picture


def jump_in_script(case: Case) -> float:
    from_half = replace(case, previous=case.isovalue / 2)
    with views.isosurface(case.volume, case.isovalue, "Triangles") as (display, view):
        return median(picture.change_isovalue(display, view, from_half) for _ in range(REPEATS))


def run(selection: Selection) -> Iterator[Table]:
    jump = Table(
        "From a jump of the isovalue to the end of the converged frame.",
        [
            Column("Peer's mesh and frame, s", ".2f"),
            Column("IsoSight, s", ".2f"),
            Column("Times as fast", ".1f", mean=True),
            Column("Primitives", "s"),
            Column("Frames drawn", "d"),
            Column("Pixels that differ", ".4%"),
        ],
    )
    drag = Table(
        f"A drag of the slider: the mean of {in_gui.MOVES} frames, and the last one's picture.",
        [
            Column("Outline's frame, s", ".3f"),
            Column("Dragged frame, s", ".3f"),
            Column("Times as long", ".1f", mean=True),
            Column("Level", "d"),
            Column(f"Pixels right (within {views.NOTICEABLE} of 255)", ".0%"),
        ],
    )
    triangles = Table(
        "The same jump with IsoPrimitives at Triangles.",
        [
            Column("In the GUI, s", ".2f"),
            Column("In a script, s", ".2f"),
            Column("Times as long", ".1f", mean=True),
        ],
    )
    for case in selection.cases():
        gui = in_gui.measure(case)
        theirs, ours = peer.mesh(case).seconds + gui.peer_frame_seconds, gui.jump_seconds
        jump.add(case, theirs, ours, theirs / ours, gui.primitives, gui.jump_frames, gui.differing)
        if not gui.differing <= reference.INEXACT[gui.primitives]:
            jump.faults.append(f"{case}: the GUI's picture is not exact")
        outline, dragged = gui.outline_seconds, gui.dragged_seconds
        drag.add(case, outline, dragged, dragged / outline, gui.dragged_level, gui.dragged_right)
        script = jump_in_script(case)
        triangles.add(case, gui.triangles_seconds, script, gui.triangles_seconds / script)
    yield from (jump, drag, triangles)
