"""Run the named suites, and print their tables."""

import argparse
import importlib
import sys
import time
import traceback

from . import machine, suites, views
from .cases import CASES, Selection


def run_suite(name: str, selection: Selection) -> list[str]:
    """Print its tables, and return its faults. A suite that fails does not stop the others."""
    suite = importlib.import_module(f"{suites.__name__}.{name}")
    print(f"## {suite.__doc__}: `{name}`", end="\n\n", flush=True)
    start, faults = time.perf_counter(), []
    try:
        for table in suite.run(selection):
            if table.rows:
                print(table.markdown(), end="\n\n", flush=True)
            faults += table.faults
    except Exception:
        traceback.print_exc()
        faults.append(f"{name} did not finish")
    print(f"== {name} took {time.perf_counter() - start:.0f} s", file=sys.stderr, flush=True)
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(prog="Utilities/benchmark")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(suites.NAMES))
    parser.add_argument("--volumes", type=lambda text: text.split(","), metavar="VOLUME,...")
    arguments = parser.parse_intermixed_args()
    volumes = list(dict.fromkeys(case.volume for case in CASES))
    for given, known in (arguments.names, suites.NAMES), (arguments.volumes or [], volumes):
        for name in given:
            if name not in known:
                parser.error(f"{name!r} is not one of {', '.join(known)}")

    views.load_plugin()
    print("## The machine", machine.describe(), sep="\n\n", end="\n\n", flush=True)
    faults = []
    for name in arguments.names or suites.NAMES:
        faults += run_suite(name, Selection(arguments.volumes))
    if faults:
        sys.exit("\n".join(faults))


main()
