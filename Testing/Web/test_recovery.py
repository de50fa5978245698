"""What the page does when something fails."""

import json
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from selenium.webdriver import Keys
from serving import serving
from support import hands
from support.page import wait_for
from support.pictures import Camera, assert_shows
from support.proxy import Reply
from support.series import MARKUP


def assert_says(page, words):
    page.await_state("failed")
    assert words in page["problem"].text


def assert_recovers(page, value):
    assert_shows(page, value)
    assert not page["problem"].is_displayed()


def test_a_lost_connection_is_told_and_taken_up_again(page, proxy):
    """The server does its steps, so it believes that the page has what it sent."""
    proxy.meddle = lambda reply: None
    hands.enter(page, "value", "0.61")
    assert_says(page, "connection to the server is lost")
    proxy.mend()
    assert_recovers(page, 0.61)


@pytest.mark.parametrize(
    ("value", "damage"),
    [(0.62, lambda body: body[:-9] + bytes(9)), (0.63, lambda body: body[: len(body) // 2])],
    ids=["changed", "cut short"],
)
def test_a_damaged_message_is_sent_again(page, proxy, value, damage):
    def meddle(reply):
        if reply.body:
            proxy.mend()
        return replace(reply, body=reply.body and damage(reply.body))

    proxy.steps.clear()
    proxy.meddle = meddle
    hands.enter(page, "value", str(value))
    assert_recovers(page, value)
    assert any("restart" in step for step in proxy.steps)


def test_a_dropped_viewer_goes_on(page, proxy):
    form = f"viewer={proxy.steps[-1]['viewer']}".encode()
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    assert proxy.forward("POST", f"{proxy.target.path}leave", form, headers).status == 204
    page["picture"].send_keys(Keys.LEFT)
    page.converge()
    assert_shows(page, 0.3, camera=Camera.of(page.fragment()))


@pytest.mark.parametrize(("status", "keeps_trying"), [(503, True), (500, False)])
def test_a_refusal_is_shown_as_text(page, proxy, status, keeps_trying):
    proxy.meddle = lambda reply: Reply(status, {}, MARKUP.encode())
    hands.enter(page, "value", "0.64")
    assert_says(page, MARKUP)
    assert ("keeps trying" in page["problem"].text) == keeps_trying
    proxy.mend()
    if keeps_trying:
        page["retry"].click()
    else:
        hands.enter(page, "value", "0.65")
    assert_recovers(page, 0.64 if keeps_trying else 0.65)


def saying(**facts):
    def meddle(reply):
        step = json.loads(reply.headers["IsoSight-Step"]) | facts
        return replace(reply, headers=reply.headers | {"IsoSight-Step": json.dumps(step)})

    return meddle


def test_a_view_with_too_many_triangles_rests_at_reduced_detail(page, proxy):
    proxy.meddle = saying(converged=False)
    hands.enter(page, "value", "0.67")
    wait_for(lambda: page["state"].text == "Reduced detail")
    assert "too many triangles" in page["notice"].text
    assert not page.converge()["converged"]
    proxy.mend()
    hands.enter(page, "value", "0.3")
    assert_recovers(page, 0.3)
    assert page.stats()["converged"]


def test_a_server_that_is_short_of_memory_is_not_called_converged_but_plays(page, proxy):
    proxy.meddle = saying(converged=False, short_of_memory=True)
    hands.enter(page, "value", "0.66")
    assert_says(page, "short of memory")
    page["play"].send_keys(Keys.SPACE)
    wait_for(lambda: proxy.steps[-1]["step"] != "0", 10)
    page["play"].send_keys(Keys.SPACE)
    page["step"].send_keys(Keys.HOME)
    proxy.mend()
    hands.enter(page, "value", "0.3")
    assert_recovers(page, 0.3)


def test_a_lost_context_is_told_and_drawn_again_without_the_server(page, proxy):
    steps = len(proxy.steps)
    page.run("window.loser = picture.getContext('webgl2').getExtension('WEBGL_lose_context')")
    page.run("loser.loseContext()")
    assert_says(page, "graphics device")
    # The new device lacks an extension, as some browsers do.
    page.run("picture.getContext('webgl2').getExtension = () => null; loser.restoreContext()")
    assert_recovers(page, 0.3)
    assert len(proxy.steps) == steps
    page.open("about:blank")


def test_a_restarted_server_is_told(window, store):
    with serving(store, "--value", 9) as first:
        window.open(first.address)
        assert window.converge()["triangles"] == 0
        hands.enter(window, "value", "0.3")
        window.converge()
    with serving(store, "--port", urlsplit(first.address).port):
        hands.enter(window, "value", "0.5")
        wait_for(lambda: "restarted" in window["problem"].text)
        assert window.stats()["triangles"] > 0


def test_a_browser_without_webgl_2_is_told(window, server):
    script = window.command(
        "Page.addScriptToEvaluateOnNewDocument",
        source="HTMLCanvasElement.prototype.getContext = () => null",
    )
    window.open(server.address)
    window.command("Page.removeScriptToEvaluateOnNewDocument", **script)
    assert_says(window, "no WebGL 2")
