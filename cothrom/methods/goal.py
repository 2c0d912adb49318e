"""What a study's runs aim at."""

from typing import Annotated

from pydantic import Field

from cothrom.records import Record

Amount = Annotated[float, Field(ge=0, le=1e15)]


class Block(Record):
    """Part of an outline: one constituency that spans counties, or all those within one county."""

    seats: int
    constituencies: int | None
    """None for any number."""
    people: dict[int, int]
    """By county, numbered as in the problem's region."""


class Goal(Record):
    """A front over `objectives`; failing those, the least weighted sum, or the least energy."""

    objectives: tuple[str, ...]
    weights: dict[str, Amount]
    limits: dict[str, Amount]
    beat: dict[str, Amount] | None
    """Scores that a result must dominate."""
    tie_breaks: tuple[str, ...] | None = None
    """The scores that decide, in turn, between runs that tie. Failing them, the first run wins."""
