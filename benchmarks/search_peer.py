"""Quality against time, beside GerryChain, on the problem that its optimisers are made for: the
fewest cut edges within a population tolerance, with fixed magnitudes."""

import json
import math
import statistics
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from search_cases import US_TOLERANCE, cork, print_heading, print_row, rescored, us_cases

import cothrom

OPTIMISERS = ("short bursts", "annealing")
EFFORTS = (0.0003, 0.001, 0.003, 0.01, 0.03, 0.1)
LADDER_SEEDS = 3
Result = tuple[float, float]
"""Seconds, and cut edges: infinite where no plan was within the tolerance."""


@dataclass(frozen=True)
class Contest:
    name: str
    problem: cothrom.Problem
    tolerance: float

    def cut_edges(self, plan: cothrom.Plan) -> float:
        scores = rescored(plan, self.problem)
        return scores["cut_edges"] if scores["max_variance"] <= self.tolerance else math.inf


def contests(folder: Path) -> Iterator[Contest]:
    """Both programs start from the enacted plan where there is one, since GerryChain cannot seed
    a multi-member plan. The tolerance is then just above that plan's largest variance."""
    for name, problem in (("cork", cork()), ("ireland", cothrom.Problem())):
        largest = cothrom.score(problem.enacted, problem).scores["max_variance"]
        fixed = problem.with_seats(seats=problem.enacted.seats)
        yield Contest(name, fixed, math.ceil(largest * 1000) / 1000)
    for case in us_cases(folder):
        yield Contest(case.name, case.problem, US_TOLERANCE)


def run_peer(python: Path, contest: Contest, optimiser: str, times: list[float]) -> list[float]:
    """GerryChain's fewest cut edges by each of `times`."""
    problem, start = contest.problem, contest.problem.enacted
    seats = start.seats if start else problem.seat_rule.seats
    job = {
        "edges": problem.figures.edges.tolist(),
        "population": problem.figures.population.tolist(),
        "seats": seats,
        "average": problem.average(sum(seats)).value,
        "tolerance": contest.tolerance,
        "start": start and start.labels.tolist(),
        "optimiser": optimiser,
        "seconds": times[-1],
        "seed": 1,
    }
    command = [python, Path(__file__).with_name("gerrychain_peer.py")]
    output = subprocess.check_output(command, input=json.dumps(job), text=True)
    improvements, names = json.loads(output), tuple(map(str, range(len(seats))))

    def best_by(seconds: float) -> float:
        found = [labels for when, labels in improvements if when <= seconds]
        if not found:
            return math.inf
        return contest.cut_edges(cothrom.Plan(problem.region.unit_ids, found[-1], names, seats))

    return [best_by(seconds) for seconds in times]


def run_ours(contest: Contest, effort: float) -> Result:
    """The medians over a few seeds, on one thread as GerryChain is."""
    results = []
    for seed in range(LADDER_SEEDS):
        began = time.perf_counter()
        study = cothrom.optimise(
            contest.problem,
            minimise="cut_edges",
            limits={"max_variance": contest.tolerance},
            effort=effort,
            seed=seed,
            threads=1,
        )
        seconds = time.perf_counter() - began
        results.append((seconds, contest.cut_edges(study.best) if study.succeeded else math.inf))
    seconds, cut_edges = map(statistics.median, zip(*results, strict=True))
    return seconds, cut_edges


def count(cut_edges: float) -> str:
    return "none" if cut_edges == math.inf else f"{cut_edges:,.0f}"


def compare(python: Path, chosen: list[Contest], seconds: float) -> None:
    times, to_reach = [seconds / 60, seconds / 6, seconds], {}
    columns = [f"{optimiser}, {when:.3g} s" for optimiser in OPTIMISERS for when in times]
    print_heading("GerryChain: fewest cut edges so far, one core", "case", "tolerance", *columns)
    for contest in chosen:
        with ThreadPoolExecutor(len(OPTIMISERS)) as pool:
            jobs = [pool.submit(run_peer, python, contest, name, times) for name in OPTIMISERS]
        results = [cut_edges for job in jobs for cut_edges in job.result()]
        to_reach[contest.name] = min(results)
        print_row(contest.name, f"{contest.tolerance:.1%}", *map(count, results))

    title = f"cothrom: cut edges and time, one core, medians of {LADDER_SEEDS} seeds"
    columns = [f"effort {effort}" for effort in EFFORTS]
    print_heading(title, "case", *columns, "GerryChain's best", "time to match it")
    for contest in chosen:
        ladder = [run_ours(contest, effort) for effort in EFFORTS]
        best = to_reach[contest.name]
        matches = [f"{when:.2f} s" for when, cut in ladder if cut <= best and cut < math.inf]
        cells = [f"{count(cut)} in {when:.2f} s" for when, cut in ladder]
        print_row(contest.name, *cells, count(best), matches[0] if matches else "not matched")
