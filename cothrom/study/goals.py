"""Turns what a user asks for into a goal."""

import math
from collections.abc import Sequence

from cothrom.errors import InputError, listing
from cothrom.methods.goal import Goal
from cothrom.methods.method import Method
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.problem.spec import CONSTITUENCY_RANGE, COUNTY_RANGE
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


def _held_scores(problem: Problem, plan: Plan) -> dict[str, float]:
    """Those on which a result must be no worse than the plan."""
    scores = measure_all(Tally(problem, plan.labels, plan.seats))
    return {name: scores[name] for name in compared_scores(problem)}


def _scores_to_beat(problem: Problem, plan: Plan) -> dict[str, float]:
    """Where a result's breaches are counted at the strictest thresholds, the plan's are counted
    at the mildest. A gain then holds at every pair between."""
    if problem.spec.search_thresholds in (None, problem.spec.breach_thresholds):
        return _held_scores(problem, plan)
    mildest = {"breach_thresholds": (CONSTITUENCY_RANGE[0], COUNTY_RANGE[0])}
    return _held_scores(
        Problem.from_spec(problem.dataset, problem.spec.model_copy(update=mildest)), plan
    )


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
    method: type[Method],
    *,
    objectives: tuple[str, ...],
    weights: dict[str, float] | None,
    limits: dict[str, float],
    beat: Plan | None,
    start: Plan | None,
) -> Goal:
    """`weights` is None where a search was given no aim, and so needs the default one."""
    scores_of = _scores_to_beat if method.pursues_goal else _held_scores
    to_beat = None if beat is None else scores_of(problem, beat)
    held = to_beat or {}
    if weights is None and to_beat is not None:
        # Towns have no standing in law, so they are held and not sought.
        weights = {name: 1 / it for name, it in to_beat.items() if it and name != "town_cutoff"}
    elif weights is None and not limits and start and problem.seat_rule.allows(start.seats):
        scores = _held_scores(method.as_judged(problem), start)
        if not scores["fragments"]:
            weights, held = {"total_variance": 1.0}, scores
    if weights is not None:
        weights.pop("fragments", None)
    if weights is None or (to_beat and not weights and not objectives):
        weights = balanced_weights(problem)
    merged = limits | {name: min(value, limits.get(name, value)) for name, value in held.items()}
    merged.pop("fragments", None)
    if method.pursues_goal and problem.avoids_water:
        if "water_fragments" in objectives or limits.get("water_fragments"):
            raise InputError(
                "A search returns no water fragments, so there are none to trade or to allow. "
                "Add --allow-water."
            )
        merged["water_fragments"] = 0
    return Goal.checked(
        "The goal",
        objectives=objectives,
        weights=dict(sorted(weights.items())),
        limits=dict(sorted(merged.items())),
        beat=to_beat,
        tie_breaks=[it for it in ("moved_population", "cut_edges") if it in problem.score_names],
    )
