"""In a browser"""

import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import servers, views, volumes
from ..cases import FIVE, Selection
from ..tables import Column, Table
from . import growth

CASE = FIVE[1]
MBITS, DELAY = 10, 0.02
TURN = 10
NO_SURFACE = 1e9
PATIENCE = 600
TRANSFERS = ("weights", "samples", "strips", "triangles")

# A view with too many triangles for a page ends coarse, and so does not converge.
AWAIT_END = """
const check = () => ['converged', 'failed'].includes(document.body.dataset.state) && arguments[0]();
new MutationObserver(check).observe(document.body, {attributes: true});
check();
"""


@dataclass(frozen=True)
class Cost:
    kilobytes: float  # on the socket, with HTTP's headers
    stats: dict[str, Any]

    def row(self) -> tuple[float | str, ...]:
        times = (self.stats["seconds_to_whole"], self.stats["seconds_to_converge"])
        detail = "full" if self.stats["converged"] else "coarse"
        return self.kilobytes, *times, self.stats["triangles"], detail


@dataclass(frozen=True)
class Visit:
    page: Any
    link: servers.Link
    bounds: Sequence[float]
    transfer: str

    def fragment(self, isovalue: float, turn: float = 0) -> str:
        centre, offset = views.standard_pose(self.bounds, turn)
        at, eye = (",".join(f"{x:.6g}" for x in point) for point in (centre, centre + offset))
        return f"value={isovalue:.10g}&at={at}&eye={eye}&up=0,0,1&transfer={self.transfer}"

    def show(self, isovalue: float, turn: float = 0) -> Cost:
        before = self.link.bytes_to_client()
        self.page.set_fragment(self.fragment(isovalue, turn))
        self.page.driver.execute_async_script(AWAIT_END)
        stats = self.page.stats()
        return Cost((self.link.bytes_to_client() - before) / 1e3, stats)


@contextmanager
def visit_to(volume: Path, transfer: str = "weights") -> Iterator[Visit]:
    """A new browser on a new server, with the page loaded and no surface yet."""
    sys.path.append(str(Path(__file__).parents[3] / "Testing" / "Web"))
    browser, page_of = (importlib.import_module(f"support.{name}") for name in ("browser", "page"))
    with servers.web(volume) as (link, address), browser.chromium() as driver:
        link.set(MBITS, DELAY)
        page = page_of.Page(driver, PATIENCE)
        page.resize(views.SIZE, views.SIZE)
        page.open(f"{address}#value={NO_SURFACE:.0f}&transfer={transfer}")
        page.converge()
        if page.size() != (views.SIZE, views.SIZE):
            raise RuntimeError(f"the picture has {page.size()} pixels")
        bounds = page.run("return fetch('volume').then((r) => r.json()).then((v) => v.bounds)")
        yield Visit(page, link, bounds, transfer)


def against_targets() -> Table:
    columns = [Column("Measured", ""), Column("Target", "")]
    table = Table(f"{CASE}, with Weights.", columns, "Figure")

    def add(name: str, measured: float, target: float | None, unit: str, style: str) -> None:
        table.add(name, f"{measured:{style}} {unit}", f"{target:,g} {unit}" if target else "")
        if target and measured > target:
            table.faults.append(f"web: {name} is {measured:{style}} {unit}, over {target}")

    with visit_to(volumes.path(CASE.volume)) as visit:
        add("The page", visit.link.bytes_to_client() / 1e3, 500, "kB", ",.0f")
        first = visit.show(CASE.isovalue)
        add("A first surface, previews included", first.kilobytes, 2000, "kB", ",.0f")
        add(f"A turn by {TURN}°", visit.show(CASE.isovalue, TURN).kilobytes, None, "kB", ",.0f")
        add("The turn back", visit.show(CASE.isovalue).kilobytes, 5, "kB", ".1f")
        add("A turn by 90°", visit.show(CASE.isovalue, 90).kilobytes, None, "kB", ",.0f")
        add("The turn back from 90°", visit.show(CASE.isovalue).kilobytes, 5, "kB", ".1f")
    with visit_to(volumes.path(CASE.volume)) as visit:
        visit.show(CASE.previous)
        jump = visit.show(CASE.isovalue)
        whole, converged = jump.stats["seconds_to_whole"], jump.stats["seconds_to_converge"]
        add(f"A new isovalue, after {CASE.previous}", jump.kilobytes, 2000, "kB", ",.0f")
        add("Until its surface is complete", whole, 1.5, "s", ".2f")
        add("Until it has converged", converged, None, "s", ".1f")
    if not (first.stats["converged"] and jump.stats["converged"]):
        table.faults.append(f"web: {CASE} has not converged")
    return table


def run(selection: Selection) -> Iterator[Table]:
    table = Table(
        "A first surface.",
        [
            Column("kB", ",.0f"),
            Column("Complete, s", ".2f"),
            Column("Final, s", ".1f"),
            Column("Triangles drawn", ","),
            Column("Detail", ""),
        ],
    )
    for case in selection.among([CASE]):
        yield against_targets()
        for transfer in TRANSFERS:
            with visit_to(volumes.path(case.volume), transfer) as visit:
                table.add(f"{case}, {transfer.title()}", *visit.show(case.isovalue).row())
    if not selection.volumes or "turb" in selection.volumes:
        with visit_to(growth.largest_store()) as visit:
            name = f"{growth.LARGEST}³ store at {growth.ISOVALUE}, Weights"
            table.add(name, *visit.show(growth.ISOVALUE).row())
    yield table
