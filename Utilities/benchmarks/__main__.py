"""Run the named benchmarks, and print their tables."""

import argparse
import importlib
import pkgutil
import sys

from . import machine, suites, views
from .cases import CASES, Selection


def main() -> None:
    names = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    parser = argparse.ArgumentParser(prog="Utilities/benchmark")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    parser.add_argument("--volumes", type=lambda text: text.split(","), metavar="VOLUME,...")
    arguments = parser.parse_intermixed_args()
    volumes = list(dict.fromkeys(case.volume for case in CASES))
    for given, known in (arguments.names, names), (arguments.volumes or [], volumes):
        for name in given:
            if name not in known:
                parser.error(f"{name!r} is not one of {', '.join(known)}")

    views.load_plugin()
    print(machine.describe(), end="\n\n", flush=True)
    faults = []
    for name in arguments.names or names:
        suite = importlib.import_module(f"{suites.__name__}.{name}")
        print(f"## {name}\n\n{suite.__doc__}\n", flush=True)
        for table in suite.run(Selection(arguments.volumes)):
            print(table.markdown(), end="\n\n", flush=True)
            faults += table.faults
    if faults:
        sys.exit("\n".join(faults))


main()
