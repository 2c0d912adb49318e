"""What an audit asks. A report stores it, since defaults may change."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field

from cothrom.errors import InputError
from cothrom.problem.problem import Problem
from cothrom.records import Record
from cothrom.scores.registry import compared_scores
from cothrom.scores.scorecard import Scorecard

MAX_MOVED = "2%"
MOVED, TOWNS = "moved_population", "town_cutoff"
_Names = Annotated[tuple[str, ...], Field(max_length=100)]
_DEFAULT_AXES = ("total_variance", "cut_edges")
_COUNTY_SCORES = ("off_county_units", "breaches", "crossings")


class Question(Record):
    core: Annotated[_Names, Field(min_length=1)]
    objectives: _Names
    """Those that the user or a study chose; empty to compare on `core`."""
    axes: Annotated[_Names, Field(min_length=2)]
    version: Literal[2] | None = None
    """None in a report of release 0.1.0, which counts the plan among its own rivals, takes no
    account of water, thresholds or disruption, and asks only whether the plan is dominated."""
    max_moved: Annotated[int, Field(ge=0)] | None = None
    """The most people that a witness may move, unless none is found that moves so few."""

    @classmethod
    def about(
        cls,
        card: Scorecard,
        problem: Problem,
        objectives: Sequence[str] = (),
        *,
        max_moved: int | str | None = None,
        version: int = 2,
    ) -> Self:
        """Leaves out the scores that are zero for this plan and for every possible rival."""
        idle = set(_COUNTY_SCORES if len(problem.region.counties) == 1 else ())
        if not card.scores["fragments"]:
            idle.add("fragments")
        core = [name for name in compared_scores(problem) if name not in idle]
        axes = tuple(objectives) or _DEFAULT_AXES
        if version == 1:
            return cls(core=tuple(core), objectives=tuple(objectives), axes=axes)
        if problem.baseline not in (None, card.plan):
            core.append(MOVED)
        return cls(
            core=tuple(core),
            objectives=tuple(objectives),
            axes=axes,
            version=2,
            max_moved=_people(MAX_MOVED if max_moved is None else max_moved, problem),
        )

    @property
    def chosen(self) -> tuple[str, ...]:
        """The scores to compare on first. Continuity counts whatever the objectives are."""
        continuity = [MOVED] if MOVED in self.core else []
        return (
            tuple(dict.fromkeys([*self.objectives, *continuity])) if self.objectives else self.core
        )


def _people(amount: int | str, problem: Problem) -> int:
    text, people = str(amount).strip(), problem.region.population
    if re.fullmatch(r"[0-9]{1,15}|[0-9]{1,3}(,[0-9]{3}){1,4}", text):
        return min(int(text.replace(",", "")), people)
    share = re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]{1,12})?|\.[0-9]{1,12}) ?%", text)
    if share and Decimal(share[1]) <= 100:
        return int(Decimal(share[1]) * people / 100)
    raise InputError(
        f"--max-moved {text} is not valid. Give a whole number of people, such as 50000, or a "
        "share of them up to 100%, such as 2%."
    )
