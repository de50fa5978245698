"""One browser and one server for all tests. Most also share one loading of the page."""

import pytest
from serving import serving
from support.browser import chromium
from support.page import Page
from support.pictures import Camera
from support.proxy import proxy_for
from support.series import write_store

WINDOW = (640, 400)
# The layout is a desktop's, but drawing and comparing cost a quarter.
PIXEL_RATIO = 0.5
# A pixel's centre that shows the surface, clear of the panel.
GRIP = (401, 221)
VIEW = f"value=0.3&{Camera()}"


@pytest.fixture(scope="session")
def store(tmp_path_factory):
    return write_store(tmp_path_factory.mktemp("series"))


@pytest.fixture(scope="session")
def server(store):
    with serving(store) as started:
        yield started


@pytest.fixture(scope="session")
def proxy(server):
    with proxy_for(server.address) as started:
        yield started


@pytest.fixture(scope="session")
def browser():
    with chromium() as driver:
        yield driver


@pytest.fixture
def window(browser):
    """Fails a test whose page throws, breaks its security policy, or misuses WebGL."""
    window = Page(browser)
    window.resize(*WINDOW, PIXEL_RATIO)
    yield window
    complaints = [
        entry["message"]
        for entry in browser.get_log("browser")
        if entry["source"] in ("javascript", "security", "worker") or "INVALID_" in entry["message"]
    ]
    assert not complaints


@pytest.fixture
def page(window, proxy):
    """Converged on VIEW."""
    proxy.mend()
    if window.driver.current_url.startswith(proxy.address):
        window.set_fragment(VIEW)
    else:
        window.open(f"{proxy.address}#{VIEW}")
    window.converge()
    return window
