"""What the annealer's benchmarks share: maps, jobs and timing. They call the engine directly."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cothrom import Problem, _core
from cothrom.methods.native import native_model

Job = dict[str, Any]


@dataclass(frozen=True)
class Timing:
    outcomes: list[Any]
    wall: float
    cpu: float

    @property
    def updates(self) -> int:
        return sum(outcome["updates"] for outcome in self.outcomes)


@dataclass(frozen=True)
class Region:
    name: str
    problem: Problem
    seats: list[int]

    @cached_property
    def model(self) -> _core.Model:
        return native_model(self.problem, sum(self.seats))

    def job(self, couplings: tuple[float, ...], sweeps: int, **settings: Any) -> Job:
        """A Gibbs anneal with the command line's defaults, on one thread."""
        return {
            "method": "gibbs",
            "version": _core.METHOD_VERSIONS["gibbs"],
            "seed": 0,
            "seats": self.seats,
            "start": None,
            "couplings": couplings,
            "extra_couplings": [],
            "start_temperature": None,
            "cooling": 0.9,
            "sweeps": sweeps,
            "measured_sweeps": sweeps - sweeps // 3,
            "max_temperatures": 200,
            "contiguity": "bfs",
            "candidates": "serial",
        } | settings

    def run(self, jobs: list[Job], threads: int = 1) -> Timing:
        model, outcomes = self.model, [None] * len(jobs)
        wall, cpu = time.perf_counter(), time.process_time()
        model.run(jobs, threads, outcomes.__setitem__, lambda work: None)
        return Timing(outcomes, time.perf_counter() - wall, time.process_time() - cpu)


def irish_regions(average: str = "national") -> tuple[Region, Region, Region]:
    """Cork, the paper's midlands and the whole State, with their enacted seats."""

    def region(name: str, *counties: str) -> Region:
        problem = Problem(counties=counties, average=average)
        return Region(name, problem, sorted(problem.enacted.seats))

    midlands = region("Midlands", "Longford", "Westmeath", "Offaly", "Laois")
    return region("Cork", "Cork"), midlands, region("Ireland")


def commas(values: Any) -> str:
    return ",".join(f"{value:g}" for value in values)


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|---" + "|--:" * (len(columns) - 1) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
