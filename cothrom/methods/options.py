"""The options that belong to one method alone."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from cothrom.scores.amounts import Amounts

Contiguity = Literal["bfs", "euler", "strict"]
Candidates = Literal["auto", "serial", "parallel"]


class SearchOptions(TypedDict, total=False):
    effort: float
    """Scales a search's steps: 1 by default."""


class SamplerOptions(TypedDict, total=False):
    couplings: Sequence[float] | Sequence[Sequence[float]]
    """J_P, J_C, J_D, J_B, or several such sets. `pareto` sweeps them by default."""
    extra_couplings: Amounts
    """A coupling for any other score."""
    sweeps: int
    """Per temperature: 150 by default."""
    measured_sweeps: int
    """How many of those are measured: the last two thirds by default."""
    start_temperature: float
    """By default, from the paper's 99% rule; for a strict run, where borders loosen."""
    cooling: float
    max_temperatures: int
    contiguity: Contiguity
    """`bfs` and `euler` penalise fragments; `strict` forbids them."""
    candidates: Candidates
    """Whether one chain may use several cores. The plans are the same."""


class MethodOptions(SearchOptions, SamplerOptions, total=False):
    pass
