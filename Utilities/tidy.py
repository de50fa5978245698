"""Runs clang-tidy on the C and C++ files that are named on its input, with a NUL after each.

usage: tidy.py BUILD_DIRECTORY JOBS

clang-tidy walks every header that a file includes, which for VTK's takes a quarter of a minute. So
the C++ files of a target are read as one. They are joined rather than included, since the analyzer
and some checks look only at the main file.
"""

import json
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

# A macro makes readability-duplicate-include forget the includes so far.
BETWEEN_FILES = "#undef ISOSIGHT_NEXT_FILE\n"


class Unit(NamedTuple):
    """What one run of clang-tidy reads."""

    path: Path
    places: list[str]  # "file:line" for each line of a joined file


def join(files: list[Path], path: Path) -> Unit:
    texts = {file: file.read_text() + BETWEEN_FILES for file in files}
    path.write_text("".join(texts.values()))
    return Unit(
        path, [f"{f}:{n + 1}" for f, text in texts.items() for n in range(text.count("\n"))]
    )


def command_like(entry: dict[str, str], file: Path, more: list[str]) -> dict[str, object]:
    arguments = [*shlex.split(entry["command"].split(" -o ")[0]), *more, str(file)]
    return {"directory": entry["directory"], "file": str(file), "arguments": arguments}


def plan(files: list[Path], build: Path, folder: Path) -> list[Unit]:
    """Also writes their compile commands, one for each: a kernel is compiled three times."""
    known = json.loads((build / "compile_commands.json").read_text())
    entries = {Path(entry["file"]).resolve(): entry for entry in reversed(known)}
    units, commands = [], []
    targets: dict[str, list[Path]] = defaultdict(list)
    for file in files:
        entry = entries.get(file)
        if entry and file.suffix == ".cxx":
            targets[entry["command"].split(" -o ")[-1].split(".dir/")[0]].append(file)
        elif file.suffix == ".cxx":
            # An alternative that this build leaves out is read as the files beside it are.
            entry = next(entries[other] for other in entries if other.parent == file.parent)
            units.append(Unit(file, []))
            commands.append(command_like(entry, file, []))
        else:
            units.append(Unit(Path(entry["file"]) if entry else file, []))
            commands += [entry] if entry else []
    for target, members in targets.items():
        unit = join(members, folder / f"{Path(target).name}.cxx")
        folders = [f"-iquote{parent}" for parent in sorted({file.parent for file in members})]
        units.append(unit)
        commands.append(command_like(entries[members[0]], unit.path, folders))
    (folder / "compile_commands.json").write_text(json.dumps(commands))
    # The slowest go first, so that the cores finish together.
    return sorted(units, key=lambda unit: (not unit.places, -unit.path.stat().st_size))


def is_clean(unit: Unit, folder: Path) -> bool:
    command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", f"-p={folder}", str(unit.path)]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    said = re.sub(r"(?m)^\d+ warnings? generated\.\n", "", done.stdout)
    if unit.places:
        place = re.escape(str(unit.path)) + r":(\d+)"
        said = re.sub(place, lambda found: unit.places[int(found[1]) - 1], said)
    print(said, end="", flush=True)
    return done.returncode == 0


def main() -> None:
    build, jobs = Path(sys.argv[1]).resolve(), int(sys.argv[2])
    folder = build / "tidy"
    folder.mkdir(exist_ok=True)
    files = [Path(name).resolve() for name in sys.stdin.read().split("\0") if name]
    with ThreadPoolExecutor(jobs) as pool:
        clean = list(pool.map(lambda unit: is_clean(unit, folder), plan(files, build, folder)))
    sys.exit(not all(clean))


if __name__ == "__main__":
    main()
