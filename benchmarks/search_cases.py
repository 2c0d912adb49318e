"""The problems of the search's benchmark, and what each must show."""

import csv
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import cothrom

Scores = dict[str, float]
Verdict = tuple[bool, str]
"""Whether the target was met, and the result in a few words."""

CORE = ("total_variance", "max_variance", "cut_edges", "off_county_units", "breaches", "crossings")
CORK_POINTS = ((0.07, 60), (0.016, 63), (0.005, 64), (0.002, 69))
US_TOLERANCE = 0.005


@dataclass(frozen=True)
class Case:
    name: str
    target: str
    seconds: int
    problem: cothrom.Problem
    judge: Callable[[list[Scores]], Verdict]
    options: dict[str, Any] = field(default_factory=dict)
    """For `optimise`, or for `pareto` where they name objectives."""
    most_seeds: int | None = None


def shown(scores: Scores, names: tuple[str, ...]) -> str:
    values = (f"{name} {cothrom.SCORES[name].format(scores[name])}" for name in names)
    return ", ".join([f"{scores['constituencies']} constituencies", *values])


def within(bounds: Scores, plans: list[Scores], *, names: tuple[str, ...] = CORE) -> Verdict:
    return all(plans[0][name] <= bound for name, bound in bounds.items()), shown(plans[0], names)


def least(plans: list[Scores], name: str, **bounds: float) -> float:
    inside = (plan for plan in plans if all(plan[key] <= bound for key, bound in bounds.items()))
    return min((plan[name] for plan in inside), default=float("inf"))


def national_cases() -> Iterator[Case]:
    ireland = cothrom.Problem()
    enacted = cothrom.score(ireland.enacted, ireland).scores
    held = {name: enacted[name] for name in CORE[1:]}

    def case(name: str, target: str, goal: Scores, minimise: str, **options: Any) -> Case:
        limits = {key: bound for key, bound in goal.items() if key != minimise}
        judge = partial(within, goal, names=tuple(dict.fromkeys((*CORE, *goal))))
        problem = options.pop("problem", ireland)
        options |= {"minimise": minimise, "limits": limits}
        return Case(name, target, 120, problem, judge, options)

    def judge_beat(plans: list[Scores]) -> Verdict:
        is_better = all(plans[0][name] < enacted[name] for name in CORE)
        holds_towns, text = within(towns, plans, names=(*CORE, *towns))
        return is_better and holds_towns, text

    # Plans that a commission could adopt: each also holds towns.
    towns = {"town_cutoff": enacted["town_cutoff"]}
    target = "better on every core score"
    yield Case("adopt-beat", target, 120, ireland, judge_beat, {"beat": "enacted"})
    for name, most, limits, words in (
        ("total", 55_000, held | {"total_variance": 1.1}, "total_variance ≤ 110%, the rest held"),
        ("four", 127_000, {"crossings": 4, "max_variance": 0.0812}, "4 crossings, ±8.12%"),
        ("five", 160_000, {"crossings": 12, "max_variance": 0.05}, "12 crossings, ±5%"),
    ):
        goal = limits | towns | {"moved_population": most}
        yield case(f"adopt-{name}", f"{most:,} moved; {words}", goal, "moved_population")
    alike = ireland.with_seats(constituencies=43)
    target = "total_variance ≤ 70% with 43 constituencies, the rest held"
    goal = held | towns | {"total_variance": 0.7}
    yield case("adopt-variance", target, goal, "total_variance", problem=alike)
    target = "2 crossings with 43 constituencies, ±8.12%"
    goal = towns | {"crossings": 2, "max_variance": 0.0812}
    yield case("adopt-crossings", target, goal, "crossings", problem=alike)

    halved = held | {"total_variance": 0.88, "cut_edges": 1150}
    target = "total_variance ≤ 88%, cut_edges ≤ 1,150, the rest no worse than enacted"
    yield case("ireland-total", target, halved, "total_variance")
    five_percent, target = {"max_variance": 0.05, "breaches": 7}, "max_variance ≤ 5%, breaches ≤ 7"
    yield case("ireland-largest", target, five_percent, "max_variance")
    yield case("ireland-breaches", target, five_percent, "breaches")
    any_breaches = five_percent | {"breaches": float("inf")}
    yield case("ireland-blank", "max_variance ≤ 5%", any_breaches, "breaches", start="blank")
    any_crossings = {"max_variance": 0.05, "crossings": float("inf")}
    yield case("ireland-crossings", "max_variance ≤ 5%", any_crossings, "crossings")
    close = held | {"total_variance": 1.1, "moved_population": 200_000}
    target = "moved_population ≤ 200,000, total_variance ≤ 110%, the rest no worse than enacted"
    yield case("ireland-continuity", target, close, "moved_population")

    objectives = ("total_variance", "cut_edges", "off_county_units")

    def judge_front(plans: list[Scores]) -> Verdict:
        better = sum(cothrom.dominates(plan, enacted, objectives) for plan in plans)
        return len(plans) >= 100 and better > 0, f"{len(plans)} plans, {better} dominate enacted"

    target = "100 plans, some dominating the enacted plan"
    yield Case("ireland-front", target, 600, ireland, judge_front, {"objectives": objectives})

    def judge_moves(plans: list[Scores]) -> Verdict:
        steps = {n: least(plans, CORE[0], moved_population=n) for n in (20_000, 50_000, 200_000)}
        text = ", ".join(f"{variance:.2%} moving {n:,}" for n, variance in steps.items())
        return steps[200_000] <= 1.1, f"{len(plans)} plans; total_variance {text}"

    options = {"objectives": ("moved_population", "total_variance")}
    target = "the front of people moved against total_variance"
    yield Case("ireland-moves", target, 600, ireland, judge_moves, options, most_seeds=1)


def cork() -> cothrom.Problem:
    return cothrom.Problem(counties=["Cork"], average="regional")


def cork_case() -> Case:
    def judge(plans: list[Scores]) -> Verdict:
        reached = [least(plans, "total_variance", cut_edges=cut) for _, cut in CORK_POINTS]
        text = ", ".join(f"({v:.4f}, {p[1]})" for v, p in zip(reached, CORK_POINTS, strict=True))
        return all(map(operator.le, reached, (point[0] for point in CORK_POINTS))), text

    target = "covers " + ", ".join(map(str, CORK_POINTS))
    return Case("cork", target, 30, cork(), judge, {"objectives": ("total_variance", "cut_edges")})


def read_rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def us_cases(folder: Path) -> Iterator[Case]:
    def judge(row: dict[str, str], plans: list[Scores]) -> Verdict:
        fewest = int(row["fewest_cut_edges"])
        if row["proven"] == "True" and plans[0]["cut_edges"] < fewest:
            raise SystemExit(f"{row['state']}: a result below the proven optimum must be invalid.")
        bounds = {"cut_edges": fewest, "max_variance": US_TOLERANCE}
        return within(bounds, plans, names=tuple(bounds))

    for row in read_rows(folder / "optima.csv"):
        dataset = cothrom.load_dataset(folder / row["graph"], population="TOTPOP")
        problem = cothrom.Problem(dataset, seats=[1] * int(row["districts"]))
        status = "proven optimum" if row["proven"] == "True" else "best published"
        target = f"{row['fewest_cut_edges']} cut edges ({status})"
        options = {"minimise": "cut_edges", "limits": {"max_variance": US_TOLERANCE}}
        yield Case(row["state"], target, 60, problem, partial(judge, row), options)


def fl25_case(folder: Path) -> Case:
    def points(plans: list[Any]) -> set[tuple[int, float]]:
        return {(int(plan["cut_edges"]), round(float(plan["max_variance"]), 9)) for plan in plans}

    exact = points(read_rows(folder / "fl25-front.csv"))

    def judge(plans: list[Scores]) -> Verdict:
        return points(plans) == exact, f"{len(points(plans) & exact)} of {len(exact)} points"

    dataset = cothrom.load_dataset(folder / "fl25.json", population="pop")
    options = {"objectives": ("cut_edges", "max_variance")}
    problem = cothrom.Problem(dataset, seats=[1, 1, 1])
    return Case("fl25", "the exact front", 10, problem, judge, options)


def all_cases(folder: Path) -> list[Case]:
    return [*national_cases(), cork_case(), *us_cases(folder), fl25_case(folder)]


def rescored(plan: cothrom.Plan, problem: cothrom.Problem) -> Scores:
    """The plain scorer's scores of a plan, which must be contiguous on land and have allowed seats.

    Breaches are counted at the strictest thresholds, so a gain holds at any in the paper's region.
    """
    card = cothrom.score(plan, problem.at_search_thresholds())
    must_be_lawful = problem.enacted is not None
    pieces = card.scores["fragments"] + card.scores.get("water_fragments", 0)
    is_valid = pieces == 0 and problem.seat_rule.allows(plan.seats)
    if not is_valid or (must_be_lawful and not card.lawful):
        raise SystemExit(f"{problem.description}: plan {plan.id} is not valid.")
    return card.scores | {"constituencies": len(plan.seats)}


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))
