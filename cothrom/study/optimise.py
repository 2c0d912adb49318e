"""Draws plans: the best one for an aim, or the trade-offs between several."""

import warnings
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, Unpack

from cothrom import _core, law
from cothrom.errors import CothromWarning, InputError
from cothrom.methods.request import METHODS, StudyRequest
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.amounts import Amounts, doubtful_limits, read_amounts
from cothrom.study.execution import Execution, carry_out
from cothrom.study.floors import with_bounds
from cothrom.study.goals import balanced_weights, make_goal, read_objectives
from cothrom.study.options import StudyOptions, given_options
from cothrom.study.resuming import begun_earlier
from cothrom.study.study import Study


def optimise(
    problem: Problem | None = None,
    *,
    minimise: str | None = None,
    weights: Amounts | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Looks for the best contiguous plan within the limits; `Study.best` is the result.

    The aim is one score to `minimise`, or `weights` on scores in their own units. With no aim and
    no limits, a search lowers `total_variance` and holds the start's other scores.
    """
    problem = (problem or Problem()).for_plans(options.get("beat"), options.get("start"))
    aims = {name for name, aim in (("minimise", minimise), ("weights", weights)) if aim}
    options = given_options(options, aims)
    if len(aims) > 1:
        raise InputError("Give --minimise or --weight, not both.")
    chosen = None if METHODS[options["method"]].pursues_goal else dict[str, float]()
    if aims:
        chosen = read_amounts(problem, {minimise: 1} if minimise else weights or {}, "weight")
        if not any(chosen.values()):
            raise InputError("There is nothing to minimise. Give a score other than fragments.")
    return _study(problem, options, objectives=(), weights=chosen)


def pareto(
    problem: Problem | None = None,
    *,
    objectives: str | Sequence[str] | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Looks for the non-dominated plans within the limits; `Study.front` is the result.

    The default objectives are `total_variance`, `cut_edges` and, where there are several
    counties, `off_county_units`.
    """
    problem = (problem or Problem()).for_plans(options.get("beat"), options.get("start"))
    options = given_options(options, set())
    return _study(problem, options, objectives=read_objectives(problem, objectives), weights={})


def _study(
    problem: Problem,
    options: StudyOptions,
    *,
    objectives: tuple[str, ...],
    weights: dict[str, float] | None,
) -> Study:
    kind = METHODS[options["method"]]
    beat = problem.plan(options["beat"]) if "beat" in options else None
    start = _start(problem, options, beat)
    problem = _with_default_seats(problem, start, beat, keeps_seats=not kind.pursues_goal)
    limits = read_amounts(problem, options.get("limits", {}), "limit")
    for doubt in doubtful_limits(options.get("limits", {})):
        warnings.warn(doubt, CothromWarning, stacklevel=3)

    def request_for(posed: Problem) -> StudyRequest:
        goal = make_goal(
            posed,
            kind,
            objectives=objectives,
            weights=weights,
            limits=limits,
            beat=beat,
            start=start,
        )
        method = kind.from_options(options["method"], options, posed, goal, start)
        if not objectives and len(getattr(method, "couplings", ())) > 1:
            # Energies under different couplings are on different scales.
            goal = goal.model_copy(update={"weights": balanced_weights(posed)})
        return StudyRequest.checked(
            "The study",
            seed=options.get("seed", 0),
            dataset_hash=posed.dataset.hash,
            problem=posed.spec,
            goal=goal,
            start=start and start.to_record(),
            method=method,
            method_version=_core.METHOD_VERSIONS[method.name],
            repeats=options.get("repeats", 1),
        )

    given: dict[str, Any] = dict(options)
    execution = Execution(
        **{field.name: given[field.name] for field in fields(Execution) if field.name in given}
    )
    may_resume = execution.out is not None and not execution.overwrite
    if may_resume and (earlier := begun_earlier(Path(given["out"]), problem, request_for)):
        return carry_out(*earlier, execution)
    return carry_out(problem, with_bounds(problem, request_for(problem)), execution)


def _start(problem: Problem, options: StudyOptions, beat: Plan | None) -> Plan | None:
    source, has_pins = options.get("start"), bool(problem.spec.pinned)
    if source is None:
        start = None
        if METHODS[options["method"]].pursues_goal or has_pins:
            start = beat or (problem.baseline if has_pins else problem.whole_baseline)
    elif isinstance(source, str) and source in ("blank", "random"):
        start = None
    else:
        start = problem.plan(source)
    if has_pins and start is None:
        raise InputError(
            "Pinned units stay in the constituencies of the start plan. Give a plan as --start."
        )
    return start


def _with_default_seats(
    problem: Problem, start: Plan | None, beat: Plan | None, *, keeps_seats: bool
) -> Problem:
    """Where the user gave no seat total, a plan of theirs may have to supply it.

    A lawful plan is beaten at its own total, and a sampler `keeps_seats` as its start has them.
    Otherwise the enacted total holds, where there is one.
    """
    spec = problem.spec
    plan = beat or start
    if plan is None or spec.seats or spec.total_seats:
        return problem
    if plan == problem.baseline and problem.whole_baseline is None:
        return problem
    faults = problem.is_national and problem.law.faults_of_total(
        problem.region.population, plan.total_seats
    )
    total = plan.total_seats
    if problem.enacted is not None and not keeps_seats and (beat is None or faults):
        plan, total = problem.enacted, problem.default_total_seats
    is_foreign = not problem.dataset.covers_the_state and not set(plan.seats) <= set(law.MAGNITUDES)
    return problem.with_seats(
        total_seats=total,
        constituencies=spec.constituencies,
        magnitudes=spec.magnitudes or (sorted(set(plan.seats)) if is_foreign else None),
    )
