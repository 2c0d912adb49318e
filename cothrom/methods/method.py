"""What every method offers. A new kind of run is one subclass, and one entry in `METHODS`."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import Any, ClassVar, Self

from cothrom.methods.goal import Goal
from cothrom.methods.options import MethodOptions
from cothrom.methods.results import RunResult
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.records import Record


class Method(Record):
    """A method with its settings, as a manifest stores them."""

    name: str

    own_options: ClassVar[Collection[str]]
    misplaced_option: ClassVar[str]
    """The refusal of another method's options, with `{name}` and `{flags}` to fill in."""
    pursues_goal: ClassVar[bool]
    """Whether it steers by the goal, from the baseline, and chooses seats. If not, it follows an
    energy of its own with fixed seats, and the goal only picks among its results."""
    has_temperatures: ClassVar[bool]
    """Whether its trace has a row for each temperature, which a report can plot."""

    @classmethod
    @abstractmethod
    def from_options(
        cls, name: str, options: MethodOptions, problem: Problem, goal: Goal, start: Plan | None
    ) -> Self: ...

    @classmethod
    def as_judged(cls, problem: Problem) -> Problem:
        """The problem by whose scores the method's aims and limits go."""
        return problem.at_search_thresholds() if cls.pursues_goal else problem

    @property
    @abstractmethod
    def setting_count(self) -> int: ...

    @abstractmethod
    def single_settings(self, goal: Goal) -> Iterator[tuple[Self, dict[str, Any]]]:
        """Each setting that makes one run, with what its seed depends on."""

    @abstractmethod
    def job(self, problem: Problem, goal: Goal) -> dict[str, object]:
        """A single setting, as the engine reads it."""

    @abstractmethod
    def run_columns(self, result: RunResult) -> dict[str, Any]:
        """A single setting's part of a row in the table of runs."""

    @property
    @abstractmethod
    def summary(self) -> str: ...

    @abstractmethod
    def settings_in_words(self) -> dict[str, str]:
        """By heading, for a report."""

    def run_in_words(self) -> dict[str, str]:
        """What tells a single setting from the others of its study."""
        return {}
