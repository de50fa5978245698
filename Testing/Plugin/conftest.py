"""Every test gets a display, a session with the plugin, and a watch on ParaView's messages."""

import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")

from support import processes, reuse, session  # noqa: E402


def pytest_collection_modifyitems(items):
    """A test without the shared views deletes them, so it runs last in its file."""
    files = list(dict.fromkeys(item.path for item in items))
    if not any("ranks" in item.fixturenames for item in items):  # pytest groups those by server
        items.sort(key=lambda item: (files.index(item.path), "views" not in item.fixturenames))


@pytest.fixture(scope="session", autouse=True)
def paraview_session():
    if not Path(os.environ.get("ISOSIGHT_PLUGIN", "")).is_file():
        pytest.exit("Set ISOSIGHT_PLUGIN to the path of IsoSight.so, or run the tests with ctest.")
    os.environ["DISPLAY"] = processes.start_xvfb()
    session.prepare()


@pytest.fixture(autouse=True)
def messages(paraview_session, request):
    """A test fails if it leaves a warning or an error that it did not take."""
    watch = session.Messages()
    if "views" not in request.fixturenames:
        session.clear()
    yield watch
    reuse.clear(complained=watch.taken > 0)
    assert watch.take() == []


@pytest.fixture
def views(messages):
    return reuse.views()
