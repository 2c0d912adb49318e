"""A study's chart: the plans that it found, and what is proved out of reach."""

from collections.abc import Callable

from cothrom.bounds.arithmetic import floor_in_words
from cothrom.bounds.bound import QUICK_STEPS, bound, staircase
from cothrom.errors import counted, listing
from cothrom.explorer.content import Content, has_counties
from cothrom.model.plan import Plan
from cothrom.scores.amounts import amounts_in_words
from cothrom.scores.registry import SCORES
from cothrom.study.study import Study

_USUAL_AXES = ("total_variance", "cut_edges")


def front_content(study: Study, position: Callable[[Plan], int]) -> Content:
    """`position` adds a plan to the page, and says where in its list it is."""
    goal = study.manifest.goal
    scores = {plan_id: study.scores(plan_id) for plan_id in study.outcome.result}
    first = scores[study.best.id]
    names = [name for name in SCORES if first.get(name) is not None and name != "fragments"]
    aims = goal.objectives or sorted(goal.weights, key=goal.weights.__getitem__, reverse=True)
    axes = [name for name in dict.fromkeys([*aims, *_USUAL_AXES]) if name in names]
    least_variance = min(row["max_variance"] for row in scores.values())
    return {
        "points": [
            {"plan": position(study.plan(plan_id)), "scores": {name: row[name] for name in names}}
            for plan_id, row in scores.items()
        ],
        "scoreNames": names,
        "axes": axes[:2],
        **_floors(study, axes[: max(2, len(aims))], least_variance),
    }


def _floors(study: Study, names: list[str], least_variance: float) -> Content:
    """What the study did not store is proved now."""
    problem, limits = study.problem, study.manifest.goal.limits
    stored = {floor.score: floor for floor in study.manifest.floors or ()}
    bounds = [
        stored.get(name) or bound(problem, minimise=name, limits=limits, steps=QUICK_STEPS)
        for name in names
    ]
    # "None has total variance under 0.00%" would say nothing.
    bounds = [it for it in bounds if it.value and it.shown != floor_in_words(it.score, 0)]
    floors: list[Content] = [{found.score: found.value} for found in bounds]
    proofs = [found.proof for found in bounds]
    if has_counties(problem):
        stairs = staircase(problem, down_to=least_variance, steps=QUICK_STEPS)
        proofs.append(stairs.proof)
        floors += [
            {"crossings": crossings + 1} | ({} if floor is None else {"max_variance": floor})
            for crossings, floor in enumerate(stairs.variances)
        ]
    used = {name: limit for found in bounds for name, limit in found.limits.items()}
    terms = [_seats_in_words(study)]
    if any(proof.avoids_water for proof in proofs):
        terms.append("no constituency joined only by water")
    for name, limit in used.items():
        terms.append(f"{amounts_in_words({name: limit}, as_scores=True).lower()} or less")
    least = (f"{SCORES[found.score].title.lower()} under {found.shown}" for found in bounds)
    return {
        "floors": floors,
        "floorWords": dict(zip((found.score for found in bounds), least, strict=True)),
        "floorTerms": "Proved out of reach for any contiguous plan of whole divisions with "
        f"{', and '.join(terms)}.",
    }


def _seats_in_words(study: Study) -> str:
    rule = study.problem.seat_rule
    count = rule.constituencies
    whole = counted(count, "constituency", "constituencies") if count else "constituencies"
    *sizes, last = rule.seats or rule.magnitudes
    others = f"{listing(sizes, 99)} {'and' if rule.seats else 'or'} " if sizes else ""
    return f"{counted(rule.total_seats, 'seat')} in {whole} of {others}{last}"
