"""In the GUI"""

from collections.abc import Iterator

from .. import in_gui, peer, reference, views
from ..cases import Selection
from ..tables import Column, Table


def run(selection: Selection) -> Iterator[Table]:
    jump = Table(
        "From a jump of the isovalue to the end of the converged frame.",
        [
            Column("Peer's mesh and frame, s", ".2f"),
            Column("IsoSight, s", ".2f"),
            Column("Times as fast", ".1f", mean=True),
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
    for case in selection.cases():
        gui = in_gui.measure(case)
        theirs, ours = peer.mesh(case).seconds + gui.peer_frame_seconds, gui.jump_seconds
        jump.add(case, theirs, ours, theirs / ours, gui.jump_frames, gui.differing)
        if not gui.differing <= reference.INEXACT:
            jump.faults.append(f"{case}: the GUI's picture is not exact")
        outline, dragged = gui.outline_seconds, gui.dragged_seconds
        drag.add(case, outline, dragged, dragged / outline, gui.dragged_level, gui.dragged_right)
    yield from (jump, drag)
