"""`cothrom compare`."""

from typing import Annotated

import typer

from cothrom.analysis.compare import Comparison, compare, headings, notes, score_rows, summary
from cothrom.cli.options import (
    PLAN_HELP,
    Json,
    PlanOptions,
    ProblemOptions,
    grouped,
)
from cothrom.cli.output import print_json, print_table, say

commands = typer.Typer()


@commands.command("compare")
@grouped
def compare_command(
    a: Annotated[str, typer.Argument(help=PLAN_HELP)],
    b: Annotated[str, typer.Argument(help="Another plan.")],
    options: ProblemOptions,
    reading: PlanOptions,
    json: Json = False,
) -> None:
    """Show two plans' scores, and the divisions that moved from A to B."""
    problem = options.problem(reading.boundaries)
    comparison = compare(reading.read(a, problem), reading.read(b, problem), problem)
    if json:
        print_json(comparison.to_dict())
        return
    say("\n".join(headings(comparison)) + "\n")
    print_table(["score", "A", "B", "change"], score_rows(comparison))
    _print_changes(comparison)
    say("\n".join([summary(comparison), *notes(comparison)]))


def _print_changes(comparison: Comparison) -> None:
    constituencies = [
        (f"{old} ({old_seats})" if old else "none", f"{new} ({new_seats})" if new else "none")
        for old, new, old_seats, new_seats in comparison.matches.rows()
    ]
    if changed := [(old, new) for old, new in constituencies if old != new]:
        print_table(["constituency in A", "continued in B by"], changed, left=2)
    if comparison.moved.height:
        moves = comparison.moved.select("from", "to", "name", "county", "unit_id", "population")
        rows = ([*cells, f"{people:,}"] for *cells, people in moves.iter_rows())
        print_table(moves.columns, rows, left=5)
