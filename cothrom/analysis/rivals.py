"""The plans found that can fairly be set against the audited one, and how they compare with it."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass

from cothrom.analysis.counties import most_extra_breaches
from cothrom.analysis.findings import Scores
from cothrom.analysis.question import MOVED, TOWNS, Question
from cothrom.analysis.seating import with_a_baseline
from cothrom.model.dominance import dominates
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.problem.spec import ProblemSpec
from cothrom.scores.checks import legal_checks
from cothrom.scores.registry import SCORES
from cothrom.scores.scorecard import Scorecard
from cothrom.scores.tally import Tally

_ALWAYS_MEASURED = ("total_variance", "max_variance", "crossings", MOVED)


@dataclass(frozen=True)
class Found:
    """Plans on the problem's region. A large study's are read one at a time."""

    ids: Collection[str]
    plan: Callable[[str], Plan]
    total: int
    """How many distinct plans the runs ended with, counting those with fragments."""
    kept: int | None = None
    """How many of those can be compared, if `ids` has only some of them."""
    specs: Sequence[ProblemSpec] = ()
    """The problems under which they were searched for."""


@dataclass(frozen=True)
class Rival:
    plan_id: str
    seats: tuple[int, ...]
    lawful: bool
    scores: Scores
    judged: Scores
    """The same, but that it has as many breaches more or fewer than the audited plan as at the
    thresholds least favourable to it."""

    @property
    def total_seats(self) -> int:
        return sum(self.seats)


@dataclass(frozen=True)
class Field:
    """The audited plan and its rivals."""

    card: Scorecard
    question: Question
    own: Scores
    rivals: list[Rival]
    """In order of id."""

    def no_worse(self, rival: Rival, names: Iterable[str]) -> bool:
        return all(rival.judged[name] <= self.own[name] for name in names if name in self.own)

    def sought(self, names: Iterable[str]) -> list[str]:
        """Towns have no standing in law. They are held no worse, and a gain on them is no win."""
        return [name for name in names if name != TOWNS or name in self.question.objectives]

    def beats(self, rival: Rival, names: Sequence[str]) -> bool:
        return self.no_worse(rival, names) and dominates(rival.judged, self.own, self.sought(names))


def gather(card: Scorecard, problem: Problem, question: Question, found: Found) -> Field:
    """Keeps the contiguous plans that pass every check that the audited plan passes."""
    problem = with_a_baseline(card.plan, problem)
    excused = {check.name for check in card.checks if not check.passed} - {"contiguous"}
    names = {*question.core, *question.objectives, *question.axes, *_ALWAYS_MEASURED}
    ours = Tally(problem, card.plan.labels, card.plan.seats)
    own, rivals = {name: SCORES[name].measure(ours) for name in names}, []
    for plan_id in sorted(found.ids):
        plan = found.plan(plan_id)
        tally = Tally(problem, plan.labels, plan.seats)
        failed = {check.name for check in legal_checks(plan, tally) if not check.passed}
        if not failed <= excused:
            continue
        if question.version and problem.avoids_water and SCORES["water_fragments"].measure(tally):
            continue
        judged = scores = {name: SCORES[name].measure(tally) for name in names}
        if question.version and "breaches" in names:
            judged = scores | {"breaches": own["breaches"] + most_extra_breaches(tally, ours)}
        rivals.append(Rival(plan_id, plan.seats, not failed, scores, judged))
    return Field(card, question, own, rivals)
