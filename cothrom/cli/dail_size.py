"""`cothrom dail-size`."""

import re
from typing import Annotated

import polars as pl
import typer

from cothrom.analysis.dail_size import CHART_FILE, TABLE_FILE, SizeSweep, dail_size
from cothrom.bounds.arithmetic import floor_in_words
from cothrom.cli.options import Json, PlanOptions, ProblemOptions, grouped, numbers, option
from cothrom.cli.output import print_json, print_table, say
from cothrom.cli.studies import Objectives, RunOptions
from cothrom.scores.registry import SCORES

commands = typer.Typer()

_ROWS_A_TOTAL = 12
_TOTALS_ACROSS = 4


@commands.command("dail-size")
@grouped
def dail_size_command(
    options: ProblemOptions,
    run: RunOptions,
    reading: PlanOptions,
    totals: Annotated[
        str | None, option("Default: 171-181, or --seat-range.", "FROM-TO|A,B")
    ] = None,
    objectives: Objectives = None,
    json: Json = False,
) -> None:
    """Tabulate and plot the trade-offs, found and proved, at each size of the Dáil."""
    problem = options.problem()
    chosen = _read_totals(totals)
    sweep = dail_size(
        problem, totals=chosen, objectives=objectives, **run.for_api(problem, reading)
    )
    if json:
        studies = {total: study.to_dict() for total, study in sweep.studies.items()}
        stairs = {total: proved.model_dump() for total, proved in sweep.staircases.items()}
        fields = {"studies": studies, "staircases": stairs, "ruled_out": sweep.ruled_out}
        print_json({"table": sweep.table.to_dicts()} | fields)
    else:
        _print_sweep(sweep)
        _print_staircases(sweep)
        say(f"Every plan is in {run.out / TABLE_FILE}, and the chart in {run.out / CHART_FILE}")
    if not any(study.succeeded for study in sweep.studies.values()):
        raise typer.Exit(1)


def _read_totals(text: str | None) -> list[int] | None:
    if span := re.fullmatch(r"\s*(\d{1,4})\s*-\s*(\d{1,4})\s*", text or ""):
        return list(range(int(span[1]), int(span[2]) + 1))
    return numbers(text, int, "--totals")


def _print_sweep(sweep: SizeSweep) -> None:
    table = sweep.table
    names = [name for name in table.columns if name in SCORES and name != "fragments"]
    for total, study in sweep.studies.items():
        say(f"{study.problem.seat_rule.description}; {study.average.description}.")
        for caveat in study.caveats:
            say(caveat)
        say(study.summary)
        front = table.filter(total_seats=total).drop_nulls("plan_id")
        step = front.height // _ROWS_A_TOTAL + 1
        if step > 1:
            say(f"One plan in {step} is shown.")
        rows = front.gather_every(step).iter_rows(named=True)
        shown = ([row["plan_id"], *(SCORES[it].format(row[it]) for it in names)] for row in rows)
        print_table(["plan", *names], shown)
    for total, reason in sweep.ruled_out.items():
        say(f"{total} seats: {reason}")


def _print_staircases(sweep: SizeSweep) -> None:
    table, staircases = sweep.table, sweep.staircases

    def cell(total: int, crossings: int) -> str:
        stairs = staircases[total]
        floor = stairs.least_variance(crossings)
        if floor is None:
            return "no plan"
        plans = table.filter(pl.col("total_seats") == total, pl.col("crossings") <= crossings)
        found = min(plans["max_variance"], default=None)
        proved = floor_in_words("max_variance", floor) if crossings < len(stairs.variances) else "-"
        return f"{proved} / {'-' if found is None else SCORES['max_variance'].format(found)}"

    if most := max(len(stairs.variances) for stairs in staircases.values()):
        water = any(stairs.proof.avoids_water for stairs in staircases.values())
        scope = ", with no constituency joined only by water" * water
        say(f"The least max_variance by crossings{scope}: proved floor / best found.")
        totals = list(staircases)
        for first in range(0, len(totals), _TOTALS_ACROSS):
            shown = totals[first : first + _TOTALS_ACROSS]
            rows = ([count, *(cell(total, count) for total in shown)] for count in range(most))
            print_table(["crossings", *(f"{total} seats" for total in shown)], rows)
