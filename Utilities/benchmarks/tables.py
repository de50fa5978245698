"""Markdown tables with a row for each case."""

from dataclasses import dataclass, field
from statistics import geometric_mean


@dataclass(frozen=True)
class Column:
    title: str
    style: str  # a format specification, such as ".2f"
    mean: bool = False  # whether the last row shows its geometric mean


@dataclass
class Table:
    caption: str
    columns: list[Column]
    rows_are: str = "Case"
    rows: dict[str, tuple[float | str, ...]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)  # wrong results, which fail the run

    def add(self, case: object, *values: float | str) -> None:
        self.rows[str(case)] = values

    def markdown(self) -> str:
        lines = [[self.rows_are, *(column.title for column in self.columns)]]
        lines.append(["---", *("---:" for _ in self.columns)])
        for case, values in self.rows.items():
            cells = zip(values, self.columns, strict=True)
            lines.append([case, *(format(value, column.style) for value, column in cells)])
        if len(self.rows) > 1 and any(column.mean for column in self.columns):
            lines.append(["**Geometric mean**", *map(self._mean, range(len(self.columns)))])
        return "\n".join([self.caption, "", *(f"| {' | '.join(line)} |" for line in lines)])

    def _mean(self, index: int) -> str:
        column = self.columns[index]
        if not column.mean:
            return ""
        values = [float(row[index]) for row in self.rows.values()]
        return f"**{geometric_mean(values) if all(values) else 0:{column.style}}**"
