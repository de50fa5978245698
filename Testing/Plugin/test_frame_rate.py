"""IsoFrameRate, at rates that no machine reaches and that every machine does."""

import itertools

from support import fields

# A drag is not coarsened once it has fewer triangles. A level has a quarter of the one below.
FEW_TRIANGLES = 100_000


def drag(views, pair, move):
    """Yield the stats of each frame, as the mouse goes to and fro."""
    for number in range(200):
        move(1 if number % 2 else -1)
        views.tested.InteractiveRender()
        yield pair.stats()


def test_a_drag_is_as_fine_as_the_frame_rate_allows(views):
    pair = views.show(fields.scan("ch2"), [40.5])
    pair.display.IsoPrimitives = "Triangles"
    orbit = views.tested.GetActiveCamera().Azimuth
    for move in (orbit, lambda way: pair.set_isovalues([40.5 + way])):
        pair.display.IsoFrameRate = 1e6
        views.assert_exact()
        assert pair.stats()["triangles"] > FEW_TRIANGLES
        # A step that runs out of time leaves its frame unsettled, whatever the rate.
        settled = (stats for stats in drag(views, pair, move) if stats["settled"])
        frames = list(itertools.islice(settled, 3, 8))
        assert [stats["level"] > 0 for stats in frames] == [True] * 5
        assert FEW_TRIANGLES / 16 < frames[-1]["triangles"] <= FEW_TRIANGLES

        pair.display.IsoFrameRate = 0
        assert any(stats["converged"] for stats in drag(views, pair, orbit))
