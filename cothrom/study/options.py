"""The options that `optimise` and `pareto` share. One that is None counts as not given."""

from collections.abc import Sequence
from typing import Any, TypedDict, cast

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.problem.problem import PlanSource
from cothrom.progress import Progress
from cothrom.runs.engine import Candidates
from cothrom.runs.settings import Contiguity, Method
from cothrom.study.goals import Amounts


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
    """By default, from the paper's 99% rule."""
    cooling: float
    max_temperatures: int
    contiguity: Contiguity
    candidates: Candidates
    """Whether one chain may use several cores. The plans are the same."""


class StudyOptions(SamplerOptions, total=False):
    method: Method
    """"search" by default."""
    limits: Amounts
    """Hard upper limits."""
    beat: PlanSource
    """Results must be at least as good as this plan on everything, and better on something."""
    start: PlanSource
    """A plan or "blank". By default a search starts from the plan to beat or the baseline, and
    a sampler from a random state."""
    effort: float
    """Scales a search's steps: 1 by default."""
    repeats: int
    """Independent runs of each setting."""
    seed: int
    out: PathLike
    """The study's folder, where an interrupted study resumes. By default, a temporary one."""
    overwrite: bool
    threads: int
    """0, the default, uses every core."""
    scheduler: Any
    """The address of a dask scheduler, or a `distributed.Client`."""
    progress: Progress


def _flags(names: set[str]) -> str:
    return listing(f"--{name.replace('_', '-')}" for name in sorted(names))


def given_options(options: StudyOptions, aims: set[str]) -> StudyOptions:
    """Drops the Nones, and refuses options (and named `aims`) that the method would ignore."""
    if unknown := options.keys() - StudyOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {listing(sorted(unknown))}")
    given = {name: value for name, value in options.items() if value is not None}
    method = given.setdefault("method", "search")
    if method == "search":
        if misplaced := given.keys() & SamplerOptions.__annotations__.keys():
            raise InputError(
                f"A search takes no {_flags(misplaced)}. Use --effort, "
                "or add --method gibbs or --method metropolis."
            )
    elif method not in ("gibbs", "metropolis"):
        raise InputError(f"There is no method {method!r}. Choose search, gibbs or metropolis.")
    elif misplaced := aims | given.keys() & {"effort"}:
        raise InputError(
            f"--method {method} takes no {_flags(misplaced)}: it follows its --couplings and "
            "--sweeps. Use those, or --method search."
        )
    return cast(StudyOptions, given)
