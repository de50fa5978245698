"""Servers on this machine, reached through a link whose speed can be set."""

import math
import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from paraview import simple

from . import views

MPI = "mpiexec --allow-run-as-root --oversubscribe --bind-to none"
LOCAL_MPI = {"OMPI_MCA_btl": "self,vader", "OMPI_MCA_oob_tcp_if_include": "lo"}


class Link:
    def __init__(self, relay: "subprocess.Popen[str]") -> None:
        self._relay = relay
        self._setting = (math.inf, 0.0)
        self.port = self._answer()

    def _answer(self) -> int:
        assert self._relay.stdout
        return int(self._relay.stdout.readline())

    def bytes_to_client(self) -> int:
        print(*self._setting, file=self._relay.stdin, flush=True)
        return self._answer()

    def set(self, mbits: float = math.inf, delay: float = 0) -> None:
        self._setting = (mbits, delay)
        self.bytes_to_client()


def environment() -> dict[str, str]:
    """For a child, which must not think that it belongs to our own MPI job."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("OMPI_", "PMIX_"))}
    return {**kept, **LOCAL_MPI}


@contextmanager
def _running(command: list[str]) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(
        command,
        env=environment(),
        cwd=Path(__file__).parents[1],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


def _port_of(server: "subprocess.Popen[str]") -> str:
    for line in server.stdout or ():
        if found := re.match(r"Accepting connection.*:(\d+)", line):
            return found[1]
    raise RuntimeError("pvserver did not start")


@contextmanager
def _link_to(port: str) -> Iterator[Link]:
    with _running(["/usr/bin/python3", "-Bm", f"{__package__}.relay", port]) as relay:
        yield Link(relay)


@contextmanager
def web(volume: Path) -> Iterator[tuple[Link, str]]:
    """Yield the link to `isosight serve`, and the page's address through it."""
    with _running([os.environ["ISOSIGHT_TOOL"], "serve", str(volume)]) as server:
        assert server.stdout
        address = urlsplit(server.stdout.readline().strip())
        if not address.port:
            raise RuntimeError("isosight serve did not start")
        with _link_to(str(address.port)) as link:
            yield link, f"http://127.0.0.1:{link.port}{address.path}"


@contextmanager
def session(ranks: int = 1) -> Iterator[Link]:
    launcher = [*MPI.split(), "-n", str(ranks)] if ranks > 1 else []
    options = ["--dr", "--server-port=0", "--hostname=localhost", "--force-offscreen-rendering"]
    with (
        _running([*launcher, "pvserver", *options]) as server,
        _link_to(_port_of(server)) as link,
    ):
        simple.Connect("localhost", link.port)
        try:
            views.load_plugin()
            yield link
        finally:
            link.set()
            simple.Disconnect()
            simple.Connect()
            views.load_plugin()
