"""Puts the tables of a run into docs/performance.md, in place of those under the same headings.

usage: python3 Utilities/benchmarks/page.py OUTPUT_OF_THE_RUN
"""

import re
import sys
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "performance.md"
TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)


def sections(text: str) -> dict[str, str]:
    """Each section, with its heading, by that heading."""
    return {part.partition("\n")[0]: part for part in re.split(r"(?m)^(?=## )", text)}


def main() -> None:
    page = sections(PAGE.read_text())
    for heading, section in sections(Path(sys.argv[1]).read_text()).items():
        if not (tables := TABLE.findall(section)):
            continue
        prose = TABLE.split(page.get(heading, ""))
        if len(prose) != len(tables) + 1:
            sys.exit(f"{heading}: the run has {len(tables)} tables, and the page {len(prose) - 1}")
        page[heading] = "".join(a + b for a, b in zip(prose, [*tables, ""], strict=True))
    PAGE.write_text("".join(page.values()))


if __name__ == "__main__":
    main()
