"""`cothrom compare`."""

from typing import Annotated

import typer

from cothrom.analysis import comparison_words as words
from cothrom.analysis.compare import Comparison, compare, from_study
from cothrom.cli.options import PLAN_HELP, Json, PlanOptions, ProblemOptions, grouped
from cothrom.cli.output import print_json, print_table, say
from cothrom.model.plan import Plan

commands = typer.Typer()


@commands.command("compare")
@grouped
def compare_command(
    a: Annotated[str, typer.Argument(help=PLAN_HELP)],
    b: Annotated[str, typer.Argument(help="Another plan. Either may be STUDY or STUDY/PLAN_ID.")],
    options: ProblemOptions,
    reading: PlanOptions,
    json: Json = False,
) -> None:
    """Say what gets better and what gets worse from A to B, and which divisions move."""
    (first, problem_a), (second, problem_b) = from_study(a), from_study(b)
    problem = None if options.given else problem_b or problem_a
    problem = (
        problem.with_boundaries(reading.boundaries)
        if problem
        else options.problem(reading.boundaries)
    )
    problem = problem.for_plans(first, second)
    old, new = (
        plan if isinstance(plan, Plan) else reading.read(str(plan), problem)
        for plan in (first, second)
    )
    comparison = compare(old, new, problem)
    if json:
        print_json(comparison.to_dict())
        return
    print_verdict(comparison)
    say("\n".join(words.headings(comparison)) + "\n")
    print_table(words.SCORE_HEADER, words.score_rows(comparison), left=2)
    print_moves(comparison)
    say("\n".join(words.notes(comparison)))


def print_verdict(comparison: Comparison) -> None:
    for paragraph in (words.verdict(comparison), words.constituency_lines(comparison)):
        if paragraph:
            say("\n".join(paragraph) + "\n")


def print_moves(comparison: Comparison) -> None:
    if comparison.moved.height:
        moves = comparison.moved.select("name", "county", "from", "to", "unit_id", "population")
        rows = ([*cells, f"{people:,}"] for *cells, people in moves.iter_rows())
        print_table(["division", "county", "from", "to", "id", "people"], rows, left=5)
