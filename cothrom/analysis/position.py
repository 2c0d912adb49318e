"""Where a plan stands among the plans that a search found.

Every choice of a plan depends on that plan's own scores and id alone. So the plans that a report
shows give the same position as all the plans found, and a reader needs only the former.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field

from cothrom.analysis.constituencies import constituency_rows
from cothrom.analysis.findings import (
    FrontPoint,
    Improvement,
    PlanCounts,
    Position,
    ScoredPlan,
    Scores,
    Witness,
)
from cothrom.model.dominance import dominates, non_dominated
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.problem.spec import ProblemSpec
from cothrom.records import Record
from cothrom.scores.checks import legal_checks
from cothrom.scores.registry import SCORES, compared_scores
from cothrom.scores.scorecard import Scorecard, score
from cothrom.scores.tally import Tally

_Names = Annotated[tuple[str, ...], Field(max_length=100)]
_DEFAULT_AXES = ("total_variance", "cut_edges")
_COUNTY_SCORES = ("off_county_units", "breaches", "crossings")


class Question(Record):
    """The scores of a comparison. A report stores them, since defaults may change."""

    core: Annotated[_Names, Field(min_length=1)]
    objectives: _Names
    """Those that the user or a study chose; empty to compare on `core`."""
    axes: Annotated[_Names, Field(min_length=2)]

    @classmethod
    def about(cls, card: Scorecard, problem: Problem, objectives: Sequence[str] = ()) -> Self:
        """Leaves out the scores that are zero for this plan and for every possible rival."""
        idle = set(_COUNTY_SCORES if len(problem.region.counties) == 1 else ())
        if not card.scores["fragments"]:
            idle.add("fragments")
        core = tuple(name for name in compared_scores(problem) if name not in idle)
        return cls(core=core, objectives=tuple(objectives), axes=tuple(objectives) or _DEFAULT_AXES)


@dataclass(frozen=True)
class Found:
    """Plans on the problem's region. A large study's are read one at a time."""

    ids: Collection[str]
    plan: Callable[[str], Plan]
    total: int
    """How many distinct plans the runs ended with, counting those with fragments."""
    kept: int | None = None
    """How many of those can be compared, if `ids` has only some of them."""
    specs: Sequence[ProblemSpec] = ()
    """The problems under which they were searched for."""


@dataclass(frozen=True)
class _Rival:
    plan_id: str
    total_seats: int
    constituencies: int
    lawful: bool
    scores: Scores


def scored_plan(card: Scorecard) -> ScoredPlan:
    return ScoredPlan(
        plan_id=card.plan.id,
        title=card.plan.title,
        constituencies=len(card.plan.names),
        total_seats=card.plan.total_seats,
        lawful=card.lawful,
        scores={name: value for name, value in card.scores.items() if value is not None},
        notes=card.notes,
    )


def locate(card: Scorecard, problem: Problem, question: Question, found: Found) -> Position:
    """The position, as yet without its explanation."""
    own, rivals = card.scores, _rivals(card, problem, question, found)
    compared = question.objectives or question.core
    superior = [rival for rival in rivals if dominates(rival.scores, own, compared)]
    on_core = [rival for rival in rivals if dominates(rival.scores, own, question.core)]
    if on_core and not superior:
        compared, superior = question.core, on_core
    best = min(superior, key=lambda rival: _rank(rival, card, question.core), default=None)
    kept = len(rivals) if found.kept is None else found.kept
    return Position(
        compared=compared,
        core=question.core,
        axes=question.axes,
        dominated=best is not None,
        dominated_on_core=best in on_core,
        witness=best and _witness(found.plan(best.plan_id), card, problem),
        tally=PlanCounts(found=found.total, dropped=found.total - kept, kept=kept),
        front=_front(rivals, own, question.axes),
        improvements=tuple(_improvement(name, rivals, own, compared) for name in compared),
        explanation=(),
    )


def _rivals(card: Scorecard, problem: Problem, question: Question, found: Found) -> list[_Rival]:
    """In order of id: the contiguous plans that pass every check that the audited plan passes."""
    excused = {check.name for check in card.checks if not check.passed} - {"contiguous"}
    names = {*question.core, *question.objectives, *question.axes}
    rivals = []
    for plan_id in sorted(found.ids):
        plan = found.plan(plan_id)
        tally = Tally(problem, plan.labels, plan.seats)
        failed = {check.name for check in legal_checks(plan, tally) if not check.passed}
        if failed <= excused:
            scores = {name: SCORES[name].measure(tally) for name in names}
            rivals.append(_Rival(plan_id, plan.total_seats, len(plan.seats), not failed, scores))
    return rivals


def _rank(rival: _Rival, card: Scorecard, core: Sequence[str]) -> tuple[float, ...]:
    """The most telling witness comes first. Old reports depend on this order."""
    pairs = [(card.scores[name], rival.scores[name]) for name in core]
    return (
        not dominates(rival.scores, card.scores, core),
        not rival.lawful,
        rival.total_seats != card.plan.total_seats,
        rival.constituencies != len(card.plan.seats),
        sum(theirs > ours for ours, theirs in pairs),
        -sum(theirs < ours for ours, theirs in pairs),
        sum(theirs / ours for ours, theirs in pairs if ours),
    )


def _witness(plan: Plan, card: Scorecard, problem: Problem) -> Witness:
    its_card = score(plan, problem)
    scored = scored_plan(its_card)
    gaps = {name: value - card.scores[name] for name, value in scored.scores.items()}
    return Witness(
        plan=scored,
        constituencies=constituency_rows(its_card, problem.region),
        better=tuple(name for name, gap in gaps.items() if gap < 0),
        equal=tuple(name for name, gap in gaps.items() if gap == 0),
        worse=tuple(name for name, gap in gaps.items() if gap > 0),
    )


def _front(rivals: list[_Rival], own: Scores, axes: Sequence[str]) -> tuple[FrontPoint, ...]:
    front = (rivals[index] for index in non_dominated([rival.scores for rival in rivals], axes))
    return tuple(
        FrontPoint(
            plan_id=rival.plan_id,
            total_seats=rival.total_seats,
            scores={name: rival.scores[name] for name in axes},
            dominates=dominates(rival.scores, own, axes),
        )
        for rival in front
    )


def _improvement(
    name: str, rivals: list[_Rival], own: Scores, compared: Sequence[str]
) -> Improvement:
    better = (
        (rival.scores[name], rival.plan_id)
        for rival in rivals
        if rival.scores[name] < own[name] and dominates(rival.scores, own, compared)
    )
    best, plan_id = min(better, default=(own[name], None))
    return Improvement(
        score=name, value=own[name], best=best, gain=own[name] - best, plan_id=plan_id
    )


def plans_shown(position: Position) -> list[str]:
    """The ids of the plans that a report draws on, the witness first."""
    ids = [row.plan_id for row in position.improvements if row.plan_id is not None]
    ids += [point.plan_id for point in position.front]
    if position.witness is not None:
        ids.insert(0, position.witness.plan.plan_id)
    return list(dict.fromkeys(ids))
