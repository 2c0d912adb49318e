"""A study's settings in words, for the method section."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cothrom.errors import counted
from cothrom.methods.request import RunSpec
from cothrom.problem.problem import Problem
from cothrom.scores.amounts import amounts_in_words
from cothrom.scores.registry import SCORES
from cothrom.study.manifest import StudyManifest

_MOST_RUNS_LISTED = 500
_LONGEST_REPEATED = 60


@dataclass(frozen=True)
class SearchPart:
    settings: dict[str, str]
    runs: list[dict[str, str]]
    """Empty where they are among the settings, or too many to print."""


@dataclass(frozen=True)
class Searches:
    shared: dict[str, str]
    parts: list[SearchPart]


def describe_searches(studies: Sequence[StudyManifest], problem: Problem) -> Searches:
    """A part for each study, without the settings that all of them share."""
    parts = [_describe(study, problem) for study in studies]
    shared = {
        heading: text
        for heading, text in (parts[0].settings if parts else {}).items()
        if all(part.settings.get(heading) == text for part in parts)
    }
    first_use: dict[str, int] = {}
    for number, part in enumerate(parts, 1):
        for heading, text in list(part.settings.items()):
            if heading in shared:
                del part.settings[heading]
            elif len(text) > _LONGEST_REPEATED and first_use.setdefault(text, number) < number:
                part.settings[heading] = f"as in part {first_use[text]}"
    return Searches(shared, parts)


def _describe(study: StudyManifest, problem: Problem) -> SearchPart:
    method = study.method
    settings = {
        "Method": f"{method.summary} Version {study.method_version}.",
        "Seats": Problem.from_spec(problem.dataset, study.problem).seat_rule.description,
        "Start": study.start.title if study.start else "Blank: no plan was given",
        **dict(_goal(study)),
        **method.settings_in_words(),
        "Seed": str(study.seed),
        "Runs": f"{study.run_count:,}, which is {study.repeats:,} for each setting.",
    }
    runs = []
    if study.run_count > _MOST_RUNS_LISTED:
        settings["Runs"] += " Their seeds, too many to print, are in manifest.json."
    elif study.run_count > 1:
        runs = list(map(_run, study.run_specs()))
    else:
        (run,) = study.run_specs()
        settings["Runs"] = f"1, with id {run.run_id} and seed {run.seed}."
    if outcome := study.outcome:
        dropped = outcome.plans_dropped
        settings["Outcome"] = (
            f"{counted(outcome.plans_found, 'distinct contiguous plan')} in "
            f"{counted(outcome.updates, 'update')}."
        ) + (f" Results dropped for fragments: {dropped:,}." if dropped else "")
    return SearchPart(settings, runs)


def _goal(study: StudyManifest) -> Iterator[tuple[str, str]]:
    goal = study.goal
    if goal.objectives:
        yield "Front over", "; ".join(SCORES[name].title for name in goal.objectives)
    if goal.weights:
        yield "Weights", amounts_in_words(goal.weights, as_scores=False)
    yield "Upper limits", amounts_in_words(goal.limits, as_scores=True) or "None"
    if goal.beat:
        yield "Scores to beat", amounts_in_words(goal.beat, as_scores=True)


def _run(run: RunSpec) -> dict[str, str]:
    return {"Run": run.run_id[:8], "Seed": str(run.seed), **run.method.run_in_words()}
