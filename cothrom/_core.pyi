"""The native engine. Private: use the functions of `cothrom`.

The fields of `Figures` are described in `rust/core/src/model.rs`. Bad input raises `ValueError`.
"""

from collections.abc import Callable, Sequence
from typing import Literal, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = ["METHOD_VERSIONS", "OPT_LEVEL", "VERSION", "Model", "NoPlan"]

VERSION: str
OPT_LEVEL: str
METHOD_VERSIONS: dict[str, int]

class NoPlan(Exception):
    """The input is sound, but no contiguous plan was found."""

@type_check_only
class Figures(TypedDict):
    edges: list[tuple[int, int]]
    population: list[int]
    county: list[int]
    average_population: int
    average_seats: int
    breach_thresholds: tuple[int, int]
    area: list[int]
    perimeter: list[int]
    edge_length: list[int]
    feature_weight: list[int]
    baseline: list[int]
    pinned: list[bool]
    communities: list[tuple[list[int], int]]
    scenarios: list[tuple[list[int], int]]
    faces: list[tuple[list[int], int]] | None

@type_check_only
class Start(TypedDict):
    labels: list[int]
    seats: list[int]

@type_check_only
class AnnealJob(TypedDict):
    method: Literal["gibbs", "metropolis"]
    seed: int
    seats: list[int]
    start: Start | None
    couplings: tuple[float, float, float, float]
    extra_couplings: list[tuple[str, float]]
    start_temperature: float | None
    cooling: float
    sweeps: int
    measured_sweeps: int
    max_temperatures: int
    contiguity: Literal["bfs", "euler"]
    candidates: Literal["auto", "serial", "parallel"]

@type_check_only
class SearchJob(TypedDict):
    method: Literal["search"]
    seed: int
    effort: float
    start: Start | None
    seats: list[int] | None
    total_seats: int
    constituencies: int | None
    magnitudes: list[int]
    weights: list[tuple[str, float]]
    limits: list[tuple[str, float]]
    objectives: list[str]

@type_check_only
class Outcome(TypedDict):
    plans: list[tuple[NDArray[np.uint16], list[int]]]
    updates: int
    trace: dict[str, list[float]]

@final
class Model:
    def __new__(cls, figures: Figures) -> Model: ...
    def score_after_moves(self, name: str, start: Start, moves: Sequence[tuple[int, int]]) -> float:
        """The engine's incremental value of a score, after moving each (unit, label) in turn."""

    def planned_work(self, job: AnnealJob | SearchJob) -> int:
        """Checks a job, and returns the most work that it can report to `on_progress`."""

    def run(
        self,
        jobs: Sequence[AnnealJob | SearchJob],
        threads: int,
        on_outcome: Callable[[int, Outcome], None],
        on_progress: Callable[[int], None],
    ) -> None:
        """Runs jobs on a rayon pool (0 threads: every core) without the GIL.

        The callbacks run on the calling thread: `on_outcome` with each job's index as it ends,
        `on_progress` with the work done since its last call. An exception in either, or Ctrl-C,
        stops every job.
        """
