"""Turns what a user asks for into a goal."""

import math
from collections.abc import Sequence

from cothrom.errors import InputError, listing
from cothrom.methods.goal import Goal
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.registry import compared_scores, measure_all, require_scores
from cothrom.scores.tally import Tally


def read_objectives(problem: Problem, objectives: str | Sequence[str] | None) -> tuple[str, ...]:
    if objectives is None:
        several_counties = len(problem.region.counties) > 1
        return ("total_variance", "cut_edges", "off_county_units")[: 2 + several_counties]
    names = objectives.split(",") if isinstance(objectives, str) else objectives
    names = tuple(dict.fromkeys(name.strip() for name in names))
    require_scores(problem, names)
    if len(names) < 2 or "fragments" in names:
        raise InputError(
            f"A front needs two or more different scores, other than fragments: got "
            f"{listing(names) or 'none'}. For one score, use optimise with --minimise."
        )
    return names


def _headline_scores(problem: Problem, plan: Plan) -> dict[str, float]:
    scores = measure_all(Tally(problem, plan.labels, plan.seats))
    return {name: scores[name] for name in compared_scores(problem)}


def balanced_weights(problem: Problem) -> dict[str, float]:
    """The default mix, in points of one constituency's variance (see `docs/studies.md`)."""
    counts = problem.seat_rule.counts
    constituencies = counts[len(counts) // 2]
    units_each = problem.region.units.height / constituencies
    weights = {
        "total_variance": 1.0,
        "max_variance": constituencies / 8,
        "cut_edges": 0.02 / math.sqrt(units_each),
    }
    if len(problem.region.counties) > 1:
        weights |= {"off_county_units": 0.1 / units_each, "crossings": 0.02, "breaches": 0.02}
    return {
        name: float(f"{weight:.3g}")
        for name, weight in weights.items()
        if name in problem.score_names
    }


def make_goal(
    problem: Problem,
    *,
    objectives: tuple[str, ...],
    weights: dict[str, float] | None,
    limits: dict[str, float],
    beat: Plan | None,
    start: Plan | None,
) -> Goal:
    """`weights` is None where a search was given no aim, and so needs the default one."""
    to_beat = None if beat is None else _headline_scores(problem, beat)
    held = to_beat or {}
    if weights is None and to_beat is not None:
        weights = {name: 1 / value for name, value in to_beat.items() if value}
    elif weights is None and not limits and start and problem.seat_rule.allows(start.seats):
        scores = _headline_scores(problem, start)
        if not scores["fragments"]:
            weights, held = {"total_variance": 1.0}, scores
    if weights is not None:
        weights.pop("fragments", None)
    if weights is None or (to_beat and not weights and not objectives):
        weights = balanced_weights(problem)
    merged = limits | {name: min(value, limits.get(name, value)) for name, value in held.items()}
    merged.pop("fragments", None)
    return Goal.checked(
        "The goal",
        objectives=objectives,
        weights=dict(sorted(weights.items())),
        limits=dict(sorted(merged.items())),
        beat=to_beat,
    )
