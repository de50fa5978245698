"""The panel, the toolbar and the address."""

import threading

import numpy as np
import pytest
from conftest import GRIP, VIEW
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from support import hands
from support.page import wait_for
from support.pictures import Camera, assert_shows, colours_of, numbers, surface_under, text_of
from support.series import CENTRE, FILE_NAME, MARKUP, ORIGIN, STEPS, arrays


def value_of(page):
    page.converge()
    return float(page.fragment()["value"])


def test_the_isovalue_is_slid_or_typed(page):
    waves = arrays(0)["waves"]
    hands.slide(page, "value-slider", 0.25)
    value = value_of(page)
    assert value == pytest.approx(waves.min() + np.ptp(waves) / 4, abs=0.03)
    assert float(page["value"].get_property("value")) == value
    page["value-slider"].send_keys(Keys.RIGHT)
    assert value_of(page) == pytest.approx(value + 0.01)
    hands.enter(page, "value", "-4.25e-1")
    assert_shows(page, -0.425)
    hands.enter(page, "value", "e")
    assert page["value"].get_property("value") == "-0.425"
    hands.enter(page, "value", "9")
    assert page.converge()["triangles"] == 0
    assert page["state"].text == "No surface in view"


def test_the_histogram_is_that_of_the_array(page):
    page.set_fragment(f"array=1&value=600&{Camera()}")
    field = arrays(0)[MARKUP]
    wait_for(lambda: page["highest"].text == "1000")
    assert float(page["lowest"].text) == pytest.approx(field.min(), abs=0.1)
    heights = np.log1p(np.histogram(field, 256)[0])
    places = [
        [(i + 0.5) / 256, 1 - heights[i] / heights.max() + offset]
        for i in (60, 120, 180)
        for offset in (-0.03, 0.03)
    ]
    script = "return arguments[0].map((at) => bars.isPointInFill(new DOMPoint(...at)))"
    assert page.run(script, places) == [False, True] * 3


def test_the_ends_of_a_narrow_range_differ(page):
    ranges = [[101325.0123, 101325.0456], [-3.00001e9, -3e9], [0.123456, 2937.4], [7, 7], [0, 0]]
    script = "return import('./dom.js').then(({briefEnds}) => arguments[0].map(briefEnds))"
    assert page.run(script, ranges) == [
        ["101325.012", "101325.046"],
        ["-3000010000", "-3000000000"],
        ["0.1235", "2937"],
        ["7", "7"],
        ["0", "0"],
    ]


def test_an_array_and_its_component_are_chosen(page):
    assert not page["component"].is_displayed()
    Select(page["array"]).select_by_visible_text("place")
    place = arrays(0)["place"]
    assert_shows(page, value_of(page), np.linalg.norm(place, axis=-1))
    Select(page["component"]).select_by_visible_text("Y")
    assert_shows(page, value_of(page), place[..., 1])


def test_time_is_stepped_and_played(page, proxy):
    page["step"].send_keys(Keys.END)
    assert_shows(page, 0.3, arrays(STEPS - 1)["waves"])
    proxy.steps.clear()
    page["play"].click()
    wait_for(lambda: len({step["step"] for step in proxy.steps}) == STEPS)
    page["play"].click()
    assert list(dict.fromkeys(step["step"] for step in proxy.steps)) == ["0", "1", "2"]
    page.converge()
    assert_shows(page, 0.3, arrays(int(page.fragment().get("step", 0)))["waves"])


def test_the_histogram_of_a_time_step_follows_its_surface(page, proxy):
    """Or else the server would need memory for two."""

    def asked():
        return [path[-1] for path in proxy.paths if "histogram" in path and path[-1] != "0"]

    released = threading.Event()
    proxy.meddle = lambda reply: released.wait() and reply
    proxy.paths.clear()
    try:
        page["step"].send_keys(Keys.RIGHT, Keys.RIGHT)
    finally:
        released.set()
    assert wait_for(asked) == ["2"]


def test_a_plane_clips(page):
    def plane():
        page.converge()
        return numbers(page.fragment()["plane"])

    page["clip"].click()
    assert list(plane()) == [*CENTRE, 1, 0, 0]
    page["clip-z"].click()
    hands.slide(page, "clip-depth", 0.3)
    assert plane()[2] - CENTRE[2] == pytest.approx(0.4 * (CENTRE - ORIGIN)[2], abs=1)
    assert_shows(page, 0.3, plane=plane())
    assert page["plane-guide"].get_attribute("d").count("L") == 4
    page["clip-flip"].click()
    assert list(plane()[3:]) == [0, 0, -1]
    page["clip-view"].click()
    assert plane()[3:] == pytest.approx(Camera().axes[2], abs=1e-4)
    assert_shows(page, 0.3, plane=plane())
    page["clip"].click()
    assert_shows(page, 0.3)


def test_a_click_places_the_focus(page):
    full, point = page.stats()["triangles"], surface_under(page, GRIP)
    hands.click(page, GRIP)
    page.converge()
    assert "focus" not in page.fragment()
    page["focus"].click()
    page["radius"].send_keys(Keys.END)
    page.converge()
    hands.click(page, GRIP)
    hands.slide(page, "radius", 0.1)
    assert page.converge()["triangles"] < 0.9 * full
    assert numbers(page.fragment()["focus"]) == pytest.approx(point, rel=0, abs=0.02)
    assert surface_under(page, GRIP) == pytest.approx(point, rel=0, abs=0.01)
    ring = page["focus-ring"].rect
    middle = (ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2)
    assert middle == pytest.approx(GRIP, abs=3)
    page["focus"].click()
    assert_shows(page, 0.3)


def test_the_saved_png_is_the_complete_picture(page, proxy, tmp_path):
    page.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    proxy.meddle = lambda reply: (proxy.mend(), page["save"].click()) and reply
    page.run("location.hash = arguments[0]", f"value=-0.5&{Camera()}")
    (saved,) = wait_for(lambda: list(tmp_path.glob("*--0.5.png")))
    assert_shows(page, -0.5)
    assert np.array_equal(colours_of(saved.read_bytes()), colours_of(page.png()))


def test_a_copied_link_shows_the_same_picture(page):
    page.set_fragment(
        f"array=1&value=500&step=1&transfer=samples&plane={text_of(CENTRE)},0,1,1"
        f"&focus={text_of(CENTRE + 5)}&radius=2"
    )
    hands.drag(page, (400, 200), (437, 251))
    page.command(
        "Browser.grantPermissions", permissions=["clipboardReadWrite", "clipboardSanitizedWrite"]
    )
    page["link"].click()
    wait_for(lambda: "copied" in page["notice"].text)
    page.converge()
    picture = page.png()
    page.open(page.run("return navigator.clipboard.readText()"))
    page.converge()
    assert page.fragment()["array"] == MARKUP
    assert page.png() == picture


@pytest.mark.parametrize(
    ("fragment", "ignored"),
    [
        ("step=7&array=none&component=2&transfer=fax", "step, array, component, transfer"),
        ("plane=0,0,0,0,0,0&focus=1,2&radius=-1&%zz&<b>=1", "plane, focus, radius, %zz, <b>"),
        ("eye=1,2,3&at=1,2,3", "camera"),
        ("eye=1e300,0,0&up=0,NaN,1", "up, camera"),
    ],
)
def test_what_is_broken_in_an_address_is_named_and_the_rest_is_used(page, fragment, ignored):
    page.set_fragment(f"value=0.3&{fragment}")
    assert page.converge()["triangles"] > 0
    assert page["notice"].text.endswith(f"ignored: {ignored}")
    assert page.fragment() == {"value": "0.3", "array": "waves"}


def test_names_stay_text(page):
    assert page["name"].text == FILE_NAME
    assert page.driver.title.startswith(FILE_NAME)
    assert [option.text for option in Select(page["array"]).options] == list(arrays(0))
    assert page.run("return document.images.length") == 0


def test_the_status_gives_the_counts(page):
    stats = page.stats()
    assert page["state"].text == "Complete"
    assert page["progress"].get_attribute("aria-valuenow") == "100"
    assert page["triangles"].text == f"{stats['triangles'] / 1000:.3g} k triangles"
    number, unit = page["bytes"].text.split()
    shown = float(number) * {"kB": 1e3, "MB": 1e6}[unit]
    assert shown == pytest.approx(stats["total_bytes_received"], rel=0.01)


def test_the_tab_key_reaches_every_control_and_each_has_a_name(page):
    page.set_fragment(f"{VIEW}&array=2&plane={text_of(CENTRE)},1,0,0&focus={text_of(CENTRE)}")
    controls = page.run(
        "return [...document.querySelectorAll('#panel, nav')].flatMap("
        "(part) => [...part.querySelectorAll('button, input, select')])"
    )
    page["picture"].send_keys("")
    for control in controls:
        ActionChains(page.driver).send_keys(Keys.TAB).perform()
        assert page.driver.switch_to.active_element == control
        assert control.accessible_name


def test_the_page_fits_a_phone(page):
    page.resize(320, 568, mobile=True)
    wait_for(lambda: page.size() == (320, 568))
    page["help"].click()
    panel, status, toolbar, gestures = (
        page[name].rect for name in ("panel", "status", "toolbar", "gestures")
    )
    assert all(0 <= box["x"] <= 320 - box["width"] for box in (panel, status, toolbar, gestures))
    assert status["x"] + status["width"] <= toolbar["x"]
    assert panel["y"] > 0.6 * 568
    page["help"].send_keys(Keys.ESCAPE)
    assert not page["gestures"].is_displayed()
    page["fold"].click()
    assert page["panel"].rect["height"] < 70
    page["fold"].click()
    assert page["value"].is_displayed()
