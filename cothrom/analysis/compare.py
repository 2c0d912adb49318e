"""Two plans side by side: their scores, and the units that moved."""

from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import polars as pl

from cothrom.problem.problem import PlanSource, Problem
from cothrom.scores.continuity import match_constituencies
from cothrom.scores.registry import SCORES
from cothrom.scores.scorecard import Scorecard, score

_MATCH_SCHEMA = {"a": pl.String, "b": pl.String, "seats_a": pl.Int64, "seats_b": pl.Int64}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison:
    a: Scorecard
    b: Scorecard
    matches: pl.DataFrame
    """Which constituency of `b` continues which of `a`, with their seats. Null where none does."""
    moved: pl.DataFrame
    """`unit_id`, `name`, `county`, `population`, `from` and `to`, for each unit that moved."""

    @property
    def moved_population(self) -> int:
        return int(self.moved["population"].sum())

    @property
    def scores(self) -> pl.DataFrame:
        """`score`, `a`, `b` and `change`. Lower is better."""
        rows = [(name, value, self.b.scores[name]) for name, value in self.a.scores.items()]
        schema = {"score": pl.String, "a": pl.Float64, "b": pl.Float64}
        return pl.DataFrame(rows, schema, orient="row").with_columns(change=pl.col.b - pl.col.a)

    def to_dict(self) -> dict[str, Any]:
        return {
            "a": self.a.to_dict(),
            "b": self.b.to_dict(),
            "matches": self.matches.to_dicts(),
            "moved": self.moved.to_dicts(),
            "moved_population": self.moved_population,
        }

    def __repr__(self) -> str:
        rows = (f"{name:<28}{a:>14}{b:>14}{change:>14}" for name, a, b, change in score_rows(self))
        return "\n".join([*headings(self), *rows, summary(self), *notes(self)])

    def _repr_html_(self) -> str:
        def paragraphs(texts: list[str]) -> str:
            return "".join(f"<p>{escape(text)}</p>" for text in texts)

        rows = "".join(
            "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>"
            for row in [("", "A", "B", "change"), *score_rows(self)]
        )
        with pl.Config(tbl_rows=200, fmt_str_lengths=60):
            moved = "" if self.moved.is_empty() else self.moved._repr_html_()
        return (
            f"{paragraphs(headings(self))}<table>{rows}</table>"
            f"{paragraphs([summary(self)])}{moved}{paragraphs(notes(self))}"
        )


def compare(a: PlanSource, b: PlanSource, problem: Problem | None = None) -> Comparison:
    """What changes from plan `a` to plan `b`.

    Names do not count: constituencies are matched one to one so as to keep the most people,
    as for the score `moved_population`, and a unit has moved if it is outside its match.
    """
    problem = problem or Problem()
    first, second = score(a, problem), score(b, problem)
    old, new, units = first.plan, second.plan, problem.region.units
    former = match_constituencies(new, old, units["population"].to_numpy())
    continued = np.array([former.get(label, -1) for label in range(len(new.names))])
    moves = {"from": old.to_frame()["constituency"], "to": new.to_frame()["constituency"]}
    moved = units.select("unit_id", "name", "county", "population", **moves).filter(
        continued[new.labels] != old.labels
    )
    pairs = [(former.get(label), label) for label in range(len(new.names))]
    ended = [(label, None) for label in range(len(old.names)) if label not in former.values()]
    rows = [
        (_at(old.names, i), _at(new.names, j), _at(old.seats, i), _at(new.seats, j))
        for i, j in (*pairs, *ended)
    ]
    return Comparison(
        a=first,
        b=second,
        matches=pl.DataFrame(rows, _MATCH_SCHEMA, orient="row").sort("a", "b", nulls_last=True),
        moved=moved.sort("from", "to", "name", "unit_id"),
    )


def _at(values: tuple[Any, ...], label: int | None) -> Any:
    return None if label is None else values[label]


def _sides(comparison: Comparison) -> list[tuple[str, Scorecard]]:
    return [("A", comparison.a), ("B", comparison.b)]


def headings(comparison: Comparison) -> list[str]:
    return [
        f"{side}: {card.plan.title} ({card.plan.id}), {len(card.plan.names)} constituencies, "
        f"{card.plan.total_seats} seats, against the {card.average.description}."
        for side, card in _sides(comparison)
    ]


def score_rows(comparison: Comparison) -> list[tuple[str, str, str, str]]:
    """The scores and then the checks, as they are shown: name, A, B and the change."""
    rows = []
    for name, a, b, change in comparison.scores.rows():
        shown = SCORES[name].format
        signed = ("+" if change > 0 else "-") + shown(abs(change)) if change else ""
        rows.append((name, shown(a), shown(b), signed))
    first, second = (
        {check.name: "passed" if check.passed else "FAILED" for check in card.checks}
        for _, card in _sides(comparison)
    )
    return rows + [(name, first.get(name, ""), second.get(name, ""), "") for name in first | second]


def summary(comparison: Comparison) -> str:
    if comparison.moved.is_empty():
        return "No unit moved from A to B."
    count, people = comparison.moved.height, comparison.moved_population
    return f"From A to B, {count:,} of the units moved, with {people:,} people."


def notes(comparison: Comparison) -> list[str]:
    return [f"{side}: {note}" for side, card in _sides(comparison) for note in card.notes]
