"""The one validated object that scoring, searching and reporting start from."""

from collections.abc import Sequence
from copy import copy
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Self

from cothrom import law
from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.geometry.boundaries import Boundaries, BoundarySource
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.problem.communities import Communities, resolve_communities
from cothrom.problem.features import Features, resolve_features
from cothrom.problem.figures import Figures
from cothrom.problem.needs import SCORE_NEEDS
from cothrom.problem.pins import Pins, resolve_pins
from cothrom.problem.region import cut_constituencies, find_counties, region_of
from cothrom.problem.scenarios import Scenarios, resolve_scenarios
from cothrom.problem.seats import SeatRule
from cothrom.problem.spec import BREACH_THRESHOLDS, STRICTEST_THRESHOLDS, AverageKind, ProblemSpec
from cothrom.readers.dataset import load_dataset

PlanSource = Plan | PathLike
"""A plan, the key of one of the dataset's plans ("2023"), "enacted", or a file."""


@dataclass(frozen=True)
class Average:
    """The people a seat against which variance is measured."""

    kind: AverageKind
    population: int
    seats: int

    @property
    def value(self) -> float:
        return self.population / self.seats

    @property
    def description(self) -> str:
        return (
            f"{self.kind} average of {self.value:,.2f} people a seat "
            f"({self.population:,} over {self.seats:,} seats)"
        )

    def to_dict(self) -> dict[str, object]:
        return asdict(self) | {"value": self.value}


class Problem:
    """A region, its seat rule, and every choice that a score depends on.

    `docs/scores.md` describes the options. `seats` fixes the magnitudes; otherwise `total_seats`
    (default: the enacted total) is shared between constituencies of the allowed `magnitudes`.
    """

    dataset: Dataset
    region: Dataset
    """The chosen counties, as a dataset of their own."""
    boundaries: Boundaries
    """For maps, and for plans given as polygons. No figure of a plan depends on them."""
    spec: ProblemSpec
    figures: Figures
    baseline: Plan | None
    """The plan from which `moved_population` counts. The region may cut its constituencies."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading the pins, communities and scenarios. Not stored."""

    def __init__(
        self,
        dataset: Dataset | PathLike | None = None,
        *,
        counties: str | Sequence[str] = (),
        seats: Sequence[int] | None = None,
        total_seats: int | None = None,
        constituencies: int | None = None,
        magnitudes: Sequence[int] | None = None,
        average: AverageKind = "national",
        national_seats: int | None = None,
        breach_thresholds: tuple[float, float] | None = None,
        baseline: PlanSource | None = "enacted",
        pinned: Pins = (),
        features: "Features | None" = None,
        communities: Communities = (),
        scenarios: Scenarios = (),
        boundaries: BoundarySource = None,
        allow_water: bool = False,
    ) -> None:
        self.dataset = dataset if isinstance(dataset, Dataset) else load_dataset(dataset)
        self.boundaries = Boundaries.of(self.dataset, boundaries)
        chosen = find_counties(self.dataset, counties)
        self.region = region_of(self.dataset, chosen)
        self._uncut_baseline = self.dataset.plans.get(self.dataset.enacted or "")
        if not (isinstance(baseline, str) and baseline == "enacted"):
            self._uncut_baseline = None if baseline is None else self._read(baseline)
        uncut = self._uncut_baseline
        is_cut = bool(uncut and cut_constituencies(uncut, self.region.unit_ids))
        self.baseline = uncut and uncut.restricted(self.region.unit_ids)
        self._adopt(
            ProblemSpec.checked(
                "The problem",
                counties=chosen,
                seats=seats,
                total_seats=total_seats,
                constituencies=constituencies,
                magnitudes=magnitudes,
                average=average,
                national_seats=national_seats,
                breach_thresholds=breach_thresholds or BREACH_THRESHOLDS,
                search_thresholds=breach_thresholds or STRICTEST_THRESHOLDS,
                allow_water=allow_water or None,
                baseline=self.baseline and self.baseline.to_record(),
                baseline_is_cut=is_cut,
                pinned=resolve_pins(pinned, self.dataset, self.region),
                features=resolve_features(features, self.dataset),
                communities=resolve_communities(communities, self.dataset),
                scenarios=resolve_scenarios(scenarios, self.dataset),
            )
        )

    @classmethod
    def from_spec(cls, dataset: Dataset, spec: ProblemSpec) -> Self:
        """Rebuilds a stored problem. It opens no file."""
        problem = cls.__new__(cls)
        problem.dataset = dataset
        problem.boundaries = Boundaries.of(dataset)
        problem.region = region_of(dataset, find_counties(dataset, spec.counties))
        stored = spec.baseline
        problem.baseline = Plan.from_record(stored, problem.region.unit_ids) if stored else None
        problem._adopt(spec)
        problem._uncut_baseline = problem.whole_baseline
        return problem

    def with_seats(
        self,
        *,
        seats: Sequence[int] | None = None,
        total_seats: int | None = None,
        constituencies: int | None = None,
        magnitudes: Sequence[int] | None = None,
    ) -> Self:
        """The same problem, with these seat options in place of all four of its own."""
        options = {
            "seats": seats,
            "total_seats": total_seats,
            "constituencies": constituencies,
            "magnitudes": magnitudes,
        }
        problem = copy(self)
        vars(problem).pop("seat_rule", None)
        problem._adopt(ProblemSpec.checked("The problem", **(dict(self.spec) | options)))
        return problem

    def with_boundaries(self, source: BoundarySource) -> Self:
        """The same problem with these polygons for its units. None changes nothing."""
        if source is None:
            return self
        problem = copy(self)
        problem.boundaries = Boundaries.of(self.dataset, source)
        return problem

    def at_search_thresholds(self) -> Self:
        """The same problem, with `breaches` counted as a search counts them."""
        thresholds = self.spec.search_thresholds or self.spec.breach_thresholds
        problem = copy(self)
        problem.spec = self.spec.model_copy(update={"breach_thresholds": thresholds})
        return problem

    def _adopt(self, spec: ProblemSpec) -> None:
        _check_seat_options(spec)
        if spec.national_seats and (self.region is self.dataset or spec.average == "regional"):
            raise InputError(
                "--national-seats sets the national average for a region. A whole-dataset plan "
                "and the regional average use the plan's own seats: leave it out."
            )
        self.spec = spec
        self.figures = Figures.of(self.dataset, self.region, spec)

    @property
    def whole_baseline(self) -> Plan | None:
        """The baseline, unless the region cuts its constituencies and so voids their seats."""
        return None if self.spec.baseline_is_cut else self.baseline

    @property
    def enacted(self) -> Plan | None:
        """The plan in force, if the region is made of whole constituencies of it."""
        return None if self.region.enacted is None else self.region.plans[self.region.enacted]

    @property
    def avoids_water(self) -> bool:
        """Whether a search must return `water_fragments` = 0."""
        return self.figures.is_water is not None and not self.spec.allow_water

    @property
    def is_national(self) -> bool:
        return self.region is self.dataset and self.dataset.covers_the_state

    @property
    def description(self) -> str:
        return listing(self.spec.counties, 26) or self.dataset.name

    @property
    def score_names(self) -> tuple[str, ...]:
        """The scores for which this problem has the data."""
        return tuple(name for name, needs in SCORE_NEEDS.items() if needs.met_by(self))

    @cached_property
    def seat_rule(self) -> SeatRule:
        spec = self.spec
        if spec.seats:
            rule = SeatRule(
                total_seats=sum(spec.seats),
                magnitudes=tuple(sorted(set(spec.seats))),
                constituencies=len(spec.seats),
                seats=tuple(sorted(spec.seats)),
            )
        else:
            rule = SeatRule(
                total_seats=spec.total_seats or self._enacted_total(),
                magnitudes=tuple(sorted(set(spec.magnitudes or law.MAGNITUDES))),
                constituencies=spec.constituencies,
            )
        if rule.counts[0] > self.region.units.height:
            raise InputError(
                f"{self.description} has {self.region.units.height:,} units, too few for "
                f"{rule.counts[0]:,} constituencies. Ask for fewer seats."
            )
        return rule

    def _enacted_total(self) -> int:
        if self.enacted is not None:
            return self.enacted.total_seats
        reason = "has no enacted plan"
        if self.dataset.enacted is not None:
            enacted = self.dataset.plans[self.dataset.enacted]
            reason = f"holds part of {listing(cut_constituencies(enacted, self.region.unit_ids))}"
        raise InputError(
            f"{self.description} {reason}, so it has no enacted seat total. "
            "Give --seats or --total-seats."
        )

    def average(self, total_seats: int) -> Average:
        """The average for a plan of this many seats."""
        dataset, spec = self.dataset, self.spec
        if spec.average == "regional" or self.region is dataset:
            return Average(spec.average, self.region.population, total_seats)
        if spec.national_seats:
            national_seats = spec.national_seats
        elif dataset.enacted is not None:
            national_seats = dataset.plans[dataset.enacted].total_seats
        elif dataset.covers_the_state:
            national_seats = law.ENACTED_SEATS
        else:
            raise InputError(
                f"{dataset.name} has no enacted plan to give a national seat total. "
                "Give --national-seats, or --average regional."
            )
        return Average("national", dataset.population, national_seats)

    def plan(self, source: PlanSource = "enacted", **read_options: Any) -> Plan:
        """A plan on this region. `read_options` go to `read_plan`."""
        plan = self._read(source, **read_options)
        if plan.unit_ids != self.region.unit_ids:
            if cut := cut_constituencies(plan, self.region.unit_ids):
                raise InputError(
                    f"{plan.title}: {self.description} holds only part of {listing(cut)}. "
                    "Choose counties that make up whole constituencies of this plan."
                )
            plan = plan.restricted(self.region.unit_ids)
        # The caveats of an enacted plan follow it into any file.
        for known in (known for known in self.region.plans.values() if known == plan):
            plan = replace(plan, notes=tuple(dict.fromkeys((*plan.notes, *known.notes))))
        return plan

    def _read(self, source: PlanSource, **read_options: Any) -> Plan:
        plans = self.dataset.plans
        if isinstance(source, str) and source == "enacted":
            if self.dataset.enacted is None:
                raise InputError(f"{self.dataset.name} has no enacted plan. Give a plan file.")
            return plans[self.dataset.enacted]
        if isinstance(source, str) and source in plans:
            return plans[source]
        if not isinstance(source, Plan):
            from cothrom.readers.plan import read_plan

            read_options.setdefault("baseline", self._uncut_baseline)
            if read_options.get("boundaries") is None:
                read_options["boundaries"] = self.boundaries
            return read_plan(source, self.dataset, units=self.region.unit_ids, **read_options)
        if source.unit_ids != self.region.unit_ids:
            self._check_units(source)
        return source

    def _check_units(self, plan: Plan) -> None:
        if unknown := [unit for unit in plan.unit_ids if unit not in self.dataset.row_of]:
            raise InputError(
                f"{plan.title}: {self.dataset.name} has no unit {listing(unknown)}. "
                "Use the dataset that the plan was drawn on."
            )
        if missing := sorted(set(self.region.unit_ids) - set(plan.unit_ids)):
            raise InputError(
                f"{plan.title} does not assign {listing(map(self.dataset.describe, missing), 5)}. "
                "Assign every unit, or give the counties that the plan covers."
            )

    def __repr__(self) -> str:
        return f"<Problem {self.description!r}: {self.region.units.height:,} units>"


def _check_seat_options(spec: ProblemSpec) -> None:
    if spec.seats is None:
        return
    agreements = {
        "--total-seats": spec.total_seats in (None, sum(spec.seats)),
        "--constituencies": spec.constituencies in (None, len(spec.seats)),
        "--magnitudes": set(spec.seats) <= set(spec.magnitudes or spec.seats),
    }
    if conflicts := [option for option, agrees in agreements.items() if not agrees]:
        raise InputError(
            f"--seats {','.join(map(str, spec.seats))} contradicts {listing(conflicts)}. "
            "Give --seats alone."
        )
