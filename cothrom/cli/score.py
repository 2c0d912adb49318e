"""`cothrom score`."""

from typing import Annotated

import typer

from cothrom.cli.options import PLAN_HELP, Json, PlanOptions, ProblemOptions, grouped, option
from cothrom.cli.output import print_json, print_notes, print_scores, print_table, say
from cothrom.errors import listing
from cothrom.model.columns import columns_of
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.registry import TOWN_CAVEAT
from cothrom.scores.scorecard import Scorecard, score

commands = typer.Typer()


@commands.command("score")
@grouped
def score_command(
    plan: Annotated[str, typer.Argument(help=PLAN_HELP)],
    options: ProblemOptions,
    reading: PlanOptions,
    full: Annotated[
        bool, option("For transfers too, print every constituency and score.", None, "--full")
    ] = False,
    json: Json = False,
) -> None:
    """Score a plan, and check it against the law."""
    problem = options.problem(reading.boundaries)
    read = reading.read(plan, problem)
    problem = problem.for_plans(read)
    card = score(read, problem)
    region = problem.region
    size = {"units": len(region.unit_ids), "edges": len(problem.figures.edges)}
    if json:
        print_json(card.to_dict() | size | {"population": region.population})
        return
    if card.plan.is_transfers and problem.whole_baseline and not full:
        _print_changes(card, problem.whole_baseline, problem)
        return
    say(f"{card.plan.title} ({card.plan.id})")
    say(
        f"{problem.description}: {size['units']:,} divisions, {size['edges']:,} adjacencies, "
        f"{region.population:,} people, {card.plan.total_seats} seats."
    )
    say(f"Variance is from the {card.average.description}.\n")
    print_constituencies(card)
    print_scores({"value": card.scores})
    overlaps = columns_of(card, "overlaps").rows("county", "constituency", "breach", "crossing")
    if crossings := sorted(row[:3] for row in overlaps if row[3]):
        verdicts = {True: "yes", False: "no", None: "n/a"}
        rows = ([*pair, verdicts[breach]] for *pair, breach in crossings)
        print_table(["county crossed", "by", "breach"], rows, left=3)
    for check in card.checks:
        say(f"{'passed' if check.passed else 'FAILED'}  {check.detail} ({check.source})")
    for piece in card.cut_off:
        say(piece.description)
    print_notes(card.notes)


def _print_changes(card: Scorecard, baseline: Plan, problem: Problem) -> None:
    from cothrom.analysis.compare import compare
    from cothrom.cli.compare import print_moves, print_verdict

    comparison = compare(baseline, card.plan, problem)
    print_verdict(comparison)
    print_moves(comparison)
    failed = [check.name for check in card.checks if not check.passed]
    say(f"Checks failed: {listing(failed)}." if failed else "It passes every check.")
    print_notes(card.notes)
    if "town_cutoff" in (*comparison.better, *comparison.worse):
        print_notes([TOWN_CAVEAT])
    say(f"This is plan {card.plan.id}. --full prints every constituency and score.")


def print_constituencies(card: Scorecard) -> None:
    titles = ("constituency", "seats", "population", "variance")
    rows = (
        [name, seats, f"{people:,}", f"{variance:+.2%}"]
        for name, seats, people, variance in columns_of(card, "constituencies").rows(*titles)
    )
    print_table(titles, rows)
