"""The one validated object that scoring, searching and reporting start from."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.geometry.boundaries import Boundaries, BoundarySource
from cothrom.law import ENACTED_SEATS, MAGNITUDES, Election, SeatLaw
from cothrom.model.dataset import Dataset
from cothrom.model.editions import honestly_named
from cothrom.model.plan import Plan
from cothrom.problem.figures import Figures
from cothrom.problem.further_aims import further_aims
from cothrom.problem.needs import SCORE_NEEDS
from cothrom.problem.plan_sources import (
    check_units,
    enacted_key,
    is_european_plan,
    plan_from_file,
    stored_plan,
)
from cothrom.problem.region import (
    cut_constituencies,
    find_counties,
    region_of,
    units_of_constituencies,
    why_cut,
)
from cothrom.problem.seats import Average as Average
from cothrom.problem.seats import SeatRule, check_seat_options, only_magnitude
from cothrom.problem.spec import BREACH_THRESHOLDS, STRICTEST_THRESHOLDS, AverageKind, ProblemSpec
from cothrom.readers.dataset import load_dataset

if TYPE_CHECKING:
    from cothrom.problem.communities import Communities
    from cothrom.problem.features import Features
    from cothrom.problem.pins import Pins
    from cothrom.problem.scenarios import Scenarios

PlanSource = Plan | PathLike
"""A plan, the key of one of the dataset's plans ("2023"), "enacted", "european", a file, or a
node attribute of a dataset that is a GerryChain graph."""


class Problem:
    """A region, its seat rule, and every choice that a score depends on.

    `docs/scores.md` describes the options. `seats` fixes the magnitudes; otherwise `total_seats`
    (default: the enacted total) is shared between constituencies of the allowed `magnitudes`.
    """

    dataset: Dataset
    region: Dataset
    """The chosen counties or constituencies, as a dataset of their own."""
    boundaries: Boundaries
    """For maps, and for plans given as polygons. No figure of a plan depends on them."""
    spec: ProblemSpec
    law: SeatLaw
    figures: Figures
    baseline: Plan | None
    """The plan from which `moved_population` counts. The region may cut its constituencies."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading the pins, communities and scenarios. Not stored."""
    _may_turn_european = False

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
        pinned: "Pins" = (),
        features: "Features | None" = None,
        communities: "Communities" = (),
        scenarios: "Scenarios" = (),
        boundaries: BoundarySource = None,
        allow_water: bool = False,
        constituency: str | Sequence[str] = (),
        election: Election | None = None,
        seat_range: tuple[int, int] | None = None,
    ) -> None:
        if constituency and counties:
            raise InputError("A region is either counties or constituencies. Give one of the two.")
        dataset = dataset if isinstance(dataset, Dataset) else load_dataset(dataset)
        self.dataset = honestly_named(dataset)
        self.boundaries = Boundaries.of(self.dataset, boundaries)
        chosen = find_counties(self.dataset, counties)
        self.region = region_of(self.dataset, chosen)
        self._may_turn_european = election is None
        if election is None and is_european_plan(self.dataset, baseline):
            election = "european"
        self.law = SeatLaw(election or "dail")
        self._only_magnitude = only_magnitude(seats, magnitudes)
        self._has_enacted_baseline = isinstance(baseline, str) and baseline == "enacted"
        self._uncut_baseline = self._in_force(self.dataset)
        if not self._has_enacted_baseline:
            self._uncut_baseline = None if baseline is None else self._read(baseline)
        units = units_of_constituencies(self._uncut_baseline, constituency) if constituency else ()
        region_units = units if 0 < len(units) < self.dataset.units.height else None
        if region_units:
            self.region = region_of(self.dataset, (), region_units)
        notes, is_default = list[str](), breach_thresholds is None
        aims = further_aims(
            self.dataset,
            self.region,
            notes,
            pinned=pinned,
            features=features,
            communities=communities,
            scenarios=scenarios,
        )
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
                breach_thresholds=BREACH_THRESHOLDS if is_default else breach_thresholds,
                search_thresholds=STRICTEST_THRESHOLDS if is_default else breach_thresholds,
                allow_water=allow_water or None,
                region_units=region_units,
                election=None if election == "dail" else election,
                seat_range=seat_range,
                naming=2,
                **self._baseline_fields(),
                **aims,
            )
        )
        self.notes = tuple(notes)

    def _baseline_fields(self) -> dict[str, Any]:
        uncut, ids = self._uncut_baseline, self.region.unit_ids
        self.baseline = uncut if uncut is None or uncut.unit_ids == ids else uncut.restricted(ids)
        is_cut = bool(uncut and uncut is not self.baseline and cut_constituencies(uncut, ids))
        return {"baseline": self.baseline and self.baseline.to_record(), "baseline_is_cut": is_cut}

    @classmethod
    def from_spec(cls, dataset: Dataset, spec: ProblemSpec) -> Self:
        """Rebuilds a stored problem. It opens no file."""
        problem = cls.__new__(cls)
        problem.dataset = dataset
        problem.boundaries = Boundaries.of(dataset)
        problem.region = region_of(
            dataset, find_counties(dataset, spec.counties), spec.region_units
        )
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
        return copy(self)._changed(options)

    def for_plans(self, *sources: object) -> Self:
        """The same problem, unless it names no election and is given the dataset's European plan.
        Then it is for the European Parliament, and "enacted" means that plan."""
        is_european = any(
            is_european_plan(area, source)
            for source in sources
            for area in (self.dataset, self.region)
        )
        if not (is_european and self._may_turn_european and self.law.is_dail):
            return self
        problem = copy(self)
        problem.law = SeatLaw("european")
        if self._has_enacted_baseline and not self.spec.region_units:
            problem._uncut_baseline = problem._in_force(self.dataset)
        return problem._changed({"election": "european", **problem._baseline_fields()})

    def _changed(self, fields: dict[str, Any]) -> Self:
        vars(self).pop("seat_rule", None)
        self._adopt(ProblemSpec.checked("The problem", **(dict(self.spec) | fields)))
        return self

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
        check_seat_options(spec)
        if spec.national_seats and (self.region is self.dataset or spec.average == "regional"):
            raise InputError(
                "--national-seats sets the national average for a region. A whole-dataset plan "
                "and the regional average use the plan's own seats: leave it out."
            )
        self.spec = spec
        self._only_magnitude = only_magnitude(spec.seats, spec.magnitudes)
        totals = range(spec.seat_range[0], spec.seat_range[1] + 1) if spec.seat_range else None
        self.law = SeatLaw(spec.election or "dail", totals)
        self.figures = Figures.of(self.dataset, self.region, spec)

    @property
    def whole_baseline(self) -> Plan | None:
        """The baseline, unless the region cuts its constituencies and so voids their seats."""
        return None if self.spec.baseline_is_cut else self.baseline

    @property
    def enacted(self) -> Plan | None:
        """The plan in force, if the region is made of whole constituencies of it."""
        return self._in_force(self.region)

    def _in_force(self, dataset: Dataset) -> Plan | None:
        return dataset.plans.get(enacted_key(self.dataset, self.law.election) or "")

    @property
    def avoids_water(self) -> bool:
        """Whether a search must return `water_fragments` = 0."""
        return self.figures.is_water is not None and not self.spec.allow_water

    @property
    def is_national(self) -> bool:
        return self.region is self.dataset and self.dataset.covers_the_state

    @property
    def description(self) -> str:
        if self.spec.region_units:
            names = sorted(self.baseline.names) if self.baseline else self.region.counties
            return f"The area of {listing(names, 26)}"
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
                total_seats=spec.total_seats or self.default_total_seats,
                magnitudes=tuple(sorted(set(spec.magnitudes or MAGNITUDES))),
                constituencies=spec.constituencies,
            )
        if rule.counts[0] > self.region.units.height:
            raise InputError(
                f"{self.description} has {self.region.units.height:,} units, too few for "
                f"{rule.counts[0]:,} constituencies. Ask for fewer seats."
            )
        return rule

    @property
    def default_total_seats(self) -> int:
        """The enacted total. Where a `seat_range` rules that out, the least that it allows."""
        plan = self.enacted or (self.baseline if self.spec.region_units else None)
        if self.spec.seat_range and self.is_national:
            totals = [*([plan.total_seats] if plan else []), *self.law.totals]
            people = self.region.population
            lawful = (total for total in totals if not self.law.faults_of_total(people, total))
            return next(lawful, self.law.totals[0])
        if plan is not None:
            return plan.total_seats
        reason = f"{self.description} has no enacted plan."
        if enacted := self._in_force(self.dataset):
            reason = self._why_cut(enacted)
        raise InputError(f"There is no enacted seat total: give --seats or --total-seats. {reason}")

    def _why_cut(self, plan: Plan) -> str:
        return why_cut(plan, self.dataset, self.region, by_county=bool(self.spec.counties))

    def average(self, total_seats: int) -> Average:
        """The average for a plan of this many seats."""
        dataset, spec = self.dataset, self.spec
        if spec.average == "regional" or self.region is dataset:
            return Average(spec.average, self.region.population, total_seats)
        if spec.national_seats:
            national_seats = spec.national_seats
        elif enacted := self._in_force(dataset):
            national_seats = enacted.total_seats
        elif dataset.covers_the_state:
            national_seats = ENACTED_SEATS if self.law.is_dail else self.law.totals[0]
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
            if cut_constituencies(plan, self.region.unit_ids):
                raise InputError(f"{plan.title}: {self._why_cut(plan)}")
            plan = plan.restricted(self.region.unit_ids)
        # The caveats of an enacted plan follow it into any file.
        for known in (known for known in self.region.plans.values() if known == plan):
            plan = replace(plan, notes=tuple(dict.fromkeys((*plan.notes, *known.notes))))
        return plan

    def _read(self, source: PlanSource, **read_options: Any) -> Plan:
        known = stored_plan(self.dataset, source, self.law.election)
        if known is not None:
            return known
        if not isinstance(source, Plan):
            read_options.setdefault("baseline", self._uncut_baseline)
            read_options.setdefault("magnitude", self._only_magnitude)
            if read_options.get("boundaries") is None:
                read_options["boundaries"] = self.boundaries
            return plan_from_file(source, self.dataset, self.region, **read_options)
        if source.unit_ids != self.region.unit_ids:
            check_units(source, self.dataset, self.region)
        return source

    def __repr__(self) -> str:
        return f"<Problem {self.description!r}: {self.region.units.height:,} units>"
