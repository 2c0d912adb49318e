"""The stored findings on what was practicable, what was not, and at what price."""

from typing import Literal

from cothrom.records import Record

Topic = Literal["overall", "counties", "equality", "band"]
Outcome = Literal["better", "partly", "proved_best", "none_found", "already", "not_applicable"]


class Alternative(Record):
    """A plan found that answers a question."""

    plan_id: str
    file_name: str
    """Under which the report attaches it."""
    constituencies: int
    total_seats: int
    scores: dict[str, int | float]
    """The core scores, and `moved_population`: from the baseline, or else from the audited plan."""
    better: tuple[str, ...]
    worse: tuple[str, ...]
    """Of the core scores. Breaches count at the thresholds least favourable to it."""


class Measure(Record):
    """The least of one score among the plans that keep some limits."""

    score: str
    limits: dict[str, int | float]
    value: int | float
    """The audited plan's."""
    best: Alternative | None
    """None if no plan found keeps the limits and gains anything."""
    floor: int | float | None
    """No plan within the limits has less. None if nothing above 0 is proved."""
    is_impossible: bool
    """Whether it is proved that no plan keeps the limits."""


class Answer(Record):
    topic: Topic
    outcome: Outcome
    """`partly`: better on the objectives alone. `proved_best`: no plan does what is asked."""
    measures: tuple[Measure, ...]
    description: str
    """The question."""
    explanation: tuple[str, ...]
    """The answer in a few words, then the sentences that support it."""


class TradeOff(Record):
    """A plan found, as a point on a chart of two scores."""

    plan_id: str
    constituencies: int
    scores: dict[str, int | float]


class Practicable(Record):
    """Its floors and its plans have the audited plan's seat total, unless the user set another."""

    answers: tuple[Answer, ...]
    max_moved: int
    """The most people that a witness may move, unless none is found that moves so few."""
    floors: tuple[float | None, ...]
    """Entry k is a proved floor on `max_variance` with at most k crossings; None for no plan."""
    staircase: tuple[TradeOff, ...]
    """The front of `crossings` against `max_variance`."""
    price: tuple[TradeOff, ...]
    """The front of `moved_population` against `total_variance`, the core scores being no worse."""
    description: str
    """The plans that the floors are about."""

    @property
    def alternatives(self) -> list[Alternative]:
        """The plans that the answers mention, each once."""
        measures = (measure for answer in self.answers for measure in answer.measures)
        return list({it.best.plan_id: it.best for it in measures if it.best}.values())
