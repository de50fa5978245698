"""Several pages at once."""

from serving import serving
from support.page import Page, wait_for
from support.pictures import Camera, assert_shows

VIEWERS = 8


def test_eight_viewers_converge_and_their_memory_returns(browser, store):
    """A tab steps and decodes while it is hidden, and draws once it shows."""
    page, home = Page(browser), browser.current_window_handle
    with serving(store, "--max-viewers", VIEWERS) as server:
        alone = server.mebibytes()
        tabs = {}
        for viewer in range(VIEWERS):
            value = 0.125 * viewer
            url = f"{server.address}#value={value}&transfer=triangles&{Camera()}"
            tabs[page.command("Target.createTarget", url=url, background=True)["targetId"]] = value
        for tab, value in tabs.items():
            browser.switch_to.window(tab)
            page.resize(240, 200)
            wait_for(lambda: page.size() == (240, 200))
            assert_shows(page, value)
        crowded = server.mebibytes()
        assert server.ask("step", server.view()).status == 503

        browser.switch_to.window(home)
        for tab in tabs:
            page.command("Target.closeTarget", targetId=tab)
        assert crowded - alone > VIEWERS
        wait_for(lambda: server.mebibytes() - alone < (crowded - alone) / 4)
