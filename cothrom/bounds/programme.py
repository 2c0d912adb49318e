"""An integer programme, and the two file formats that solvers read."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Literal

Terms = list[tuple[float, str]]
"""Coefficients, each with its variable."""
Sense = Literal["<=", "=", ">="]

_TERMS_A_LINE = 5


@dataclass
class Programme:
    """It minimises, over variables that are never negative."""

    notes: list[str] = field(default_factory=list)
    objective: Terms = field(default_factory=list)
    rows: list[tuple[str, Terms, Sense, float]] = field(default_factory=list)
    integers: dict[str, int] = field(default_factory=dict)
    """The variables that are whole numbers, each with its greatest value."""

    def whole(self, name: str, most: int = 1) -> str:
        self.integers[name] = most
        return name

    def require(self, name: str, terms: Terms, sense: Sense, value: float = 0) -> None:
        self.rows.append((name, terms, sense, value))

    def lp_lines(self) -> Iterator[str]:
        yield from self._comments("\\")
        yield "Minimize"
        yield f" floor: {_sum(self.objective)}"
        yield "Subject To"
        for name, terms, sense, value in self.rows:
            yield f" {name}: {_sum(terms)} {sense} {value!r}"
        yield "Bounds"
        yield from (f" 0 <= {name} <= {most}" for name, most in self.integers.items())
        yield "General"
        yield from (f" {name}" for name in self.integers)
        yield "End"

    def mps_lines(self) -> Iterator[str]:
        """In the free form."""
        yield from self._comments("*")
        yield from ("NAME bound", "ROWS", " N floor")
        for name, _, sense, _ in self.rows:
            yield f" {'LEG'[('<=', '=', '>=').index(sense)]} {name}"
        columns = defaultdict(list)
        for name, terms in [("floor", self.objective), *(row[:2] for row in self.rows)]:
            for coefficient, variable in terms:
                columns[variable].append(f" {variable} {name} {coefficient!r}")
        yield from ("COLUMNS", " first 'MARKER' 'INTORG'")
        for variable in self.integers:
            yield from columns.pop(variable, [f" {variable} floor 0"])
        yield " last 'MARKER' 'INTEND'"
        for entries in columns.values():
            yield from entries
        yield "RHS"
        yield from (f" rhs {name} {value!r}" for name, _, _, value in self.rows if value)
        yield "BOUNDS"
        yield from (f" UP most {name} {most}" for name, most in self.integers.items())
        yield "ENDATA"

    def _comments(self, mark: str) -> Iterator[str]:
        """A county's name can neither end a comment nor upset a reader that expects ASCII."""
        for note in self.notes:
            yield from (f"{mark} {line}" for line in wrap(ascii(note)[1:-1], 96))


def _sum(terms: Terms) -> str:
    texts = [f"{'-' if number < 0 else '+'} {abs(number)!r} {name}" for number, name in terms]
    lines = (texts[at : at + _TERMS_A_LINE] for at in range(0, len(texts), _TERMS_A_LINE))
    return "\n  ".join(map(" ".join, lines)) or "0 nothing"
