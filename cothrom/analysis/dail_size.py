"""Compares sizes of the Dáil: a front and a proved staircase for each seat total."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

import polars as pl

from cothrom.bounds.arithmetic import refuse_impossible
from cothrom.bounds.bound import QUICK_STEPS, staircase
from cothrom.bounds.checking import RuledOut, covers
from cothrom.bounds.records import Staircase
from cothrom.errors import InputError
from cothrom.files import PathLike, refuse_existing, write_bytes
from cothrom.methods.request import METHODS
from cothrom.problem.problem import Problem
from cothrom.scores.amounts import read_amounts
from cothrom.scores.registry import SCORES
from cothrom.study.goals import read_objectives
from cothrom.study.optimise import pareto
from cothrom.study.options import StudyOptions, given_options
from cothrom.study.study import Study

TABLE_FILE, CHART_FILE = "dail-size.csv", "dail-size.png"
DEFAULT_OBJECTIVES = ("max_variance", "crossings")
_EFFORT_A_TOTAL = 0.4
"""Of a single front's, so that eleven totals take minutes."""
_LOWEST_STAIR = 0.03


@dataclass(frozen=True, eq=False)
class SizeSweep:
    objectives: tuple[str, ...]
    studies: dict[int, Study]
    staircases: dict[int, Staircase] = field(default_factory=dict)
    """What is proved for each total. Unlike a front, it owes nothing to the luck of a search."""
    ruled_out: dict[int, str] = field(default_factory=dict)
    """The totals at which no plan can keep the limits, each with the reason. They have no study."""

    @property
    def table(self) -> pl.DataFrame:
        """A row for each plan on each total's front. A total with no plan has a row of nulls.

        `max_variance_floor` is the least that is possible with no more crossings than the plan has.
        """
        problem = next(iter(self.studies.values())).problem
        law, people = problem.law, problem.region.population
        names = [name for name in problem.score_names if SCORES[name].core]
        names = list(dict.fromkeys([*self.objectives, *names]))
        columns = ["plan_id", "constituencies", *names, "max_variance_floor"]
        rows: list[dict[str, Any]] = []
        for total in sorted(self.studies | self.ruled_out):
            study = self.studies.get(total)
            is_dail = problem.is_national and law.is_dail
            size = {
                "total_seats": total,
                "people_per_seat": people / total,
                "article_16_allows": law.allows_people_a_seat(people, total) if is_dail else None,
                "within_current_law": None if study is None else not study.caveats,
            }
            plans = [] if study is None else study.front.to_dicts()
            for plan in plans:
                plan["constituencies"] = len(plan["seats"])
                if (stairs := self.staircases.get(total)) and covers(stairs, plan):
                    plan["max_variance_floor"] = stairs.least_variance(int(plan["crossings"]))
            rows += [size | {name: plan.get(name) for name in columns} for plan in plans or [{}]]
        return pl.DataFrame(rows, infer_schema_length=None)

    def save_chart(self, path: PathLike, *, overwrite: bool = False) -> None:
        """PNG or SVG, by the ending."""
        from cothrom.analysis.dail_size_chart import chart_bytes

        write_bytes(path, chart_bytes(self, Path(path).suffix), overwrite=overwrite)

    def _repr_html_(self) -> str:
        return self.table._repr_html_()


def dail_size(
    problem: Problem | None = None,
    *,
    totals: Iterable[int] | None = None,
    objectives: str | Sequence[str] | None = None,
    **options: Unpack[StudyOptions],
) -> SizeSweep:
    """Runs `pareto` at each seat total, by default over `max_variance` and `crossings`.

    The default totals are those of `problem.law`. With `out`, that folder gets a study for each
    total, the table and the chart.
    """
    problem = problem or Problem()
    if problem.spec.seats or problem.spec.total_seats:
        raise InputError(
            "The sweep sets the seat total. Give --totals, not --seats or --total-seats."
        )
    objectives = read_objectives(problem, objectives or DEFAULT_OBJECTIVES)
    sized = {
        total: problem.with_seats(
            total_seats=total,
            constituencies=problem.spec.constituencies,
            magnitudes=problem.spec.magnitudes,
        )
        for total in sorted(set(problem.law.totals if totals is None else totals))
    }
    if not sized:
        raise InputError("There are no seat totals to sweep. Give them like --totals 171-181.")
    for each in sized.values():
        refuse_impossible(each, read_amounts(each, options.get("limits") or {}, "limit"))
    if "effort" in METHODS[given_options(options, set())["method"]].own_options:
        effort = options.get("effort")
        options["effort"] = _EFFORT_A_TOTAL * (1.0 if effort is None else effort)
    out, overwrite = options.pop("out", None), options.get("overwrite", False)
    if out is not None:
        for name in (TABLE_FILE, CHART_FILE):
            refuse_existing(Path(out) / name, overwrite=overwrite)
    studies, ruled_out = {}, {}
    for total, each in sized.items():
        if out is not None:
            options["out"] = Path(out) / f"{total}-seats"
        try:
            studies[total] = pareto(each, objectives=objectives, **options)
        except RuledOut as refusal:
            ruled_out[total] = str(refusal)
    if not studies:
        raise RuledOut("\n".join(f"{total} seats: {why}" for total, why in ruled_out.items()))
    staircases = {
        total: staircase(each, down_to=_LOWEST_STAIR, steps=QUICK_STEPS)
        for total, each in sized.items()
    }
    sweep = SizeSweep(objectives, studies, staircases, ruled_out)
    if out is not None:
        sweep.save_chart(Path(out) / CHART_FILE, overwrite=overwrite)
        write_bytes(Path(out) / TABLE_FILE, sweep.table.write_csv().encode(), overwrite=overwrite)
    return sweep
