"""`cothrom dail-size`."""

import re
from typing import Annotated

import typer

from cothrom import law
from cothrom.analysis.dail_size import CHART_FILE, TABLE_FILE, SizeSweep, dail_size
from cothrom.cli.options import Json, PlanOptions, ProblemOptions, grouped, numbers, option
from cothrom.cli.output import print_json, print_table, say
from cothrom.cli.studies import Objectives, RunOptions
from cothrom.scores.registry import SCORES

commands = typer.Typer()

_ROWS_A_TOTAL = 12


@commands.command("dail-size")
@grouped
def dail_size_command(
    options: ProblemOptions,
    run: RunOptions,
    reading: PlanOptions,
    totals: Annotated[str | None, option("Default: 171-181.", "FROM-TO|A,B")] = None,
    objectives: Objectives = None,
    json: Json = False,
) -> None:
    """Tabulate and plot the best trade-offs found at each size of the Dáil."""
    problem = options.problem()
    chosen = _read_totals(totals)
    sweep = dail_size(
        problem, totals=chosen, objectives=objectives, **run.for_api(problem, reading)
    )
    if json:
        studies = {total: study.to_dict() for total, study in sweep.studies.items()}
        print_json({"table": sweep.table.to_dicts(), "studies": studies})
    else:
        _print_sweep(sweep)
        say(f"Every plan is in {run.out / TABLE_FILE}, and the chart in {run.out / CHART_FILE}")
    if not any(study.succeeded for study in sweep.studies.values()):
        raise typer.Exit(1)


def _read_totals(text: str | None) -> list[int]:
    if span := re.fullmatch(r"\s*(\d{1,4})\s*-\s*(\d{1,4})\s*", text or ""):
        return list(range(int(span[1]), int(span[2]) + 1))
    return numbers(text, int, "--totals") or list(law.DAIL_SEATS)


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
