"""Moving the camera. Each move is checked by the address, and some by the picture too."""

import threading

import numpy as np
import pytest
from conftest import GRIP, WINDOW
from selenium.webdriver import ActionChains, Keys
from support import hands
from support.page import wait_for
from support.pictures import Camera, assert_shows, depths_of, surface_under, unit

START = Camera()
RIGHT, UP, BACK = START.axes
MIDDLE = np.array(WINDOW) / 2


def camera_of(page):
    page.converge()
    return Camera.of(page.fragment())


def assert_near(actual, expected, tolerance=1e-3):
    np.testing.assert_allclose(actual, expected, 0, tolerance)


def point_under(place):
    """In the plane through the point that the camera starts looking at."""
    return START.eye + START.distance * START.ray(place, WINDOW)


@pytest.mark.parametrize("device", ["mouse", "finger"])
def test_a_drag_across_half_the_height_is_a_quarter_turn(page, device):
    if device == "mouse":
        hands.drag(page, GRIP, np.add(GRIP, [200, 0]))
    else:
        hands.touch(page, [GRIP], [np.add(GRIP, [200, 0])])
    camera = camera_of(page)
    assert_near(camera.axes, [BACK, UP, -RIGHT])
    assert_near([*camera.at, camera.distance], [*START.at, START.distance])


@pytest.mark.parametrize("how", [{"button": "middle"}, {"modifiers": hands.SHIFT}])
def test_the_picture_follows_a_pan(page, how):
    hands.drag(page, GRIP, np.add(GRIP, [60, -40]), **how)
    camera = camera_of(page)
    assert_near(camera.axes, START.axes)
    assert_near(camera.pixel_of(START.at, WINDOW), np.add(MIDDLE, [60, -40]), 0.1)


def test_the_wheel_zooms_about_the_pointer(page):
    hands.mouse(page, "Wheel", GRIP, deltaX=0, deltaY=-240)
    wait_for(lambda: camera_of(page).distance < 0.8 * START.distance)
    assert_near(camera_of(page).pixel_of(point_under(GRIP), WINDOW), GRIP, 0.1)


def test_the_right_button_zooms_and_control_rolls(page):
    hands.drag(page, GRIP, np.add(GRIP, [0, -100]), "right")
    assert camera_of(page).distance > 1.5 * START.distance
    hands.drag(page, np.add(MIDDLE, [90, 0]), np.add(MIDDLE, [0, -90]), modifiers=hands.CONTROL)
    assert_near(camera_of(page).axes, [-UP, RIGHT, BACK])


def test_the_picture_follows_two_fingers(page):
    starts, ends = [(380, 200), (460, 200)], [(370, 240), (530, 240)]
    hands.touch(page, starts, ends)
    camera = camera_of(page)
    assert_near(camera.distance, START.distance / 2, 0.01)
    assert_near([camera.pixel_of(point_under(start), WINDOW) for start in starts], ends, 0.1)


def test_a_double_click_centres_a_point_of_the_surface(page):
    point = surface_under(page, GRIP)
    hands.click(page, GRIP, count=2)
    assert_near(camera_of(page).at, point, 0.01)


def test_keys_move_the_camera(page):
    page.run("document.activeElement.blur()")
    ActionChains(page.driver).send_keys(Keys.UP * 9, "+").perform()
    camera = camera_of(page)
    assert_near([*camera.axes[2], camera.distance], [*-UP, START.distance / 1.25], 0.01)
    page["picture"].send_keys(Keys.DOWN * 9, "-", "[" * 9, Keys.SHIFT, Keys.RIGHT)
    camera = camera_of(page)
    assert_near([*camera.axes, unit(camera.at - START.at)], [-UP, RIGHT, BACK, UP], 0.01)


@pytest.mark.parametrize("by_key", [False, True])
def test_reset_shows_the_whole_volume(page, by_key):
    page["picture"].send_keys("++++", Keys.HOME if by_key else "")
    if not by_key:
        page["reset"].click()
    page.converge()
    assert page.fragment() == {"value": "0.3", "array": "waves"}
    rows, columns = np.nonzero(np.isfinite(depths_of(page)))
    width, height = page.size()
    assert 0 < columns.min() < columns.max() < width - 1
    assert 0.8 * height < np.ptp(rows) < height - 1


def test_the_camera_does_not_wait_for_the_server(page, proxy):
    released = threading.Event()
    proxy.meddle = lambda reply: released.wait() and reply
    try:
        for _ in range(2):
            before = page.png()
            page["picture"].send_keys(Keys.LEFT)
            wait_for(lambda: page.png() != before)  # noqa: B023
        assert not page.stats()["converged"]
    finally:
        released.set()
    assert_shows(page, 0.3, camera=camera_of(page))
