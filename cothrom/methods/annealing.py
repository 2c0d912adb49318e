"""The paper's simulated annealing, with the Gibbs or the Metropolis sampler."""

from collections.abc import Iterable, Iterator
from itertools import groupby, product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cothrom.errors import InputError, counted, listing
from cothrom.methods.couplings import Couplings, coupling_sets, seat_lists
from cothrom.methods.goal import Goal
from cothrom.methods.method import Method
from cothrom.methods.options import Contiguity, MethodOptions, SamplerOptions
from cothrom.methods.results import RunResult
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.problem.spec import SeatList
from cothrom.records import Record
from cothrom.scores.amounts import amounts_in_words, in_full
from cothrom.scores.cut_off import cut_off_pieces
from cothrom.scores.tally import Tally

_MOST_VALUES_LISTED = 40
_MAX_TEMPERATURES = 200
_MAX_STRICT_TEMPERATURES = 80
"""A strict run starts about 85 temperatures down the paper's schedule, and freezes by its 50th."""
_CONTIGUITY_IN_WORDS = {
    "bfs": "Connected pieces, by breadth-first search",
    "euler": "Euler characteristic. Breadth-first search decides which results are contiguous.",
    "strict": "None, so C has no effect. Unlike the paper’s, each run starts from a contiguous "
    "plan, and makes no move that would break a constituency.",
}


class Schedule(Record):
    sweeps: Annotated[int, Field(ge=1, le=10_000_000)]
    """Per temperature. The last `measured_sweeps` of them are measured, the rest discarded."""
    measured_sweeps: Annotated[int, Field(ge=1)]
    cooling: Annotated[float, Field(gt=0, lt=1)]
    start_temperature: Annotated[float, Field(gt=0)] | None
    """None for the 99% rule; or, in a strict run, the energy of an ordinary move."""
    max_temperatures: Annotated[int, Field(ge=1, le=100_000)]

    @model_validator(mode="after")
    def _measures_no_more_than_it_runs(self) -> Self:
        if self.measured_sweeps > self.sweeps:
            raise ValueError("the measured sweeps are part of the sweeps, so cannot exceed them")
        return self


class Annealing(Method):
    """A run for each seat list at each set of couplings."""

    name: Literal["gibbs", "metropolis"]
    couplings: Annotated[tuple[Couplings, ...], Field(min_length=1)]
    seat_lists: Annotated[tuple[SeatList, ...], Field(min_length=1)]
    schedule: Schedule
    contiguity: Contiguity

    own_options = SamplerOptions.__optional_keys__
    misplaced_option = (
        "--method {name} takes no {flags}: it follows its --couplings and --sweeps. "
        "Use those, or --method search."
    )
    pursues_goal = False
    has_temperatures = True

    @classmethod
    def from_options(
        cls, name: str, options: MethodOptions, problem: Problem, goal: Goal, start: Plan | None
    ) -> Self:
        sweeps = options.get("sweeps", 150)
        contiguity = options.get("contiguity", "bfs")
        if contiguity == "euler" and problem.region.faces is None:
            raise InputError(
                "--contiguity euler needs the map's junctions, which this dataset lacks. "
                "Build it from polygons without corner contact, or use --contiguity bfs."
            )
        is_strict = contiguity == "strict"
        if is_strict and start is not None:
            _require_contiguous(start, problem)
        cap = _MAX_STRICT_TEMPERATURES if is_strict else _MAX_TEMPERATURES
        return cls.checked(
            "The annealing",
            name=name,
            couplings=coupling_sets(problem, options, goal.objectives),
            seat_lists=seat_lists(problem, goal.objectives, start, is_strict=is_strict),
            contiguity=contiguity,
            schedule={
                "sweeps": sweeps,
                "measured_sweeps": options.get("measured_sweeps", sweeps - sweeps // 3),
                "cooling": options.get("cooling", 0.9),
                "start_temperature": options.get("start_temperature"),
                "max_temperatures": options.get("max_temperatures", cap),
            },
        )

    @property
    def setting_count(self) -> int:
        return len(self.seat_lists) * len(self.couplings)

    def single_settings(self, goal: Goal) -> Iterator[tuple[Self, dict[str, Any]]]:
        for seats, couplings in product(self.seat_lists, self.couplings):
            single = self.model_copy(update={"seat_lists": (seats,), "couplings": (couplings,)})
            # How many sweeps are measured must not change the trajectory.
            exclude = {"schedule": {"measured_sweeps"}}
            yield single, single.model_dump(exclude_none=True, exclude=exclude)

    def job(self, problem: Problem, goal: Goal) -> dict[str, object]:
        couplings = self.couplings[0]
        is_on_land = self.contiguity == "strict" and problem.avoids_water
        return {
            "seats": list(self.seat_lists[0]),
            "couplings": (couplings.p, couplings.c, couplings.d, couplings.b),
            "extra_couplings": sorted(couplings.extra.items()),
            "contiguity": "strict_on_land" if is_on_land else self.contiguity,
            **self.schedule.model_dump(),
        }

    def run_columns(self, result: RunResult) -> dict[str, Any]:
        couplings = self.couplings[0].model_dump()
        couplings |= couplings.pop("extra")
        return {
            "seats": list(self.seat_lists[0]),
            "contiguity": self.contiguity,
            **{f"coupling_{name}": value for name, value in couplings.items()},
            **self.schedule.model_dump(),
            "start_temperature": result.trace["temperature"][0],
            "temperatures": len(result.trace["temperature"]),
            "updates": result.updates,
            "plan_id": result.plans[0].plan_id,
            **result.plans[0].scores,
        }

    @property
    def summary(self) -> str:
        among = ", kept to contiguous plans" if self.contiguity == "strict" else ""
        return f"The paper’s simulated annealing, with the {self.name.title()} sampler{among}."

    def settings_in_words(self) -> dict[str, str]:
        schedule = self.schedule
        start = "the temperature at which any change is accepted at least 99% of the time"
        if self.contiguity == "strict":
            start = "the temperature that equals the energy of an ordinary move"
        if schedule.start_temperature is not None:
            start = f"temperature {in_full(schedule.start_temperature)}"
        sets = [one.by_title() for one in self.couplings]
        values = (
            f"{name}: {_values(one[name] for one in sets if name in one)}"
            for name in dict.fromkeys(name for one in sets for name in one)
        )
        return {
            "Couplings": f"{counted(len(sets), 'set')}, with the values {'; '.join(values)}. P is "
            "population, C contiguity, D compactness and B county boundaries.",
            "Seat lists": listing((f"({_seats(one)})" for one in self.seat_lists), 12),
            "Schedule": f"From {start}, multiplied by {in_full(schedule.cooling)} at each step. "
            f"{counted(schedule.sweeps, 'sweep')} at each temperature, of which the last "
            f"{schedule.measured_sweeps:,} are measured. A run stops when a whole temperature "
            "changes nothing, or after "
            f"{counted(schedule.max_temperatures, 'temperature')}.",
            "Contiguity term": _CONTIGUITY_IN_WORDS[self.contiguity],
        }

    def run_in_words(self) -> dict[str, str]:
        couplings = self.couplings[0]
        paper = ", ".join(map(in_full, (couplings.p, couplings.c, couplings.d, couplings.b)))
        extra = amounts_in_words(couplings.extra, as_scores=False)
        return {
            "Seats": _seats(self.seat_lists[0]),
            "P, C, D, B": f"{paper}; {extra}" if extra else paper,
        }


def _require_contiguous(start: Plan, problem: Problem) -> None:
    pieces = cut_off_pieces(start, Tally(problem, start.labels, start.seats))
    faults = [piece for piece in pieces if problem.avoids_water or not piece.by_water]
    if faults:
        remedy = (
            "add --allow-water" if all(one.by_water for one in faults) else "use --method search"
        )
        raise InputError(
            f"--contiguity strict needs a contiguous start, and {start.title} has "
            f"{counted(len(faults), 'piece')} cut off. {faults[0].description} "
            f"Give another --start, or {remedy}."
        )


def _seats(seats: tuple[int, ...]) -> str:
    if len(seats) <= 8:
        return ",".join(map(str, seats))
    return ", ".join(f"{len(list(same))} of {size}" for size, same in groupby(sorted(seats)))


def _values(values: Iterable[float]) -> str:
    return listing(map(in_full, sorted(set(values))), _MOST_VALUES_LISTED)
