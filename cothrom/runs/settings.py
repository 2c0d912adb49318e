"""What a study asks for, and the runs and seeds that follow from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cothrom.plans.plan import PlanRecord
from cothrom.problem.spec import ProblemSpec, SeatList
from cothrom.records import Record, digest

MAX_RUNS = 1_000_000
Amount = Annotated[float, Field(ge=0, le=1e15)]
Method = Literal["search", "gibbs", "metropolis"]
Contiguity = Literal["bfs", "euler"]


class Couplings(Record):
    """The paper's J values, and those of any further scores."""

    p: Amount
    c: Amount
    d: Amount
    b: Amount
    extra: dict[str, Amount] = Field(default_factory=dict)


class Schedule(Record):
    sweeps: Annotated[int, Field(ge=1, le=10_000_000)]
    """Per temperature. The last `measured_sweeps` of them are measured, the rest discarded."""
    measured_sweeps: Annotated[int, Field(ge=1)]
    cooling: Annotated[float, Field(gt=0, lt=1)]
    start_temperature: Annotated[float, Field(gt=0)] | None
    """None for the 99% rule."""
    max_temperatures: Annotated[int, Field(ge=1, le=100_000)]

    @model_validator(mode="after")
    def _measures_no_more_than_it_runs(self) -> Self:
        if self.measured_sweeps > self.sweeps:
            raise ValueError("the measured sweeps are part of the sweeps, so cannot exceed them")
        return self


class Annealing(Record):
    """A run for each seat list at each set of couplings."""

    name: Literal["gibbs", "metropolis"]
    couplings: Annotated[tuple[Couplings, ...], Field(min_length=1)]
    seat_lists: Annotated[tuple[SeatList, ...], Field(min_length=1)]
    schedule: Schedule
    contiguity: Contiguity


class Search(Record):
    name: Literal["search"]
    effort: Annotated[float, Field(gt=0, le=10_000)]


class Goal(Record):
    """A front over `objectives`; failing those, the least weighted sum, or the least energy."""

    objectives: tuple[str, ...]
    weights: dict[str, Amount]
    limits: dict[str, Amount]
    beat: dict[str, Amount] | None
    """Scores that a result must dominate."""


@dataclass(frozen=True, kw_only=True)
class RunSpec:
    """One run. Its `method` holds one set of couplings and one seat list at most."""

    index: int
    run_id: str
    seed: int
    repeat: int
    method: Annealing | Search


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
    repeats: Annotated[int, Field(ge=1)]

    @model_validator(mode="after")
    def _is_of_finite_size(self) -> Self:
        if self.run_count > MAX_RUNS:
            raise ValueError(f"it has {self.run_count:,} runs, over the limit of {MAX_RUNS:,}")
        return self

    @property
    def run_count(self) -> int:
        method = self.method
        if isinstance(method, Search):
            return self.repeats
        return len(method.seat_lists) * len(method.couplings) * self.repeats

    def run_specs(self) -> Iterator[RunSpec]:
        """A run's seed and id are cut from one SHA-256, of the study's seed, the run's own
        settings and its repeat number. So adding runs to a study never changes the others."""
        index = 0
        for method, settings in self._single_settings():
            for repeat in range(self.repeats):
                key = digest([self.seed, settings, repeat])
                seed = int(key[:13], 16)  # 52 bits survive any JSON reader
                yield RunSpec(
                    index=index, run_id=key[13:29], seed=seed, repeat=repeat, method=method
                )
                index += 1

    def _single_settings(self) -> Iterator[tuple[Annealing | Search, dict[str, Any]]]:
        method = self.method
        if isinstance(method, Search):
            goal = self.goal.model_dump(exclude_none=True)
            yield method, method.model_dump(exclude_none=True) | goal
            return
        for seats, couplings in product(method.seat_lists, method.couplings):
            single = method.model_copy(update={"seat_lists": (seats,), "couplings": (couplings,)})
            # How many sweeps are measured must not change the trajectory.
            exclude = {"schedule": {"measured_sweeps"}}
            yield single, single.model_dump(exclude_none=True, exclude=exclude)
