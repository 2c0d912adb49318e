"""Hands runs to the native engine, and re-scores what comes back with the plain scorer."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal

import numpy as np

from cothrom import _core
from cothrom.errors import CothromError, InputError, NoPlanError
from cothrom.plans.naming import with_readable_names
from cothrom.plans.plan import Plan, PlanRecord
from cothrom.problem.figures import Integers
from cothrom.problem.problem import Problem
from cothrom.problem.spec import millionths
from cothrom.records import Record
from cothrom.runs.settings import RunSpec, Search, StudyRequest
from cothrom.scores.registry import measure_all
from cothrom.scores.tally import Tally

if TYPE_CHECKING:
    from cothrom._core import AnnealJob, Outcome, SearchJob, Start

Candidates = Literal["auto", "serial", "parallel"]


class FoundPlan(Record):
    plan_id: str
    scores: dict[str, int | float]
    """Of the state as the run left it: a constituency that it emptied counts in `fragments`."""
    plan: PlanRecord


class RunResult(Record):
    format: Literal["cothrom-run"] = "cothrom-run"
    format_version: Literal[1] = 1
    run_id: str
    updates: int
    plans: tuple[FoundPlan, ...]
    trace: dict[str, tuple[float, ...]]


OnResult = Callable[[RunSpec, RunResult], None]


def native_model(problem: Problem, total_seats: int) -> _core.Model:
    figures, average, faces = problem.figures, problem.average(total_seats), problem.region.faces

    def optional(values: Integers | None) -> list[int]:
        return [] if values is None else list(values.tolist())

    of_constituency, of_county = map(millionths, problem.spec.breach_thresholds)
    with _engine_errors():
        return _core.Model(
            {
                "edges": [(a, b) for a, b in figures.edges.tolist()],
                "population": figures.population.tolist(),
                "county": figures.county.tolist(),
                "average_population": average.population,
                "average_seats": average.seats,
                "breach_thresholds": (of_constituency, of_county),
                "area": optional(figures.area),
                "perimeter": optional(figures.perimeter),
                "edge_length": optional(figures.edge_length),
                "feature_weight": optional(figures.feature_weight),
                "baseline": optional(problem.baseline.labels if problem.baseline else None),
                "pinned": figures.pinned.tolist() if figures.pinned.any() else [],
                "communities": [(rows.tolist(), weight) for rows, weight in figures.communities],
                "scenarios": [(people.tolist(), total) for people, total in figures.scenarios],
                "faces": None if faces is None else faces.rows(),
            }
        )


@contextmanager
def _engine_errors() -> Iterator[None]:
    try:
        yield
    except CothromError:
        raise
    except _core.NoPlan as error:
        raise NoPlanError(f"No plan was found: {error}.") from None
    except ValueError as error:
        raise InputError(f"The engine cannot run this: {error}.") from None


class Runner:
    """Carries out runs of one request in this process."""

    def __init__(
        self, problem: Problem, request: StudyRequest, candidates: Candidates = "auto"
    ) -> None:
        self.problem = problem
        self.request = request
        self.candidates = candidates
        self._model = native_model(problem, problem.seat_rule.total_seats)
        self._start = None
        self._native_start: Start | None = None
        if request.start is not None:
            self._start = start = Plan.from_record(request.start, problem.region.unit_ids)
            self._native_start = {"labels": start.labels.tolist(), "seats": list(start.seats)}

    def planned_work(self, spec: RunSpec) -> int:
        """An upper bound, in single-unit updates. It checks the run's settings too."""
        with _engine_errors():
            return self._model.planned_work(self._job(spec))

    def run(
        self,
        specs: Sequence[RunSpec],
        on_result: OnResult,
        *,
        threads: int = 0,
        on_progress: Callable[[int], None] = lambda work: None,
    ) -> None:
        """Calls `on_result` as each run ends, in no fixed order."""

        def deliver(position: int, outcome: "Outcome") -> None:
            result = RunResult(
                run_id=specs[position].run_id,
                updates=outcome["updates"],
                plans=tuple(self._found(labels, seats) for labels, seats in outcome["plans"]),
                trace={name: tuple(column) for name, column in outcome["trace"].items()},
            )
            on_result(specs[position], result)

        with _engine_errors():
            self._model.run([self._job(spec) for spec in specs], threads, deliver, on_progress)

    def _job(self, spec: RunSpec) -> "AnnealJob | SearchJob":
        method, goal, rule = spec.method, self.request.goal, self.problem.seat_rule
        if isinstance(method, Search):
            return {
                "method": method.name,
                "seed": spec.seed,
                "effort": method.effort,
                "start": self._native_start,
                "seats": list(rule.seats) if rule.seats else None,
                "total_seats": rule.total_seats,
                "constituencies": rule.constituencies,
                "magnitudes": list(rule.magnitudes),
                "weights": sorted(goal.weights.items()),
                "limits": sorted(goal.limits.items()),
                "objectives": list(goal.objectives),
            }
        couplings, schedule = method.couplings[0], method.schedule
        return {
            "method": method.name,
            "seed": spec.seed,
            "seats": list(method.seat_lists[0]),
            "start": self._native_start,
            "couplings": (couplings.p, couplings.c, couplings.d, couplings.b),
            "extra_couplings": sorted(couplings.extra.items()),
            "start_temperature": schedule.start_temperature,
            "cooling": schedule.cooling,
            "sweeps": schedule.sweeps,
            "measured_sweeps": schedule.measured_sweeps,
            "max_temperatures": schedule.max_temperatures,
            "contiguity": method.contiguity,
            "candidates": self.candidates,
        }

    def _found(self, native_labels: np.ndarray, seats: list[int]) -> FoundPlan:
        labels = native_labels.astype(np.int64)
        scores = measure_all(Tally(self.problem, labels, seats))
        used, labels = np.unique(labels, return_inverse=True)
        plan = Plan(
            self.problem.region.unit_ids,
            labels,
            tuple(f"Constituency {label + 1}" for label in used),
            tuple(seats[label] for label in used),
        )
        named = (
            plan if scores["fragments"] else with_readable_names(plan, self.problem, self._start)
        )
        record = named.to_record().model_copy(update={"title": f"Plan {plan.id[:8]}"})
        return FoundPlan(plan_id=plan.id, scores=scores, plan=record)
