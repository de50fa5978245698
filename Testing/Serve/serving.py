"""`isosight serve` as a process, and a client of it without a browser."""

import gzip
import http.client
import json
import os
import re
import secrets
import signal
import subprocess
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode, urlsplit

TOOL = os.environ["ISOSIGHT_TOOL"]
PATIENCE = 60


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def step(self):
        return json.loads(self.headers["IsoSight-Step"])


class Server:
    def __init__(self, process, address):
        self.process, self.address, self.url = process, address, urlsplit(address)

    def connect(self):
        return http.client.HTTPConnection(self.url.hostname, self.url.port, timeout=PATIENCE)

    def ask(self, name, form=None, method=None, **headers):
        """A name that begins with a slash is the whole path."""
        path = name if name.startswith("/") else self.url.path + name
        body = urlencode(form) if isinstance(form, dict) else form
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        with closing(self.connect()) as connection:
            connection.request(method or ("GET" if form is None else "POST"), path, body, headers)
            response = connection.getresponse()
            content = response.read()
        if response.headers["Content-Encoding"] == "gzip":
            content = gzip.decompress(content)
        return Answer(response.status, response.headers, content)

    def json(self, name):
        answer = self.ask(name)
        assert answer.status == 200, answer.text
        return json.loads(answer.text)

    def histogram(self, step=0, array=0, component=-1):
        return self.json(f"histogram?array={array}&component={component}&step={step}")

    def view(self, **changes):
        """A new viewer's request: the whole volume in a parallel view along z."""
        bounds = self.json("volume")["bounds"]
        camera = [0.0] * 15 + [1.0]
        for axis in range(3):
            low, high = bounds[2 * axis : 2 * axis + 2]
            camera[5 * axis] = 1.8 / (high - low)
            camera[4 * axis + 3] = -0.9 * (high + low) / (high - low)
        return {
            "viewer": secrets.token_hex(16),
            "array": 0,
            "component": -1,
            "step": 0,
            "value": 100.5,
            "camera": ",".join(map(str, camera)),
            "width": 200,
            "height": 200,
            "transfer": "weights",
            "bytes": 1e7,
            **changes,
        }

    def settle(self, view, **headers):
        """The answers to all steps of that view."""
        answers = []
        while not answers or not answers[-1].step["settled"]:
            answers.append(self.ask("step", view, **headers))
            assert answers[-1].status == 200, answers[-1].text
        return answers

    def leave(self, view):
        assert self.ask("leave", {"viewer": view["viewer"]}).status == 204

    def mebibytes(self):
        """What it has allocated and touched."""
        status = Path(f"/proc/{self.process.pid}/status").read_text(errors="replace")
        return int(re.search(r"RssAnon:\s*(\d+)", status)[1]) / 1024

    def stop(self, how=signal.SIGINT):
        """Returns what it has written to standard error."""
        self.process.send_signal(how)
        rest, errors = self.process.communicate(timeout=PATIENCE)
        assert (self.process.returncode, rest) == (0, b"")
        return errors.decode()


@contextmanager
def serving(*arguments, **options):
    command = [TOOL, "serve", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, **options) as process:
        try:
            address = process.stdout.readline().decode().strip()
            assert address, process.stderr.read()
            server = Server(process, address)
            yield server
            assert process.returncode is not None or server.stop() == ""
        finally:
            process.kill()


def run_tool(*arguments, **options):
    command = [TOOL, *map(str, arguments)]
    return subprocess.run(
        command, check=False, capture_output=True, text=True, timeout=PATIENCE, **options
    )


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
