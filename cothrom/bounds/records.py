"""Bounds as studies and reports store them."""

import math
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from cothrom.bounds.arithmetic import floor_in_words
from cothrom.errors import listing
from cothrom.records import Record
from cothrom.scores.registry import PERCENTAGE, SCORES

PROOF_VERSION = 1
"""A proof is a calculation that is repeated step for step. Whatever changes the steps or the result
needs a new version, and every older one must still run."""

Steps = Annotated[int, Field(ge=0, le=1 << 62)]
Argument = Literal["outlines", "moves", "arithmetic"]

_ARGUMENTS: dict[Argument, str] = {
    "outlines": "Proved by ruling out every way to share the counties' people between "
    "constituencies.",
    "moves": "Proved from the people that the baseline's constituencies must lose or gain.",
    "arithmetic": "This floor is weak: it comes from arithmetic alone.",
}


class Proof(Record):
    version: int
    argument: Argument
    budget: Steps
    steps: Steps
    finished: bool
    """False if the budget ran out, or the problem was too large. The floor holds all the same."""
    avoids_water: bool
    """Whether it covers only plans with `water_fragments` = 0."""


class Bound(Record):
    """No contiguous plan of the problem that keeps `limits` has less of `score` than `value`."""

    score: str
    value: float | None
    """None if no plan keeps the limits."""
    limits: dict[str, float]
    ignored: dict[str, float]
    """Limits that the proof does not use. The bound holds with them and without."""
    proof: Proof

    @property
    def weak(self) -> bool:
        return self.proof.argument == "arithmetic"

    @property
    def shown(self) -> str:
        """The value in words, rounded down."""
        return "no plan" if self.value is None else floor_in_words(self.score, self.value)

    def gap(self, found: float) -> float:
        """0 means that a plan with this much of the score is proved the least."""
        return found - (self.value or 0)

    @property
    def scope(self) -> str:
        """The plans that it covers, as words to follow "plan"."""
        terms = [f"{name} at most {_limit(name, limit)}" for name, limit in self.limits.items()]
        if self.proof.avoids_water:
            terms.append("no constituency joined only by water")
        return f" with {' and '.join(terms)}" if terms else ""

    @property
    def claim(self) -> str:
        if self.value is None:
            return f"There is no contiguous plan{self.scope}."
        return f"Every contiguous plan{self.scope} has {self.score} of at least {self.shown}."

    @property
    def summary(self) -> str:
        lines = [self.claim]
        if self.value is not None or not self.weak:
            lines.append(_ARGUMENTS[self.proof.argument])
        if not self.proof.finished:
            lines.append("The proof was cut short, so a higher floor may hold.")
        if self.ignored:
            limits = "limits" if len(self.ignored) > 1 else "limit"
            lines.append(f"Ignored: the {limits} on {listing(self.ignored, 99)}.")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, object]:
        fields = self.model_dump(mode="json")
        named = {"score": self.score, "bound": fields.pop("value"), "weak": self.weak}
        return named | fields | {"summary": self.summary}

    def __str__(self) -> str:
        return self.summary


class Staircase(Record):
    """The least `max_variance` that each number of crossings allows."""

    variances: tuple[float | None, ...]
    """Entry k is a floor for plans with at most k crossings; None if there is no such plan."""
    beyond: float
    """The floor that arithmetic gives for any number of crossings."""
    down_to: Annotated[float, Field(ge=0)]
    """Only floors above this are listed."""
    proof: Proof

    def least_variance(self, crossings: int) -> float | None:
        return self.variances[crossings] if crossings < len(self.variances) else self.beyond

    def fewest_crossings(self, max_variance: float) -> int:
        return sum(floor is None or floor > max_variance for floor in self.variances)


def _limit(name: str, limit: float) -> str:
    """In full, or rounded down: a claim for a looser limit than was proved would be too much."""
    if SCORES[name].pattern != PERCENTAGE:
        return f"{int(limit):,}"
    percent = Decimal(math.floor(Decimal(repr(limit)) * 10**8)) / 10**6
    return f"{percent.normalize():f}%"
