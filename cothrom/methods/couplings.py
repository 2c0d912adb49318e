"""The couplings and seat lists of a study that uses the paper's samplers."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, product
from numbers import Real
from typing import Any

from pydantic import Field

from cothrom.errors import InputError
from cothrom.methods.goal import Amount
from cothrom.methods.options import MethodOptions
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.records import Record
from cothrom.scores.amounts import read_amounts
from cothrom.scores.registry import SCORES

_LARGEST_COUPLING = 2.5
_POINTS_AN_AXIS = {1: 26, 2: 6, 3: 3}
_MAX_SEAT_LISTS = 10_000
_MOST_STRICT_SEAT_LISTS = 10
_STRICT_COUNTY_COUPLING = 0.25
"""At 1, leaving its county costs an average division more than it can mend in variance."""
_PAPER_TERMS = {"total_variance": "P", "fragments": "C", "cut_edges": "D", "off_county_units": "B"}


class Couplings(Record):
    """The paper's J values, and those of any further scores."""

    p: Amount
    c: Amount
    d: Amount
    b: Amount
    extra: dict[str, Amount] = Field(default_factory=dict)

    def by_title(self) -> dict[str, float]:
        paper = {"P": self.p, "C": self.c, "D": self.d, "B": self.b}
        return paper | {SCORES[name].title: value for name, value in self.extra.items()}


def coupling_sets(
    problem: Problem, options: MethodOptions, objectives: tuple[str, ...]
) -> list[Couplings]:
    named = options.get("extra_couplings", {})
    for name in sorted(named.keys() & _PAPER_TERMS.keys()):
        raise InputError(f"The coupling of {name} is {_PAPER_TERMS[name]} in --couplings P,C,D,B.")
    extra = read_amounts(problem, named, "coupling")
    given: Any = options.get("couplings")
    if given is None and objectives:
        return list(_grid(objectives, extra))
    if given is None:
        county = _STRICT_COUNTY_COUPLING if options.get("contiguity") == "strict" else 1
        given = (1, 3, 1, county) if len(problem.region.counties) > 1 else (1, 2, 1, 0)
    rows = [given] if len(given) and isinstance(given[0], Real) else given
    return [_one_set(row, extra) for row in dict.fromkeys(map(tuple, rows))]


def _one_set(values: Sequence[float], extra: dict[str, float]) -> Couplings:
    if len(values) != 4:
        raise InputError(f"Couplings are four numbers, P,C,D,B: got {len(values)}.")
    return Couplings.checked("--couplings", **dict(zip("pcdb", values, strict=True)), extra=extra)


def _grid(objectives: tuple[str, ...], fixed: dict[str, float]) -> Iterator[Couplings]:
    """The paper's sweep: J_P is 1, J_C is half the sum of all, and the rest go from 0 to 2.5."""
    swept = [name for name in objectives if name != "total_variance" and name not in fixed]
    axes = list(dict.fromkeys(["cut_edges", *swept]))
    steps = _POINTS_AN_AXIS.get(len(axes), 2) - 1
    levels = [_LARGEST_COUPLING * step / steps for step in range(steps + 1)]
    for values in product(levels, repeat=len(axes)):
        others = dict(sorted((dict(zip(axes, values, strict=True)) | fixed).items()))
        contiguity = round(1 + math.fsum(others.values()), 9)
        d, b = others.pop("cut_edges"), others.pop("off_county_units", 0.0)
        yield _one_set((1, contiguity, d, b), others)


def seat_lists(
    problem: Problem, objectives: tuple[str, ...], start: Plan | None, *, is_strict: bool
) -> list[tuple[int, ...]]:
    rule = problem.seat_rule
    if start is not None:
        if not rule.allows(start.seats):
            raise InputError(
                f"{start.title} does not have {rule.description}, and the samplers cannot change "
                "seats. Give its seats as --seats, or use --method search."
            )
        return [start.seats]
    plan = problem.enacted
    enacted = tuple(sorted(plan.seats)) if plan is not None and rule.allows(plan.seats) else None
    if enacted and not objectives:
        return [enacted]
    lists = list(islice(rule.seat_lists(), _MAX_SEAT_LISTS + 1))
    if len(lists) > _MAX_SEAT_LISTS:
        raise InputError(
            f"There are over {_MAX_SEAT_LISTS:,} ways to have {rule.description}. "
            "Give --seats or --constituencies, or use --method search."
        )
    lists = [seats for seats in lists if len(seats) <= problem.region.units.height]
    if is_strict and len(lists) > _MOST_STRICT_SEAT_LISTS:
        # The whole State has 270. These three span them, from the fewest constituencies up.
        return list(dict.fromkeys([lists[0], enacted or lists[len(lists) // 2], lists[-1]]))
    return lists
