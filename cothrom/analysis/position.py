"""Where a plan stands among the plans that a search found.

Every choice of a plan depends on that plan's own scores and id alone. So the plans that a report
shows give the same position as all the plans found, and a reader needs only the former.
"""

from cothrom.analysis.changes import changes_from
from cothrom.analysis.constituencies import constituency_rows
from cothrom.analysis.counties import overlap_rows
from cothrom.analysis.findings import (
    FrontPoint,
    Improvement,
    PlanCounts,
    Position,
    ScoredPlan,
    Witness,
)
from cothrom.analysis.question import MOVED
from cothrom.analysis.rivals import Field, Found, Rival
from cothrom.model.dominance import dominates, non_dominated
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.scorecard import Scorecard, score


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


def locate(field: Field, problem: Problem, found: Found) -> Position:
    """The position, as yet without its explanation."""
    question, compared = field.question, field.question.chosen
    superior = [rival for rival in field.rivals if field.beats(rival, compared)]
    on_core = [rival for rival in field.rivals if field.beats(rival, question.core)]
    if on_core and not (
        any(rival in on_core for rival in superior) if question.version else superior
    ):
        compared, superior = question.core, on_core
    best = min(superior, key=lambda rival: _rank(rival, field), default=None)
    kept = len(field.rivals) if found.kept is None else found.kept
    return Position(
        compared=compared,
        core=question.core,
        axes=question.axes,
        dominated=best is not None,
        dominated_on_core=best in on_core,
        witness=best and _witness(found.plan(best.plan_id), best, field, problem),
        tally=PlanCounts(found=found.total, dropped=found.total - kept, kept=kept),
        front=_front(field),
        improvements=tuple(_improvement(name, superior, field) for name in field.sought(compared)),
        explanation=(),
    )


def _rank(rival: Rival, field: Field) -> tuple[float, ...]:
    """The most telling witness comes first. Old reports depend on this order."""
    plan, core, most = field.card.plan, field.question.core, field.question.max_moved
    pairs = [(field.own[name], rival.judged[name]) for name in field.sought(core)]
    return (
        not field.beats(rival, core),
        not rival.lawful,
        rival.total_seats != plan.total_seats,
        0 if most is None else max(rival.scores[MOVED] - most, 0),
        len(rival.seats) != len(plan.seats),
        sum(theirs > ours for ours, theirs in pairs),
        -sum(theirs < ours for ours, theirs in pairs),
        sum(theirs / ours for ours, theirs in pairs if ours),
    )


def _witness(plan: Plan, rival: Rival, field: Field, problem: Problem) -> Witness:
    card, its_card = field.card, score(plan, problem)
    scored = scored_plan(its_card)
    gaps = {
        name: rival.judged.get(name, value) - card.scores[name]
        for name, value in scored.scores.items()
    }
    return Witness(
        plan=scored,
        constituencies=constituency_rows(its_card, problem.region),
        better=tuple(name for name, gap in gaps.items() if gap < 0),
        equal=tuple(name for name, gap in gaps.items() if gap == 0),
        worse=tuple(name for name, gap in gaps.items() if gap > 0),
        overlaps=overlap_rows(its_card, problem),
        changes=changes_from(card.plan, plan, problem.region),
    )


def _front(field: Field) -> tuple[FrontPoint, ...]:
    rivals, axes = field.rivals, field.question.axes
    front = (rivals[index] for index in non_dominated([rival.scores for rival in rivals], axes))
    return tuple(
        FrontPoint(
            plan_id=rival.plan_id,
            total_seats=rival.total_seats,
            scores={name: rival.scores[name] for name in axes},
            dominates=dominates(rival.judged, field.own, axes),
            constituencies=len(rival.seats),
        )
        for rival in front
    )


def _improvement(name: str, superior: list[Rival], field: Field) -> Improvement:
    own = field.own[name]
    better = [rival for rival in superior if rival.judged[name] < own]
    rival = min(better, key=lambda rival: rival.judged[name], default=None)
    best = own if rival is None else rival.judged[name]
    return Improvement(
        score=name,
        value=own,
        best=best,
        gain=own - best,
        plan_id=rival and rival.plan_id,
        constituencies=rival and len(rival.seats),
    )
