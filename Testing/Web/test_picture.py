"""What the page draws."""

import numpy as np
import pytest
from selenium.webdriver.support.select import Select
from serving import serving
from support.page import wait_for
from support.pictures import Camera, assert_shows, colours_of, depths_of, text_of, unit
from support.series import CENTRE, ORIGIN, SPACING


@pytest.mark.parametrize("transfer", ["weights", "samples", "strips", "triangles"])
def test_each_transfer_gives_the_whole_surfaces_picture(page, proxy, transfer):
    Select(page["transfer"]).select_by_value(transfer)
    assert_shows(page, 0.3)
    assert proxy.steps[-1]["transfer"] == transfer
    # With another isovalue, and from within the volume.
    inside = Camera(eye=np.add(CENTRE, [-7, 3, 9]))
    page.set_fragment(f"value=0.35&transfer={transfer}&{inside}")
    assert_shows(page, 0.35, camera=inside)


def test_a_return_to_an_earlier_view_costs_only_ids(page):
    before = page.stats()
    page.set_fragment(f"value=0.3&{Camera(eye=np.add(CENTRE, [-52, -30, -20]))}")
    away = page.converge()
    page.set_fragment(f"value=0.3&{Camera()}")
    back = page.converge()
    assert 0 < back["bytes_received"] - away["bytes_received"] < 1000
    assert back["triangles"] > 0.9 * before["triangles"] > 0


@pytest.mark.parametrize(("size", "ratio"), [((301, 417), 1), ((250, 200), 1.5)])
def test_the_picture_follows_the_window(page, proxy, size, ratio):
    page.resize(*size, ratio)
    pixels = tuple(round(side * ratio) for side in size)
    wait_for(lambda: page.size() == pixels)
    assert_shows(page, 0.3)
    assert (int(proxy.steps[-1]["width"]), int(proxy.steps[-1]["height"])) == pixels


def light_kit(normals):
    """ParaView's defaults, for normals in the camera's axes."""
    total = 0
    for elevation, azimuth, colour in (
        (50, 10, 0.75 * np.array([1, 0.97232, 0.90222])),
        (-75, -10, 0.25 * np.array([0.90824, 0.93314, 1])),
        (0, 110, np.full(3, 0.75 / 3.5)),
        (0, -110, np.full(3, 0.75 / 3.5)),
        (0, 0, np.full(3, 0.25)),
    ):
        up, around = np.radians([elevation, azimuth])
        toward = [np.cos(up) * np.sin(around), np.sin(up), np.cos(up) * np.cos(around)]
        total = total + np.maximum(normals @ toward, 0)[:, None] * colour
    return 255 * np.minimum(total, 1)


def assert_lit_as_a_sphere(page, camera):
    """The camera looks at its centre."""
    page.converge()
    depths = depths_of(page)
    covered = np.isfinite(depths)
    assert covered.mean() > 0.1
    points = camera.eye - camera.at + camera.rays(page.size())[covered] * depths[covered, None]
    expected = light_kit(unit(points) @ camera.axes.T)
    assert np.abs(colours_of(page.png())[covered] - expected).max() < 4


@pytest.mark.parametrize("field", ["array=1&value=600", "array=2&value=8"])
def test_both_sides_are_lit_by_paraviews_light_kit(page, field):
    """One sphere holds the higher values, and the other the lower."""
    page.set_fragment(f"{field}&transfer=strips&{Camera()}")
    assert_lit_as_a_sphere(page, Camera())


def test_nothing_is_drawn_or_asked_while_nothing_changes(page, proxy):
    steps = len(proxy.steps)
    draws = page.driver.execute_async_script("""
        const gl = picture.getContext('webgl2');
        let draws = 0;
        gl.clear = (bits) => { ++draws; WebGL2RenderingContext.prototype.clear.call(gl, bits); };
        const after = (frames) => frames ? requestAnimationFrame(() => after(frames - 1)) :
            (delete gl.clear, arguments[0](draws));
        after(10);
    """)
    assert (draws, len(proxy.steps)) == (0, steps)


def test_a_mirrored_galaxy_in_centimetres_is_lit_alike(window, store):
    scale = 3e21 * np.array([-1, 1, 1])
    grid = [f"--spacing={text_of(scale * SPACING)}", "--origin=0,0,0"]
    camera = Camera(eye=scale * (Camera().eye - ORIGIN), at=scale * (CENTRE - ORIGIN))
    with serving(store.with_name("step0.vti"), *grid) as server:
        window.open(f"{server.address}#array=2&value=8&transfer=strips&{camera}")
        assert_lit_as_a_sphere(window, camera)
