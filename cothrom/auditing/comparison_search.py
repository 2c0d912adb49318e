"""The comparison search of an audit that was given no study."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from cothrom import law
from cothrom.analysis.position import Question
from cothrom.bounds.arithmetic import refuse_impossible
from cothrom.errors import InputError, NoPlanError
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.progress import Progress, tracking
from cothrom.scores.scorecard import Scorecard
from cothrom.study.optimise import optimise, pareto
from cothrom.study.study import Study

# Shares of a default study's effort. Together they fit Ireland into three minutes on two cores.
_ALL_AT_ONCE, _EACH_ALONE, _FRONT = 0.5, 0.9, 0.2
_FRONT_REACH = 1.5
"""The front stops at this multiple of the plan's own scores."""
_STEPS = 1000


def search_for_rivals(
    card: Scorecard,
    problem: Problem,
    question: Question,
    *,
    effort: float,
    seed: int,
    threads: int,
    progress: Progress,
) -> list[Study]:
    """Tries to beat the plan on all scores at once, then on each, then draws a front around it."""
    problem = _seated_like(card.plan, problem)
    aims = _aims(card, problem, question)
    studies: list[Study] = []
    with tracking(progress, "Comparison search", _STEPS * len(aims)) as advance:
        for share, aim in aims:
            # Once a plan beats the audited one, it is the nearer start for the other aims.
            start = studies[0].best if studies and studies[0].succeeded else card.plan
            aim |= {"start": start, "effort": effort * share, "seed": seed, "threads": threads}
            draw = pareto if "objectives" in aim else optimise
            posed = _like_for_like(card, problem) if "weights" in aim else problem
            with suppress(NoPlanError):
                studies.append(draw(posed, progress=_Stage(advance), **aim))
    return studies


def _aims(
    card: Scorecard, problem: Problem, question: Question
) -> list[tuple[float, dict[str, Any]]]:
    """Each search's share of the effort, and its goal."""
    compared = question.objectives or question.core
    held = {name: card.scores[name] for name in compared if name != "fragments"}
    weights = {name: 1 / value for name, value in held.items() if value}
    if not _are_possible(problem, held):
        return [(_FRONT, {"objectives": question.axes})]
    # With the other scores held too, the front is one of real alternatives to the plan.
    near = {name: held[name] * _FRONT_REACH for name in question.axes if held[name]}
    others = {name: value for name, value in held.items() if name not in question.axes}
    front = (_FRONT, {"objectives": question.axes, "limits": others | near})
    if not weights:
        return [front]
    share = _EACH_ALONE / max(len(weights), 3)
    return [
        (_ALL_AT_ONCE, {"weights": weights, "limits": held}),
        *((share, {"minimise": name, "limits": held}) for name in weights),
        front,
    ]


class _Stage:
    """Turns one study's progress into steps of the whole search."""

    def __init__(self, advance: Callable[[int], None]) -> None:
        self._advance, self._steps = advance, 0

    def __call__(self, done: int, total: int) -> None:
        steps = _STEPS * done // max(total, 1)
        self._advance(steps - self._steps)
        self._steps = steps


def _seated_like(plan: Plan, problem: Problem) -> Problem:
    """The plan's own seat total, in lawful magnitudes where the map is Irish and they add up."""
    spec = problem.spec
    if spec.seats:
        return problem

    def seated(magnitudes: Sequence[int]) -> Problem:
        return problem.with_seats(
            total_seats=spec.total_seats or plan.total_seats,
            constituencies=spec.constituencies,
            magnitudes=spec.magnitudes or magnitudes,
        )

    if problem.dataset.covers_the_state or set(plan.seats) <= set(law.MAGNITUDES):
        with suppress(InputError):
            if (lawful := seated(law.MAGNITUDES)).seat_rule:
                return lawful
    return seated(sorted(set(plan.seats)))


def _like_for_like(card: Scorecard, problem: Problem) -> Problem:
    """A witness with as many constituencies as the plan is the hardest to argue with."""
    rule, plan = problem.seat_rule, card.plan
    if rule.seats or card.scores["fragments"] or not rule.allows(plan.seats):
        return problem
    return problem.with_seats(
        total_seats=rule.total_seats, constituencies=len(plan.seats), magnitudes=rule.magnitudes
    )


def _are_possible(problem: Problem, limits: dict[str, float]) -> bool:
    """A plan in pieces, or with other seats, can have scores that no rival could."""
    try:
        refuse_impossible(problem, limits)
    except InputError:
        return False
    return True
