"""A user's input, through the browser's own handling of devices. Places are in CSS pixels."""

import numpy as np
from selenium.webdriver import Keys

SHIFT, CONTROL = 8, 2


def mouse(page, kind, place, **more):
    x, y = map(float, place)
    page.command("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)


def click(page, place, count=1):
    for clicks in range(1, count + 1):
        for kind in "Pressed", "Released":
            mouse(page, kind, place, button="left", clickCount=clicks)


def drag(page, start, end, button="left", modifiers=0):
    held = {"button": button, "modifiers": modifiers}
    mouse(page, "Pressed", start, clickCount=1, **held)
    for place in np.linspace(start, end, 3)[1:]:
        mouse(page, "Moved", place, buttons={"left": 1, "right": 2, "middle": 4}[button], **held)
    mouse(page, "Released", end, clickCount=1, **held)


def touch(page, starts, ends):
    """Moves a finger from each start to its end."""
    path = np.linspace(starts, ends, 3)
    for kind, places in zip(("Start", "Move", "Move", "End"), (*path, []), strict=True):
        points = [{"id": i, "x": x, "y": y} for i, (x, y) in enumerate(places)]
        page.command("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=points)


def slide(page, name, share):
    """Drags a slider from its middle to that share of its width."""
    box = page.run(
        "arguments[0].scrollIntoView(); return arguments[0].getBoundingClientRect()", page[name]
    )
    y = box["y"] + box["height"] / 2
    drag(page, (box["x"] + box["width"] / 2, y), (box["x"] + share * box["width"], y))


def enter(page, name, text):
    page[name].send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.BACKSPACE, text, Keys.ENTER)
