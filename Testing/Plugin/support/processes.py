"""Other programs that tests start. None outlives the test run."""

import contextlib
import importlib.util
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parent.parent
SCRIPTS = TESTS / "scripts"
PATIENCE = 90  # seconds; only a hang should reach it
HAS_MPI = importlib.util.find_spec("vtkmodules.vtkParallelMPI") is not None
RANKS = 2 if HAS_MPI else 1  # for a test that is also of use on one

_NO_MPI = "ParaView is built without MPI"
needs_mpi = pytest.mark.skipif(not HAS_MPI, reason=_NO_MPI)

_DIES_WITH_US = ["setpriv", "--pdeathsig", "TERM"]


def environment(**extra):
    """Ours, without what would make a child think that it belongs to our MPI job."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("OMPI_", "PMIX_"))}
    return {
        **kept,
        "PYTHONPATH": str(TESTS),
        "PYTHONDONTWRITEBYTECODE": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_oob_tcp_if_include": "lo",
        "OMPI_MCA_mpi_yield_when_idle": "1",
        **extra,
    }


def launcher(ranks):
    if ranks == 1:
        return []
    if not HAS_MPI:
        pytest.skip(_NO_MPI)
    flags = ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
    if library := os.environ.get("ISOSIGHT_RANK_PRELOAD"):
        flags += ["-x", f"LD_PRELOAD={library}"]
    return ["mpiexec", *flags, "-n", str(ranks)]


def start_xvfb(*extra_options):
    """Return the name of a new display. It must stay until the very end, or Xlib exits for us."""
    reading, writing = os.pipe()
    options = ["-noreset", "-nolisten", "tcp", "-screen", "0", "1280x1400x24", *extra_options]
    subprocess.Popen(
        [*_DIES_WITH_US, "Xvfb", "-displayfd", str(writing), *options],
        pass_fds=[writing],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    os.close(writing)
    with os.fdopen(reading) as pipe:
        number = pipe.readline().strip()
    assert number, "Xvfb did not start"
    return f":{number}"


@contextlib.contextmanager
def running(command, stdin=subprocess.DEVNULL, **variables):
    process = subprocess.Popen(
        [*_DIES_WITH_US, *map(str, command)],
        env=environment(**variables),
        stdin=stdin,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            process.terminate()
            print(process.communicate(timeout=PATIENCE)[0])


def run(command, **variables):
    """Return what the command printed. It must succeed."""
    with running(command, **variables) as process:
        output = process.communicate(timeout=PATIENCE)[0]
    assert process.returncode == 0, output
    return output


@contextlib.contextmanager
def pvserver(ranks, *options, program="pvserver", **variables):
    """Yield the port of a new server, which stops listening once it has its client."""
    # Loading the plugin later makes the server send all of its definitions again, for seconds.
    variables.setdefault("PV_PLUGIN_PATH", str(Path(os.environ["ISOSIGHT_PLUGIN"]).parent))
    command = [program, "--dr", "-p", "0", "--hostname=localhost"]
    if not options and program != "pvdataserver":
        options = ["--force-offscreen-rendering"]
    with running([*launcher(ranks), *command, *options], **variables) as server:
        for line in server.stdout:
            if found := re.match(r"Accepting connection.*:(\d+)", line):
                yield int(found[1])
                return
        raise AssertionError("pvserver did not start")


@contextlib.contextmanager
def relay(server_port):
    """Yield a port that leads to the server, and a function that slows the link between them."""
    with running([sys.executable, SCRIPTS / "slow_link.py", server_port], subprocess.PIPE) as link:

        def set_link(bytes_per_second=math.inf, delay=0):
            print(bytes_per_second, delay, file=link.stdin, flush=True)
            assert link.stdout.readline()

        yield int(link.stdout.readline()), set_link
