"""Refuses an include that goes up Core's floors. docs/architecture.md explains them.

usage: floors.py [CORE_FOLDER]
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the ground up. A file may include from its own folder, and from those that come before it.
FLOORS = (
    ("platform", "runtime", "simd", "codec", "geometry"),
    ("volume", "index"),
    ("extract", "device", "detail", "simplify", "store", "import"),
    ("scene",),
    ("visibility", "culling", "casting"),
    ("mesh", "engine"),
    ("wire", "policy", "series", "serve", "export"),
)
FOLDERS = [folder for floor in FLOORS for folder in floor]

# A public header belongs to the folder of its name, unless it is listed here.
PUBLIC_HEADERS = {
    "camera": "geometry",
    "blocks": "volume",
    "curvilinear": "volume",
    "histogram": "volume",
    "part": "index",
    "store_writer": "store",
    "sieve": "culling",
    "image": "casting",
    "slider": "mesh",
    "occlusion": "engine",
    "pixels": "engine",
    "rays": "engine",
    "team": "engine",
    "frame_policy": "policy",
    "link_policy": "policy",
    "memory_policy": "policy",
    "http": "serve",
}

# Released programs get the engine's declarations through these headers.
RELEASED_INCLUDES = {
    ("include/isosight/store.h", "isosight/engine.h"),
    ("include/isosight/sieve.h", "isosight/engine.h"),
}

# Everything else reaches these folders through an interface of a lower floor, or a public header.
ONLY_PUBLIC = {"store", "import"}
OPERATING_SYSTEM = re.compile(
    r"(arpa/.*|dirent|dlfcn|fcntl|x?locale|malloc|pthread|sched|signal|time|unistd|sys/.*)\.h"
)
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def folder_of(path: str) -> str:
    """The folder that a file or an include belongs to, given relative to Core."""
    first, *rest = path.removeprefix("include/").split("/")
    if first != "isosight":
        return first
    name = rest[0].removesuffix(".h")
    return PUBLIC_HEADERS.get(name, name)


def objection(core: Path, file: str, header: str) -> str | None:
    """What is wrong with the file including the header, if anything."""
    own = folder_of(file)
    if OPERATING_SYSTEM.fullmatch(header):
        return None if own == "platform" else "only platform may call the operating system"
    is_public = header.startswith("isosight/")
    if not is_public and not (core / header).exists():
        is_relative = (core / file).parent.joinpath(header).exists()
        return "name it from Core's root" if is_relative else None
    other = folder_of(header)
    if other not in FOLDERS:
        return f"{other} is on no floor"
    if other == own or (file, header) in RELEASED_INCLUDES:
        return None
    if FOLDERS.index(other) > FOLDERS.index(own):
        return f"{other} is above {own}"
    if not is_public and (other in ONLY_PUBLIC or header.endswith("state.h")):
        return f"it is private to {other}"
    return None


def findings(core: Path) -> Iterator[str]:
    for path in sorted(core.rglob("*.[ch]")):
        file = path.relative_to(core).as_posix()
        if folder_of(file) not in FOLDERS:
            yield f"{path}: {folder_of(file)} is on no floor"
            continue
        for number, line in enumerate(path.read_text().splitlines(), 1):
            include = INCLUDE.match(line)
            if include and (reason := objection(core, file, include[1])):
                yield f"{path}:{number}: includes {include[1]}, but {reason}"


def main() -> int:
    found = list(findings(Path(sys.argv[1] if len(sys.argv) > 1 else "Core")))
    for finding in found:
        print(finding)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
