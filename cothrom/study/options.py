"""The options that `optimise` and `pareto` share. One that is None counts as not given."""

from typing import Any, cast

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.methods.options import MethodOptions
from cothrom.methods.request import METHODS, MethodName
from cothrom.problem.problem import PlanSource
from cothrom.progress import Progress
from cothrom.scores.amounts import Amounts


class StudyOptions(MethodOptions, total=False):
    method: MethodName
    """"search" by default."""
    limits: Amounts
    """Hard upper limits."""
    beat: PlanSource
    """Results must be at least as good as this plan on everything, and better on something."""
    start: PlanSource
    """A plan or "blank". By default a search starts from the plan to beat or the baseline, and
    a sampler from a random state."""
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
    name = given.setdefault("method", "search")
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"There is no method {name!r}. Choose from {listing(METHODS)}.")
    method = METHODS[name]
    misplaced = given.keys() & MethodOptions.__optional_keys__.difference(method.own_options)
    if misplaced := misplaced | (set() if method.pursues_goal else aims):
        raise InputError(method.misplaced_option.format(name=name, flags=_flags(misplaced)))
    return cast(StudyOptions, given)
