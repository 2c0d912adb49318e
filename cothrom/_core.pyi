"""The native engine. Private: use the functions of `cothrom`.

A model's figures are the fields of `rust/core/src/model.rs`. A job has `method`, `version` and the
fields of that method's `Settings`. Bad input raises `ValueError`.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = ["METHOD_VERSIONS", "OPT_LEVEL", "VERSION", "Model", "NoPlan", "Prover"]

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
        on_round: Callable[[int, Mapping[str, object]], None] | None = None,
    ) -> None:
        """Runs jobs on a rayon pool (0 threads: every core) without the GIL.

        The callbacks run on the calling thread: `on_outcome` with each job's index as it ends,
        `on_progress` with the work done since its last call, and `on_round` with a job's index and
        the checkpoint of each round. An exception in any, or Ctrl-C, stops every job.
        """

_Window = tuple[int, int, int, int, int, int]
"""One magnitude's seats, tally, fewest, ideal and most people, and variance for each person."""
_Part = tuple[int, int, int, int]
"""Whole counties and divided counties as bit masks, then seats and tally."""

@final
class Prover:
    """The search of outlines in `rust/core/src/bounds`."""

    def __new__(
        cls,
        people: Sequence[int],
        partial: int,
        borders: Sequence[tuple[int, int]],
        corridors: Sequence[tuple[int, int, int, int]],
        total: tuple[int, int],
    ) -> Prover: ...
    def ask(
        self, windows: Sequence[_Window], crossings: int, cap: int, wanted: int, steps: int
    ) -> tuple[int | None, list[list[list[_Part]]], int]:
        """An `Answer`, with outlines as lists of clusters. It frees the GIL; Ctrl-C stops it."""

    def settle(
        self, cluster: Sequence[_Part], windows: Sequence[_Window]
    ) -> tuple[list[list[tuple[int, int]]] | None, int]:
        """Each part's people by county, or None if they do not fit the windows; and the steps."""
