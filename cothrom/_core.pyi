"""The native engine. Private: use the functions of `cothrom`.

A model's figures are the fields of `rust/core/src/model.rs`. A job has `method`, `version` and the
fields of that method's `Settings`. Bad input raises `ValueError`.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = ["METHOD_VERSIONS", "OPT_LEVEL", "VERSION", "Model", "NoPlan"]

VERSION: str
OPT_LEVEL: str
METHOD_VERSIONS: dict[str, int]
"""The newest version of each method. Every earlier one runs too."""

class NoPlan(Exception):
    """The input is sound, but no contiguous plan was found."""

@type_check_only
class Start(TypedDict):
    labels: list[int]
    seats: list[int]

@type_check_only
class Outcome(TypedDict):
    plans: list[tuple[NDArray[np.uint16], list[int]]]
    updates: int
    trace: dict[str, list[float]]

@final
class Model:
    def __new__(cls, figures: Mapping[str, object]) -> Model: ...
    def score_after_moves(self, name: str, start: Start, moves: Sequence[tuple[int, int]]) -> float:
        """The engine's incremental value of a score, after moving each (unit, label) in turn."""

    def planned_work(self, job: Mapping[str, object]) -> int:
        """Checks a job, and returns the most work that it can report to `on_progress`."""

    def run(
        self,
        jobs: Sequence[Mapping[str, object]],
        threads: int,
        on_outcome: Callable[[int, Outcome], None],
        on_progress: Callable[[int], None],
    ) -> None:
        """Runs jobs on a rayon pool (0 threads: every core) without the GIL.

        The callbacks run on the calling thread: `on_outcome` with each job's index as it ends,
        `on_progress` with the work done since its last call. An exception in either, or Ctrl-C,
        stops every job.
        """
