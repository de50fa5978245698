"""The page in a browser's current window, as a user or a script finds it."""

import base64
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

AWAIT_STATE = """
const [state, done] = arguments;
const check = () => document.body.dataset.state === state && (watch.disconnect(), done());
const watch = new MutationObserver(check);
watch.observe(document.body, {attributes: true});
check();
"""

SET_FRAGMENT = """
const [fragment, done] = arguments;
if (location.hash === '#' + fragment) return done();
addEventListener('hashchange', () => done(), {once: true});
location.hash = fragment;
"""

READ_DEPTHS = """
const reader = new FileReader();
reader.onload = () => arguments[0](reader.result);
reader.readAsDataURL(new Blob([isosight.depths()]));
"""


def wait_for(condition: Callable[[], Any], seconds: float = 60) -> Any:
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{condition} stayed {value!r}")
        time.sleep(0.03)
    return value


class Page:
    def __init__(self, driver: webdriver.Chrome, seconds: float = 60) -> None:
        self.driver = driver
        driver.set_script_timeout(seconds)

    def __getitem__(self, name: str) -> WebElement:
        return self.driver.find_element(By.ID, name)

    def run(self, script: str, *arguments: Any) -> Any:
        return self.driver.execute_script(script, *arguments)

    def command(self, name: str, **parameters: Any) -> Any:
        """Of the DevTools protocol."""
        return self.driver.execute_cdp_cmd(name, parameters)

    def resize(self, width: int, height: int, ratio: float = 1, *, mobile: bool = False) -> None:
        self.command(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=ratio,
            mobile=mobile,
        )

    def open(self, address: str) -> None:
        """Loads the page anew, even if only the fragment differs."""
        if urlsplit(self.driver.current_url)[:3] == urlsplit(address)[:3]:
            self.driver.get("about:blank")
        self.driver.get(address)

    def set_fragment(self, fragment: str) -> None:
        """Returns once the page has taken note."""
        self.driver.execute_async_script(SET_FRAGMENT, fragment)

    def await_state(self, state: str) -> None:
        self.driver.execute_async_script(AWAIT_STATE, state)

    def converge(self) -> dict[str, Any]:
        self.await_state("converged")
        return self.stats()

    def stats(self) -> dict[str, Any]:
        return dict(self.run("return isosight.stats()"))

    def fragment(self) -> dict[str, str]:
        return dict(parse_qsl(self.run("return location.hash")[1:]))

    def size(self) -> tuple[int, int]:
        """Of the picture, in its own pixels."""
        width, height = self.run("return [picture.width, picture.height]")
        return width, height

    def png(self) -> bytes:
        return _bytes_of(self.run("return document.querySelector('canvas').toDataURL()"))

    def depths(self) -> bytes:
        """As floats."""
        return _bytes_of(self.driver.execute_async_script(READ_DEPTHS))


def _bytes_of(data_url: str) -> bytes:
    return base64.b64decode(data_url.partition(",")[2])
