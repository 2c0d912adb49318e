"""Hands runs to the native engine, and re-scores what comes back with the plain scorer."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from cothrom.bounds.checking import require_not_below
from cothrom.methods.native import engine_errors, native_model, native_plan
from cothrom.methods.options import Candidates
from cothrom.methods.request import RunSpec, StudyRequest
from cothrom.methods.results import FoundPlan, RunResult
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.naming import with_readable_names
from cothrom.scores.registry import SCORES, measure_all
from cothrom.scores.tally import Tally

if TYPE_CHECKING:
    from cothrom._core import Outcome

OnResult = Callable[[RunSpec, RunResult], None]
Checkpoint = Mapping[str, Any]
"""What a search hands from one round to the next, as the engine gives it."""


class Checkpoints(Protocol):
    def last_round(self, spec: RunSpec) -> Checkpoint | None: ...
    def store_round(self, spec: RunSpec, checkpoint: Checkpoint) -> None: ...


class Runner:
    """Carries out runs of one request in this process."""

    def __init__(
        self, problem: Problem, request: StudyRequest, candidates: Candidates = "auto"
    ) -> None:
        self.problem = problem
        self.request = request
        self.candidates = candidates
        self._judged = request.method.as_judged(problem)
        self._model = native_model(self._judged, problem.seat_rule.total_seats)
        self._start = request.start_plan(problem)

    def planned_work(self, spec: RunSpec) -> int:
        """An upper bound, in single-unit updates. It checks the run's settings too."""
        with engine_errors():
            return self._model.planned_work(self._job(spec))

    def run(
        self,
        specs: Sequence[RunSpec],
        on_result: OnResult,
        *,
        threads: int = 0,
        on_progress: Callable[[int], None] = lambda work: None,
        checkpoints: Checkpoints | None = None,
    ) -> None:
        """Calls `on_result` as each run ends, in no fixed order."""

        def deliver(position: int, outcome: "Outcome") -> None:
            result = RunResult(
                run_id=specs[position].run_id,
                method_version=self.request.method_version,
                updates=outcome["updates"],
                plans=tuple(self._found(labels, seats) for labels, seats in outcome["plans"]),
                trace={name: tuple(column) for name, column in outcome["trace"].items()},
            )
            on_result(specs[position], result)

        def keep(position: int, checkpoint: Checkpoint) -> None:
            if checkpoints is not None:
                checkpoints.store_round(specs[position], checkpoint)

        jobs = [
            self._job(spec) | {"resume": checkpoints and checkpoints.last_round(spec)}
            for spec in specs
        ]
        with engine_errors():
            self._model.run(jobs, threads, deliver, on_progress, keep if checkpoints else None)

    def _job(self, spec: RunSpec) -> dict[str, object]:
        return {
            "method": spec.method.name,
            "version": self.request.method_version,
            "seed": spec.seed,
            "start": native_plan(self._start),
            "candidates": self.candidates,
            "floor": self.request.least_cost,
            "outlines": [
                [(it.seats, it.constituencies or 0, sorted(it.people.items())) for it in outline]
                for outline in self.request.outlines or ()
            ],
            "resume": None,
            **spec.method.job(self.problem, self.request.goal),
        }

    def _found(self, native_labels: np.ndarray, seats: list[int]) -> FoundPlan:
        labels = native_labels.astype(np.int64)
        scores = measure_all(Tally(self.problem, labels, seats))
        require_not_below(self.request.proofs, scores)
        strict = None
        if "breaches" in scores and self._judged.spec != self.problem.spec:
            strict = int(SCORES["breaches"].measure(Tally(self._judged, labels, seats)))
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
        return FoundPlan(plan_id=plan.id, scores=scores, plan=record, strict_breaches=strict)
