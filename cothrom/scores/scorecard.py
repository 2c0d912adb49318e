"""Scores a plan."""

# ruff: noqa: RUF009 (FrameField is a descriptor)

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from cothrom.model.columns import Columns, FrameField
from cothrom.model.plan import Plan
from cothrom.problem.problem import PlanSource, Problem
from cothrom.problem.seats import Average
from cothrom.scores.checks import Check, legal_checks
from cothrom.scores.cut_off import CutOff, cut_off_pieces
from cothrom.scores.registry import SCORES, TOWN_CAVEAT, measure_all
from cothrom.scores.tally import Overlap, Tally

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scorecard:
    """Get one from `score`."""

    plan: Plan
    scores: dict[str, Any]
    """Every score that the problem has data for. A core score without data is None."""
    average: Average
    constituencies: FrameField["pl.DataFrame"] = FrameField()
    overlaps: FrameField["pl.DataFrame"] = FrameField()
    checks: tuple[Check, ...]
    cut_off: tuple[CutOff, ...] = ()
    """The pieces that are apart from their constituency, or meet it only across open water."""

    @property
    def lawful(self) -> bool:
        """Whether every check passed. Whether a variance is "practicable" is for a court."""
        return all(check.passed for check in self.checks)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.plan.notes

    def to_frame(self) -> "pl.DataFrame":
        """One row: the plan's id and its scores."""
        import polars as pl

        return pl.DataFrame([{"plan_id": self.plan.id, **self.scores}])

    def to_dict(self) -> dict[str, Any]:
        return {
            "plan_id": self.plan.id,
            "scores": self.scores,
            "average": self.average.to_dict(),
            "constituencies": self.constituencies.to_dicts(),
            "overlaps": self.overlaps.to_dicts(),
            "checks": [check.model_dump() for check in self.checks],
            "cut_off": [piece.model_dump(mode="json") for piece in self.cut_off],
            "notes": list(self.notes),
        }

    def _shown(self) -> list[tuple[str, str]]:
        rows = [(name, SCORES[name].format(value)) for name, value in self.scores.items()]
        return rows + [
            (check.name, "passed" if check.passed else "FAILED") for check in self.checks
        ]

    def _remarks(self) -> list[str]:
        caveats = [TOWN_CAVEAT] if "town_cutoff" in self.scores else []
        return [*(piece.description for piece in self.cut_off), *caveats, *self.notes]

    def __repr__(self) -> str:
        lines = [f"{name:<24}{value:>12}" for name, value in self._shown()]
        heading = f"{self.plan.title}, {self.average.description}"
        return "\n".join([heading, *lines, *self._remarks()])

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><th>{name}</th><td>{value}</td></tr>" for name, value in self._shown())
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._remarks())
        heading = f"<b>{escape(self.plan.title)}</b>, {self.average.description}"
        return f"<p>{heading}</p><table>{rows}</table>{notes}"


def score(plan: PlanSource, problem: Problem | None = None) -> Scorecard:
    """Scores, figures and legal checks of a plan. The default problem is all of Ireland."""
    problem = (problem or Problem()).for_plans(plan)
    plan = problem.plan(plan)
    tally = Tally(problem, plan.labels, plan.seats)
    core = dict.fromkeys(name for name, known in SCORES.items() if known.core)
    return Scorecard(
        plan=plan,
        scores=core | measure_all(tally),
        average=tally.average,
        constituencies=_sorted_table(_constituency_rows(plan, tally)),
        overlaps=_sorted_table(_overlap_row(plan, tally, overlap) for overlap in tally.overlaps),
        checks=legal_checks(plan, tally),
        cut_off=cut_off_pieces(plan, tally),
    )


def _sorted_table(rows: Iterable[dict[str, object]]) -> Columns:
    """By the first two columns."""
    ordered = sorted(rows, key=lambda row: list(row.values())[:2])
    return Columns({title: [row[title] for row in ordered] for title in ordered[0]})


def _constituency_rows(plan: Plan, tally: Tally) -> Iterator[dict[str, object]]:
    for label, units in enumerate(np.bincount(plan.labels).tolist()):
        yield {
            "constituency": plan.names[label],
            "seats": plan.seats[label],
            "units": units,
            "population": tally.population[label],
            "people_per_seat": tally.population[label] / plan.seats[label],
            "variance": float(tally.variances[label]),
            "voter_variance": float(tally.voter_variances[label]),
            "pieces": tally.pieces[label],
        }


def _overlap_row(plan: Plan, tally: Tally, overlap: Overlap) -> dict[str, object]:
    area, people = overlap.area, overlap.population
    classified = SCORES["breaches"].needs.met_by(tally.problem)
    return {
        "constituency": plan.names[overlap.label],
        "county": tally.problem.region.counties[overlap.county],
        "units": overlap.units.amount,
        "population": people.amount,
        "area_m2": area and area.amount,
        "constituency_area_share": area and float(area.of_constituency),
        "county_area_share": area and float(area.of_county),
        "constituency_population_share": float(people.of_constituency),
        "county_population_share": float(people.of_county),
        "breach": tally.is_breach(overlap) if classified else None,
        "crossing": overlap.is_crossing,
    }
