"""`cothrom optimise` and `cothrom pareto`."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any

import typer

from cothrom.bounds.checking import covers
from cothrom.cli.options import (
    Json,
    Overwrite,
    PlanOptions,
    ProblemOptions,
    Seed,
    Threads,
    assignments,
    grouped,
    numbers,
    option,
)
from cothrom.cli.output import print_json, print_scores, print_table, say, warn
from cothrom.cli.score import print_constituencies
from cothrom.errors import counted, listing
from cothrom.model.dominance import Scores
from cothrom.problem.problem import Problem
from cothrom.scores.registry import SCORES
from cothrom.scores.scorecard import score
from cothrom.study.floors import Gap
from cothrom.study.folder import NEAREST_MISS, PLAN
from cothrom.study.optimise import optimise, pareto
from cothrom.study.study import Study

commands = typer.Typer()

Objectives = Annotated[str | None, option("Two or more scores to trade off.", "A,B[,C]")]
MethodName = Annotated[str, option("Default: search.", "search|gibbs|metropolis")]
Limits = Annotated[list[str] | None, option("A hard upper limit; repeatable.", "SCORE=VALUE")]
Effort = Annotated[float | None, option("Scales a search's work. Default: 1.", "X")]
Scheduler = Annotated[str | None, option("Run on this dask scheduler.", "ADDRESS")]
_FRONT_ROWS_SHOWN = 30


@dataclass(frozen=True)
class RunOptions:
    out: Annotated[Path, option("The study's folder. An unfinished study resumes.", "STUDY")]
    method: MethodName = "search"
    limit: Limits = None
    beat: Annotated[str | None, option("Find plans that dominate this one.", "PLAN")] = None
    start: Annotated[str | None, option('A plan, "enacted" or "blank".', "PLAN")] = None
    effort: Effort = None
    repeats: Annotated[int | None, option("Independent runs of each setting.", "N")] = None
    couplings: Annotated[list[str] | None, option("J values; repeatable.", "P,C,D,B")] = None
    coupling: Annotated[list[str] | None, option("J for another score.", "SCORE=J")] = None
    sweeps: Annotated[int | None, option("Sweeps per temperature. Default: 150.", "N")] = None
    measured_sweeps: Annotated[int | None, option("Default: the last two thirds.", "N")] = None
    start_temperature: Annotated[
        float | None, option("Default: the 99% rule, or lower if strict.", "T")
    ] = None
    cooling: Annotated[float | None, option("Default: 0.9.", "FACTOR")] = None
    max_temperatures: Annotated[int | None, option("Default: 200, or 80 if strict.", "N")] = None
    contiguity: Annotated[
        str | None,
        option("Penalise pieces (bfs, the default; euler), or forbid them.", "bfs|euler|strict"),
    ] = None
    candidates: Annotated[
        str | None, option("Whether one chain uses several cores.", "auto|serial|parallel")
    ] = None
    seed: Seed = 0
    threads: Threads = 0
    scheduler: Scheduler = None
    overwrite: Overwrite = False

    def for_api(self, problem: Problem, reading: PlanOptions) -> dict[str, Any]:
        options: dict[str, Any] = dict(vars(self), progress=True, method=self.method.lower())
        options["limits"] = assignments(options.pop("limit"), "--limit")
        options["extra_couplings"] = assignments(options.pop("coupling"), "--coupling")
        sets = [numbers(text, float, "--couplings") for text in self.couplings or ()]
        options["couplings"] = sets or None
        if self.beat is not None:
            options["beat"] = reading.read(self.beat, problem)
        if self.start not in (None, "blank", "random"):
            options["start"] = reading.read(options["start"], problem)
        return options


@commands.command("optimise")
@grouped
def optimise_command(
    options: ProblemOptions,
    run: RunOptions,
    reading: PlanOptions,
    minimise: Annotated[str | None, option("The score to lower.", "SCORE")] = None,
    weight: Annotated[list[str] | None, option("Or a weighted sum.", "SCORE=WEIGHT")] = None,
    json: Json = False,
) -> None:
    """Look for the best contiguous plan within the limits."""
    problem = options.problem(reading.boundaries)
    weights = assignments(weight, "--weight")
    study = optimise(problem, minimise=minimise, weights=weights, **run.for_api(problem, reading))
    card = score(study.best, study.problem) if study.succeeded else None
    if json:
        result = {"plan_id": card and card.plan.id, "scores": card and card.scores}
        print_json(result | _standing(study, card.plan.id if card else None) | study.to_dict())
    elif card is not None:
        _print_heading(study)
        print_constituencies(card)
        _print_beside_others(study, card.plan.title, card.plan.id)
        _print_gaps(study, [card.plan.id])
        say(f"Plan {card.plan.id} is in {study.folder / PLAN}")
    _finish(study, json)


@commands.command("pareto")
@grouped
def pareto_command(
    options: ProblemOptions,
    run: RunOptions,
    reading: PlanOptions,
    objectives: Objectives = None,
    json: Json = False,
) -> None:
    """Map the trade-offs between scores."""
    problem = options.problem(reading.boundaries)
    study = pareto(problem, objectives=objectives, **run.for_api(problem, reading))
    if json:
        front = [
            {"plan_id": it, "scores": study.scores(it)} | _standing(study, it)
            for it in study.outcome.result
        ]
        print_json({"front": front, "objectives": study.manifest.goal.objectives} | study.to_dict())
    elif study.succeeded:
        print_front(study)
        say(f"To save a plan: cothrom export {study.folder} PLAN_ID plan.csv")
    _finish(study, json)


def _standing(study: Study, plan_id: str | None) -> dict[str, object]:
    return {
        "constituency_count": plan_id and study.constituency_count(plan_id),
        "gaps": [gap.to_dict() for gap in study.gaps(plan_id)] if plan_id else [],
    }


def print_front(study: Study) -> None:
    _print_heading(study)
    names = list(study.manifest.goal.objectives)
    if {"breaches", "crossings"} & set(names):
        names += [name for name in ("breaches", "crossings") if name in study.problem.score_names]
    names = list(dict.fromkeys(names))
    has_stairs = study.manifest.staircase is not None

    def row(key: str, count: int, scores: Scores, gaps: list[Gap]) -> list[object]:
        beside = [(it.floor_in_words, it.gap_in_words) for it in gaps if it.score == "max_variance"]
        shown = (SCORES[name].format(scores[name]) for name in names)
        return [key, count, *shown, *(next(iter(beside), ("", "")) if has_stairs else ())]

    plan_ids = study.outcome.result
    step = -(-len(plan_ids) // _FRONT_ROWS_SHOWN)
    rows = [
        row(it, study.constituency_count(it), study.scores(it), study.gaps(it))
        for it in plan_ids[::step]
    ]
    enacted = study.problem.enacted
    if enacted is not None:
        rows.append(row("enacted", len(enacted.seats), score(enacted, study.problem).scores, []))
    titles = ["Plan", "Constituencies", *(SCORES[name].title for name in names)]
    subtitles: list[object] = ["", "", *names]
    if has_stairs:
        titles += ["Floor at these crossings", "Gap"]
        subtitles += ["max_variance", ""]
    print_table(titles, [subtitles, *rows])
    if step > 1:
        say(f"One plan in {step} is shown; --json and front.parquet have them all.")
    _print_gaps(study, plan_ids)
    _print_notes(study)


def _print_heading(study: Study) -> None:
    say(f"{study.problem.description}: {study.problem.seat_rule.description}.")
    say(f"Variance is from the {study.average.description}.")
    for caveat in study.caveats:
        say(caveat)
    say(f"{study.summary}\n")


def _print_beside_others(study: Study, title: str, plan_id: str) -> None:
    """With the number of constituencies, since fewer of them lower several scores."""
    problem, goal = study.problem, study.manifest.goal
    columns = {_headed(title, study.constituency_count(plan_id)): study.scores(plan_id)}
    others = {"enacted": problem.enacted}
    if study.start not in (None, problem.enacted):
        others = {"start": study.start} | others
    for name, plan in others.items():
        if plan is not None:
            columns[_headed(name, len(plan.seats))] = score(plan, problem).scores
    print_scores(columns)
    if "breaches" in (*goal.weights, *goal.limits):
        judged = study.manifest.method.as_judged(problem).spec.breach_thresholds
        if judged != problem.spec.breach_thresholds:
            say(
                f"The search counted breaches at the strictest thresholds, {judged[0]} and "
                f"{judged[1]}, where this plan has {study.judged_scores(plan_id)['breaches']}."
            )
    _print_notes(study)


def _headed(title: str, count: int) -> str:
    return f"{title} ({counted(count, 'constituency', 'constituencies')})"


def _print_gaps(study: Study, plan_ids: Sequence[str]) -> None:
    """For each aim, the best of these plans beside the floor."""
    rows = []
    for floor in study.manifest.floors or ():
        best = min(map(study.scores, plan_ids), key=itemgetter(floor.score))
        if not covers(floor, best):
            continue
        found, gap, known = best[floor.score], Gap.of(floor, best), SCORES[floor.score]
        rows.append(
            [known.title, known.name, known.format(found), gap.floor_in_words, gap.gap_in_words]
        )
    if rows:
        print_table(["aim", "name", "best found", "floor", "gap"], rows, left=2)
    for floor in study.manifest.floors or ():
        if not floor.weak:
            say(floor.claim)


def _print_notes(study: Study) -> None:
    enacted = study.problem.enacted
    for note in enacted.notes if enacted else ():
        say(f"Note on the enacted plan: {note}")


def _finish(study: Study, json: bool) -> None:
    if study.succeeded:
        from cothrom.study.plots import save_pictures

        paths = save_pictures(study)
        if not json:
            say(f"See {listing(paths)}")
        return
    miss = study.outcome.nearest_miss
    if miss is not None and not json:
        _print_heading(study)
        _print_beside_others(study, "nearest miss", miss)
        say(f"The nearest miss is in {study.folder / NEAREST_MISS}")
    warn(study.summary)
    raise typer.Exit(1)
