"""Every figure that a report prints. Templates format these and work nothing out themselves.

This is a stored format: a figure added later defaults to None, and is then not asked of old
reports. A figure's meaning never changes, or old reports would fail to reproduce.
Shares and variances are fractions. Scores are keyed by their names in `SCORES`.
"""

from typing import Literal

from cothrom.analysis.answer_records import Practicable
from cothrom.records import Record
from cothrom.scores.checks import Check
from cothrom.scores.cut_off import CutOff

Scores = dict[str, int | float]
"""The scores that can be computed for the problem, in the order of `SCORES`."""


class Subject(Record):
    """What was audited, and on which figures."""

    dataset: str
    dataset_hash: str
    region: str
    is_national: bool
    units: int
    population: int
    counties: tuple[str, ...]
    """Empty if the dataset has none."""
    credits: tuple[str, ...]
    is_bundled: bool | None = None
    """Whether the data are a bundled edition in every respect."""
    description: str | None = None
    """Which edition they are, or that they are none."""


class Average(Record):
    """The people per seat from which variances are measured."""

    kind: str
    population: int
    seats: int
    value: float
    description: str


class ScoredPlan(Record):
    plan_id: str
    title: str
    constituencies: int
    total_seats: int
    lawful: bool
    scores: Scores
    notes: tuple[str, ...]
    """Caveats to print wherever the plan is shown."""


class WeakLink(Record):
    """A link, a corner or a very short border between parts that no proper border joins."""

    kind: str
    """`border`, `corner`, or the kind of a declared link, such as `ferry`."""
    unit_ids: tuple[str, str]
    unit_names: tuple[str, str]
    length_m: float | None
    """Of a border; otherwise None."""
    population: int
    """Of the less populous of the two parts."""


class Constituency(Record):
    name: str
    seats: int
    units: int
    population: int
    people_per_seat: float
    variance: float
    voter_variance: float
    beyond_band: bool
    """Whether the variance is outside `Findings.variance_band`."""
    pieces: int
    weak_links: tuple[WeakLink, ...]
    """Not empty if, without them, the constituency would be in more pieces."""


class Inversion(Record):
    """Two constituencies, of which the one with fewer people elects more members."""

    favoured: str
    other: str


class Equality(Record):
    lowest: str
    highest: str
    """The constituencies with the fewest and the most people a seat."""
    ratio: float | None
    """Of the most to the fewest. None if a constituency has no people."""
    inversion_count: int
    inversions: tuple[Inversion, ...]
    """The first of them, the widest gap in people first."""


class Overlap(Record):
    """The part of a county in a constituency. Without areas, what depends on them is None."""

    constituency: str
    county: str
    units: int
    population: int
    area_m2: int | None
    constituency_area_share: float | None
    county_area_share: float | None
    constituency_population_share: float | None
    county_population_share: float | None
    breach: bool | None
    breach_by_population: bool | None
    """The same rule and thresholds, on the shares of population."""
    crossing: bool
    in_region: Literal["always", "sometimes", "never"] | None
    """Where in the threshold region this overlap is a breach."""


class Thresholds(Record):
    """The breach rule, and how much its verdicts depend on the thresholds."""

    constituency: float
    county: float
    constituency_range: tuple[float, float]
    county_range: tuple[float, float]
    """With `constituency_range`, the region that fits the official lists of breaches."""
    fewest_breaches: int
    most_breaches: int
    verdict_changes: bool
    """Whether any overlap is a breach in one part of the region and not in another."""
    explanation: tuple[str, ...]


class Transfer(Record):
    """The units that left one baseline constituency for one constituency of the plan."""

    origin: str
    destination: str
    unit_ids: tuple[str, ...]
    population: int
    description: str | None = None
    """The transfer in a sentence, with its divisions and towns."""


class Succession(Record):
    """A constituency and the baseline one that it continues. A new or abolished one has None."""

    name: str | None
    seats: int | None
    baseline_name: str | None
    baseline_seats: int | None


class Changes(Record):
    baseline_title: str
    moved_units: int
    moved_population: int
    transfers: tuple[Transfer, ...]
    """The largest first. Their units are those to shade on the map of changes."""
    successions: tuple[Succession, ...]
    """Only those whose name or seats differ."""


class Witness(Record):
    """A plan on the same units, scored by the same problem, that dominates the audited one.

    It is contiguous and passes every check that the audited plan passes. So it is lawful unless
    both are outside the law on seats, and then `Position.explanation` says so.
    """

    plan: ScoredPlan
    constituencies: tuple[Constituency, ...]
    better: tuple[str, ...]
    equal: tuple[str, ...]
    worse: tuple[str, ...]
    """These three divide all the scores, compared or not. Breaches count at the thresholds least
    favourable to the witness."""
    overlaps: tuple[Overlap, ...] | None = None
    changes: Changes | None = None
    """From the audited plan."""


class FrontPoint(Record):
    plan_id: str
    total_seats: int
    scores: Scores
    """On `Position.axes`."""
    dominates: bool
    """Whether it dominates the audited plan on `Position.axes`."""
    constituencies: int | None = None


class Improvement(Record):
    """The best value of a score among plans found that are no worse on the others compared."""

    score: str
    value: int | float
    best: int | float
    gain: int | float
    """`value - best`: 0 if no plan found does better."""
    plan_id: str | None
    constituencies: int | None = None


class PlanCounts(Record):
    """Counts of distinct plans."""

    found: int
    dropped: int
    """Those with fragments, that hang on water, or that fail another check. They take no part."""
    kept: int


class Position(Record):
    """The plan against the plans that a search found."""

    compared: tuple[str, ...]
    """The scores that `dominated`, `witness` and `improvements` are about."""
    core: tuple[str, ...]
    """The scores of "at least as good on everything"."""
    axes: tuple[str, ...]
    """The two or more scores of `front`. Plot the first against each of the others."""
    dominated: bool
    dominated_on_core: bool
    """Whether the witness also dominates the plan on `core`."""
    witness: Witness | None
    tally: PlanCounts
    front: tuple[FrontPoint, ...]
    """In rising order of the first axis."""
    improvements: tuple[Improvement, ...]
    explanation: tuple[str, ...]
    """Sentences to print after `verdict`: which scores and why, and what limits the claim."""

    @property
    def verdict(self) -> str:
        """`reproduce` looks for it on the first page of old reports, so it never changes."""
        scores = f"on the {len(self.compared)} scores compared"
        if self.dominated:
            rest = "" if self.dominated_on_core else ", but not shown to be on the rest"
            return f"This plan is dominated {scores}{rest}."
        if not self.tally.kept:
            return "No plan was found to compare with this one. That is no proof that none exists."
        plans = "The 1 plan found does not dominate"
        if self.tally.kept > 1:
            plans = f"None of the {self.tally.kept:,} plans found dominates"
        return f"{plans} this plan {scores}. That is no proof that no plan does."


class Division(Record):
    unit_id: str
    name: str
    code: str | None
    population: int


class ScheduleEntry(Record):
    """The divisions of one county in one constituency, by name."""

    constituency: str
    county: str
    whole_county: bool
    divisions: tuple[Division, ...]


class Findings(Record):
    """Rows are in order of name."""

    subject: Subject
    average: Average
    plan: ScoredPlan
    enacted: ScoredPlan | None
    baseline: ScoredPlan | None
    """Either may be the plan itself, or the same as the other: compare `plan_id`. Either is None
    if the region holds only part of one of its constituencies."""
    checks: tuple[Check, ...]
    constituencies: tuple[Constituency, ...]
    variance_band: float
    beyond_band: int
    """How many constituencies are outside the band."""
    short_border_m: float
    """A border shorter than this is a `WeakLink`."""
    overlaps: tuple[Overlap, ...]
    """Empty without counties."""
    thresholds: Thresholds | None
    """None without counties or areas."""
    changes: Changes | None
    """None without a baseline."""
    position: Position
    schedule: tuple[ScheduleEntry, ...]
    choices: dict[str, str]
    """Each interpretive choice, as {heading: text}."""
    notes: tuple[str, ...]
    """What the model leaves out."""
    practicable: Practicable | None = None
    """The answers of the first page. None in a report of release 0.1.0."""
    equality: Equality | None = None
    cut_off: tuple[CutOff, ...] | None = None
    """The pieces that are apart from their constituency, or joined to it only across water."""
