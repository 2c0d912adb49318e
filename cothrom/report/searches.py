"""A study's settings in words, for the method section."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from cothrom.errors import counted, listing
from cothrom.problem.problem import Problem
from cothrom.report.formats import percent
from cothrom.runs.settings import Annealing, Couplings, RunSpec, Search
from cothrom.scores.registry import PERCENTAGE, SCORES
from cothrom.study.manifest import StudyManifest

_MOST_RUNS_LISTED = 500
_LONGEST_REPEATED = 60
_MOST_VALUES_LISTED = 40
_SUMMARIES = {
    "search": "cothrom’s own search, which is not the paper’s method. It keeps every "
    "constituency in one piece, and its work is counted in steps, never in seconds.",
    "gibbs": "The paper’s simulated annealing, with the Gibbs sampler.",
    "metropolis": "The paper’s simulated annealing, with the Metropolis sampler.",
}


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
        "Method": f"{_SUMMARIES[method.name]} Version {study.method_version}.",
        "Seats": Problem.from_spec(problem.dataset, study.problem).seat_rule.description,
        "Start": study.start.title if study.start else "Blank: no plan was given",
        **dict(_goal(study)),
        **({"Effort": _exact(method.effort)} if isinstance(method, Search) else _annealing(method)),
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
        yield "Weights", _amounts(goal.weights, as_scores=False)
    yield "Upper limits", _amounts(goal.limits, as_scores=True) or "None"
    if goal.beat:
        yield "Scores to beat", _amounts(goal.beat, as_scores=True)


def _annealing(method: Annealing) -> dict[str, str]:
    schedule = method.schedule
    start = "the temperature at which any change is accepted at least 99% of the time"
    if schedule.start_temperature is not None:
        start = f"temperature {_exact(schedule.start_temperature)}"
    sets = list(map(_couplings, method.couplings))
    values = (
        f"{name}: {_values(one[name] for one in sets if name in one)}"
        for name in dict.fromkeys(name for one in sets for name in one)
    )
    return {
        "Couplings": f"{counted(len(sets), 'set')}, with the values {'; '.join(values)}. P is "
        "population, C contiguity, D compactness and B county boundaries.",
        "Seat lists": listing((f"({_seats(one)})" for one in method.seat_lists), 12),
        "Schedule": f"From {start}, multiplied by {_exact(schedule.cooling)} at each step. "
        f"{counted(schedule.sweeps, 'sweep')} at each temperature, of which the last "
        f"{schedule.measured_sweeps:,} are measured. A run stops when a whole temperature changes "
        f"nothing, or after {counted(schedule.max_temperatures, 'temperature')}.",
        "Contiguity term": "Connected pieces, by breadth-first search"
        if method.contiguity == "bfs"
        else "Euler characteristic. Breadth-first search decides which results are contiguous.",
    }


def _run(run: RunSpec) -> dict[str, str]:
    row = {"Run": run.run_id[:8], "Seed": str(run.seed)}
    if isinstance(run.method, Annealing):
        couplings = run.method.couplings[0]
        paper = ", ".join(map(_exact, (couplings.p, couplings.c, couplings.d, couplings.b)))
        extra = _amounts(couplings.extra, as_scores=False)
        row["Seats"] = _seats(run.method.seat_lists[0])
        row["P, C, D, B"] = f"{paper}; {extra}" if extra else paper
    return row


def _couplings(couplings: Couplings) -> dict[str, float]:
    paper = {"P": couplings.p, "C": couplings.c, "D": couplings.d, "B": couplings.b}
    return paper | {SCORES[name].title: value for name, value in couplings.extra.items()}


def _seats(seats: tuple[int, ...]) -> str:
    if len(seats) <= 8:
        return ",".join(map(str, seats))
    return ", ".join(f"{len(list(same))} of {size}" for size, same in groupby(sorted(seats)))


def _values(values: Iterable[float]) -> str:
    return listing(map(_exact, sorted(set(values))), _MOST_VALUES_LISTED)


def _amounts(amounts: Mapping[str, float], *, as_scores: bool) -> str:
    def written(name: str) -> str:
        in_percent = as_scores and SCORES[name].pattern == PERCENTAGE
        return f"{SCORES[name].title} {(percent if in_percent else _exact)(amounts[name])}"

    return "; ".join(written(name) for name in SCORES if name in amounts)


def _exact(value: float) -> str:
    return f"{value:,.10g}"
