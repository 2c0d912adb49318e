"""Compares sizes of the Dáil: a front for each seat total."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Unpack

import polars as pl

from cothrom import law
from cothrom.bounds.arithmetic import refuse_impossible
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


@dataclass(frozen=True, eq=False)
class SizeSweep:
    objectives: tuple[str, ...]
    studies: dict[int, Study]

    @property
    def table(self) -> pl.DataFrame:
        """A row for each plan on each total's front. A total with no plan has a row of nulls."""
        rows: list[dict[str, Any]] = []
        for total, study in self.studies.items():
            people = study.problem.region.population
            size = {
                "total_seats": total,
                "people_per_seat": people / total,
                "article_16_allows": law.article_16_allows(people, total)
                if study.problem.is_national
                else None,
                "within_current_law": not study.caveats,
            }
            names = [name for name in study.problem.score_names if SCORES[name].core]
            names = list(dict.fromkeys([*self.objectives, *names]))
            count = pl.col("seats").list.len().alias("constituencies")
            front = study.front.select("plan_id", count, *names)
            rows += [size | row for row in front.to_dicts() or [dict.fromkeys(front.columns)]]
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
    totals: Iterable[int] = law.DAIL_SEATS,
    objectives: str | Sequence[str] | None = None,
    **options: Unpack[StudyOptions],
) -> SizeSweep:
    """Runs `pareto` at each seat total, by default over `max_variance` and `crossings`.

    With `out`, that folder gets a study for each total, the table and the chart.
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
        for total in sorted(set(totals))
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
    studies = {}
    for total, each in sized.items():
        if out is not None:
            options["out"] = Path(out) / f"{total}-seats"
        studies[total] = pareto(each, objectives=objectives, **options)
    sweep = SizeSweep(objectives, studies)
    if out is not None:
        sweep.save_chart(Path(out) / CHART_FILE, overwrite=overwrite)
        write_bytes(Path(out) / TABLE_FILE, sweep.table.write_csv().encode(), overwrite=overwrite)
    return sweep
