"""The surfaces that are measured."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    volume: str
    isovalue: float
    previous: float  # what was shown before: far enough away to share no triangles

    def __str__(self) -> str:
        return f"{self.volume} at {self.isovalue}"


FIVE = (
    Case("ct2x", -400.5, 300.5),
    Case("ct2x", 300.5, -400.5),
    Case("mri", 90.5, 60.5),
    Case("turb", 1.0, 0.0),
    Case("syn", 0.5, -0.5),
)
# A CT, an MRI and a field of floats, for the suites that would take too long on all five.
THREE = FIVE[1:4]
SCALES = tuple(Case(volume, 300.5, -400.5) for volume in ("ct", "ct2x", "ct4x"))
NOISY = Case("ch2", 90.5, 40.5)
CASES = tuple(dict.fromkeys(FIVE + SCALES))


@dataclass(frozen=True)
class Selection:
    """The volumes that the user asked for, if any."""

    volumes: Sequence[str] | None

    def cases(self, usual: Sequence[Case] = FIVE) -> Iterator[Case]:
        """The usual cases, or else every case on the chosen volumes."""
        return self.among(CASES if self.volumes else usual)

    def among(self, cases: Sequence[Case]) -> Iterator[Case]:
        for case in cases:
            if not self.volumes or case.volume in self.volumes:
                print(f"== {case}", file=sys.stderr, flush=True)
                yield case
