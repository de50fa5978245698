"""A client paces itself to its link. These count bytes and steps, and never read a clock."""

import numpy as np
import pytest
from paraview import simple as pv
from support import fields, pictures, processes, session


@pytest.fixture(scope="module", autouse=True)
def set_link(paraview_session):
    with (
        processes.pvserver(1) as server_port,
        processes.relay(server_port) as (port, setter),
        session.connected(port),
    ):
        yield setter


@pytest.fixture
def pair(views, set_link, tmp_path):
    views.renew()
    views.set(RemoteRenderThreshold=1e6)
    path = fields.save(fields.image(fields.waves((90, 90, 90))), tmp_path / "volume.vti")
    yield views.show(pv.OpenDataFile(path), [0.2])
    set_link()


def test_a_step_asks_for_what_the_link_carries_in_a_fifth_of_a_second(views, pair, set_link):
    rate = 40_000
    views.tested.Update()
    set_link(bytes_per_second=rate)
    history, covered = [], []
    for stats in session.steps(pair.display, views.tested):
        history.append(stats)
        covered.append(pictures.surface_pixels(pictures.on_screen(views.tested)))
    set_link()
    sizes = np.diff([stats["bytes_received"] for stats in history])
    # The first step cannot know the link. A busy machine makes it look slower, never faster.
    assert rate / 50 < np.median(sizes) < rate / 2
    assert history[0]["level"] > 0 and history[-1]["converged"]
    assert min(covered) > 0.8 * covered[-1]
    views.compare(pictures.on_screen(views.tested), views.expected())


def test_a_drag_over_a_long_round_trip_shows_what_the_client_has(views, pair, set_link):
    views.tested.Update()
    set_link(delay=0.06)
    before = list(session.steps(pair.display, views.tested))[-1]
    for _ in range(4):
        views.tested.GetActiveCamera().Azimuth(30)
        views.tested.InteractiveRender()
        assert pictures.surface_pixels(pictures.on_screen(views.tested)) > 1000
        assert pair.stats()["bytes_received"] == before["bytes_received"]
        assert not pair.stats()["converged"]
    set_link()
    views.assert_faithful()
    assert pair.stats()["bytes_received"] > before["bytes_received"]
