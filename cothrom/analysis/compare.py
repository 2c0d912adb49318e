"""Two plans side by side: which is better on what, and the units that moved."""

from dataclasses import dataclass, replace
from functools import cached_property
from html import escape
from typing import Any, TypeAlias

import polars as pl

from cothrom.analysis import comparison_words as words
from cothrom.problem.problem import PlanSource, Problem
from cothrom.scores.continuity import have_moved, match_constituencies
from cothrom.scores.registry import compared_scores
from cothrom.scores.scorecard import Scorecard, score
from cothrom.study.named import named_study
from cothrom.study.study import Study, open_study

PlanOrStudy: TypeAlias = PlanSource | Study
"""A study, or its folder, stands for its best plan, and FOLDER/PLAN_ID for any of its plans."""

_MATCH_SCHEMA = {"a": pl.String, "b": pl.String, "seats_a": pl.Int64, "seats_b": pl.Int64}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison:
    """What changes from plan `a` to plan `b`. Print it for the verdict and the figures."""

    a: Scorecard
    b: Scorecard
    matches: pl.DataFrame
    """Which constituency of `b` continues which of `a`, with their seats. Null where none does."""
    moved: pl.DataFrame
    """`unit_id`, `name`, `county`, `population`, `from` and `to`, for each unit that moved."""
    judged_on: tuple[str, ...] = ()
    """The scores behind the verdict."""

    @property
    def moved_population(self) -> int:
        """The people of the units that moved."""
        return int(self.moved["population"].sum())

    @property
    def scores(self) -> pl.DataFrame:
        """`score`, `a`, `b` and `change`. Lower is better."""
        rows = [(name, value, self.b.scores[name]) for name, value in self.a.scores.items()]
        schema = {"score": pl.String, "a": pl.Float64, "b": pl.Float64}
        return pl.DataFrame(rows, schema, orient="row").with_columns(change=pl.col.b - pl.col.a)

    @property
    def better(self) -> tuple[str, ...]:
        """Those of `judged_on` on which `b` is better."""
        return tuple(name for name in self.judged_on if self.b.scores[name] < self.a.scores[name])

    @property
    def worse(self) -> tuple[str, ...]:
        """Those of `judged_on` on which `b` is worse."""
        return tuple(name for name in self.judged_on if self.b.scores[name] > self.a.scores[name])

    @cached_property
    def affected(self) -> pl.DataFrame:
        """The `matches` whose units or seats change, with their people and variance in each."""
        table = self.matches
        for side, card in (("a", self.a), ("b", self.b)):
            figures = card.constituencies.select(
                pl.col("constituency").alias(side),
                pl.col("population", "variance").name.suffix(f"_{side}"),
            )
            table = table.join(figures, on=side, how="left", maintain_order="left")
        return table.filter(
            pl.col.a.is_in(self.moved["from"].to_list())
            | pl.col.b.is_in(self.moved["to"].to_list())
            | pl.col.seats_a.ne_missing(pl.col.seats_b)
        )

    @property
    def verdict(self) -> str:
        """In words: what got better, and what got worse."""
        return "\n".join(words.verdict(self))

    def to_dict(self) -> dict[str, Any]:
        """What `cothrom compare --json` prints."""
        return {
            "verdict": self.verdict,
            "better": list(self.better),
            "worse": list(self.worse),
            "affected": self.affected.to_dicts(),
            "a": self.a.to_dict(),
            "b": self.b.to_dict(),
            "matches": self.matches.to_dicts(),
            "moved": self.moved.to_dicts(),
            "moved_population": self.moved_population,
        }

    def __repr__(self) -> str:
        rows = (
            f"{title:<38}{name:<24}{a:>12}{b:>12}{change:>12}".rstrip()
            for title, name, a, b, change in words.score_rows(self)
        )
        opening = [self.verdict, *words.constituency_lines(self), ""]
        return "\n".join([*opening, *words.headings(self), *rows, *words.notes(self)])

    def _repr_html_(self) -> str:
        def paragraphs(texts: list[str]) -> str:
            return "".join(f"<p>{escape(text)}</p>" for text in texts)

        rows = "".join(
            "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>"
            for row in [words.SCORE_HEADER, *words.score_rows(self)]
        )
        with pl.Config(tbl_rows=200, fmt_str_lengths=60):
            moved = "" if self.moved.is_empty() else self.moved._repr_html_()
        opening = [*words.verdict(self), *words.constituency_lines(self), *words.headings(self)]
        return f"{paragraphs(opening)}<table>{rows}</table>{moved}{paragraphs(words.notes(self))}"


def compare(a: PlanOrStudy, b: PlanOrStudy, problem: Problem | None = None) -> Comparison:
    """What changes from plan `a` to plan `b`. Either may be a study, which stands for its best
    plan and gives the default problem.

    Names do not count: constituencies are matched one to one so as to keep the most people,
    as for the score `moved_population`, and a unit has moved if it is outside its match.
    """
    (a, problem_a), (b, problem_b) = from_study(a), from_study(b)
    problem = (problem or problem_b or problem_a or Problem()).for_plans(a, b)
    first, second = score(a, problem), score(b, problem)
    old, new, units = first.plan, second.plan, problem.region.units
    former = match_constituencies(new, old, problem.figures.population)
    moves = {"from": old.to_frame()["constituency"], "to": new.to_frame()["constituency"]}
    moved = units.select("unit_id", "name", "county", "population", **moves).filter(
        have_moved(new, old, former)
    )
    pairs = [(former.get(label), label) for label in range(len(new.names))]
    ended = [(label, None) for label in range(len(old.names)) if label not in former.values()]
    rows = [
        (_at(old.names, i), _at(new.names, j), _at(old.seats, i), _at(new.seats, j))
        for i, j in (*pairs, *ended)
    ]
    # No other plan can match the baseline on continuity, which is then the price and no score.
    continuity = () if problem.baseline in (None, old, new) else ("moved_population",)
    judged = {*compared_scores(problem), *continuity, "water_fragments"}
    return Comparison(
        a=first,
        b=second,
        matches=pl.DataFrame(rows, _MATCH_SCHEMA, orient="row").sort("a", "b", nulls_last=True),
        moved=moved.sort("from", "to", "name", "unit_id"),
        judged_on=tuple(name for name in problem.score_names if name in judged),
    )


def from_study(source: PlanOrStudy) -> tuple[PlanSource, Problem | None]:
    """A study's plan and problem. Any other source comes back as it is, with no problem."""
    if isinstance(source, Study):
        study = source
    elif (named := named_study(source)) is None:
        return source, None
    else:
        folder, plan_id = named
        study = open_study(folder)
        if plan_id is not None:
            return study.plan(plan_id), study.problem
    plan = study.best
    if objectives := study.manifest.goal.objectives:
        choice = f"Of the plans on the study's front, this has the least {objectives[0]}."
        plan = replace(plan, notes=(*plan.notes, choice))
    return plan, study.problem


def _at(values: tuple[Any, ...], label: int | None) -> Any:
    return None if label is None else values[label]
