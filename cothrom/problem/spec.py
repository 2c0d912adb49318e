"""A problem as a manifest stores it: every choice resolved, and no path."""

from typing import Annotated, Literal

from pydantic import Field

from cothrom.law import Election
from cothrom.model.plan import MAX_CONSTITUENCIES, MAX_SEATS, PlanRecord
from cothrom.records import Record

MILLION = 1_000_000
"""Thresholds and users' weights count in millionths, so that tallies stay whole."""

Magnitude = Annotated[int, Field(ge=1, le=MAX_SEATS)]
SeatList = Annotated[tuple[Magnitude, ...], Field(min_length=1, max_length=MAX_CONSTITUENCIES)]
SeatTotal = Annotated[int, Field(ge=1, le=100_000)]
Share = Annotated[float, Field(ge=1 / MILLION, le=1)]
Weight = Annotated[float, Field(ge=1 / MILLION, le=MILLION)]
AverageKind = Literal["national", "regional"]

BREACH_THRESHOLDS = (0.65, 0.5)
CONSTITUENCY_RANGE, COUNTY_RANGE = (0.5487, 0.7494), (0.3932, 0.6065)
"""The thresholds that fit the official breaches of 2009 to 2023, from Campion et al. Their first
figure is 0.5483; the overlap that sets it, Wicklow-Wexford, is 0.5486 in the bundled data."""
STRICTEST_THRESHOLDS = (CONSTITUENCY_RANGE[1], COUNTY_RANGE[1])
"""Raising a threshold never undoes a breach, so no pair in those ranges counts more than this."""


def millionths(value: float) -> int:
    return round(value * MILLION)


class Community(Record):
    """A named group of units that should share a constituency. Groups may overlap."""

    name: str
    units: tuple[str, ...]
    weight: Weight = 1.0


class Scenario(Record):
    """Another population for each unit of the dataset, in the order of its rows."""

    name: str
    population: tuple[Annotated[int, Field(ge=0, le=1 << 34)], ...]


class Crossing(Record):
    """An adjacency that crosses physical features, with the sum of their weights."""

    a: str
    b: str
    weight: Weight = 1.0


class ProblemSpec(Record):
    counties: tuple[str, ...]
    """Empty for the whole dataset, and where there are `region_units`."""
    seats: SeatList | None
    total_seats: SeatTotal | None
    constituencies: Annotated[int, Field(ge=1, le=MAX_CONSTITUENCIES)] | None
    magnitudes: SeatList | None
    average: AverageKind
    national_seats: SeatTotal | None
    breach_thresholds: tuple[Share, Share]
    """Of the constituency's area, and of the county's."""
    baseline: PlanRecord | None
    """On the units of the region."""
    baseline_is_cut: bool
    """Whether any of its constituencies goes on outside the region."""
    pinned: tuple[str, ...]
    features: tuple[Crossing, ...] | None
    communities: tuple[Community, ...]
    scenarios: tuple[Scenario, ...]
    allow_water: bool | None = None
    """Whether a search may return a constituency that hangs together across open water."""
    search_thresholds: tuple[Share, Share] | None = None
    """Those at which a search counts breaches. None for `breach_thresholds`."""
    region_units: tuple[str, ...] | None = None
    """The ids in a region that was chosen as constituencies of the baseline."""
    election: Election | None = None
    """None for the Dáil."""
    seat_range: tuple[SeatTotal, SeatTotal] | None = None
    """The fewest and most seats for the whole State, in place of the law's."""
    naming: Literal[2] | None = None
    """How new constituencies are named. None for the way of release 0.1.0."""
