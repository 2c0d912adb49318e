"""What a study asks for, and the runs and seeds that follow from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cothrom.bounds.records import Bound, Staircase
from cothrom.methods.annealing import Annealing
from cothrom.methods.goal import Block, Goal
from cothrom.methods.method import Method
from cothrom.methods.search import Search
from cothrom.model.plan import Plan, PlanRecord
from cothrom.problem.problem import Problem
from cothrom.problem.spec import ProblemSpec
from cothrom.records import Record, digest

MAX_RUNS = 1_000_000
MethodName = Literal["search", "gibbs", "metropolis"]
METHODS: dict[str, type[Search | Annealing]] = {
    "search": Search,
    "gibbs": Annealing,
    "metropolis": Annealing,
}


@dataclass(frozen=True, kw_only=True)
class RunSpec:
    """One run. Its `method` holds one set of couplings and one seat list at most."""

    index: int
    run_id: str
    seed: int
    repeat: int
    method: Method


class StudyRequest(Record):
    """Everything on which a study's plans depend."""

    seed: Annotated[int, Field(ge=0, lt=1 << 64)]
    dataset_hash: str
    problem: ProblemSpec
    goal: Goal
    start: PlanRecord | None
    """None for a blank start."""
    method: Annotated[Annealing | Search, Field(discriminator="name")]
    method_version: int
    """Every version that was released replays, bit for bit."""
    repeats: Annotated[int, Field(ge=1)]
    floors: tuple[Bound, ...] | None = None
    """One for each aim, under the goal's limits."""
    staircase: Staircase | None = None
    """For a front of `crossings` and `max_variance`."""
    outlines: tuple[tuple[Block, ...], ...] | None = None
    """County-level solutions from which a search starts."""

    @model_validator(mode="after")
    def _is_of_finite_size(self) -> Self:
        if self.run_count > MAX_RUNS:
            raise ValueError(f"it has {self.run_count:,} runs, over the limit of {MAX_RUNS:,}")
        return self

    @property
    def run_count(self) -> int:
        return self.method.setting_count * self.repeats

    def start_plan(self, problem: Problem) -> Plan | None:
        return None if self.start is None else Plan.from_record(self.start, problem.region.unit_ids)

    @property
    def proofs(self) -> list[Bound | Staircase]:
        return [*(self.floors or ()), *filter(None, [self.staircase])]

    @property
    def least_cost(self) -> float | None:
        """A floor on the goal's weighted sum."""
        floors = {floor.score: floor.value or 0 for floor in self.floors or ()}
        terms = (weight * floors.get(name, 0) for name, weight in self.goal.weights.items())
        return math.fsum(terms) if floors and self.goal.weights else None

    def run_specs(self) -> Iterator[RunSpec]:
        """A run's seed and id are cut from one SHA-256, of the study's seed, the run's own
        settings and its repeat number. So adding runs to a study never changes the others."""
        index = 0
        for method, settings in self.method.single_settings(self.goal):
            for repeat in range(self.repeats):
                key = digest([self.seed, settings, repeat])
                seed = int(key[:13], 16)  # 52 bits survive any JSON reader
                yield RunSpec(
                    index=index, run_id=key[13:29], seed=seed, repeat=repeat, method=method
                )
                index += 1
