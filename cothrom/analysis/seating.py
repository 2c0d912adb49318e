"""The problem that an audit's searches and proofs are about."""

from collections.abc import Sequence
from contextlib import suppress

from cothrom import law
from cothrom.errors import InputError
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem


def seated_like(plan: Plan, problem: Problem) -> Problem:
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


def with_a_baseline(plan: Plan, problem: Problem) -> Problem:
    """Without a baseline, people count as moved from the audited plan itself."""
    if problem.baseline is not None:
        return problem
    spec = problem.spec.model_copy(update={"baseline": plan.to_record()})
    return Problem.from_spec(problem.dataset, spec)


def posed_like(plan: Plan, problem: Problem) -> Problem:
    return seated_like(plan, with_a_baseline(plan, problem))
