"""Times a Gibbs update against the paper's authors' program, on one core.

python benchmarks/kernel.py [PROGRAM] [--parts kernel,further]

PROGRAM is an already built MCMC_SA (tpsa-clg/cothrom, branch faster-contiguity, -O3 -march=native).
Both get the same map, seats, couplings, sweeps and regional average, and start from the 99% rule.
Ours stops no later than the temperature at which theirs did, so that a longer frozen tail cannot
flatter it. Times are CPU time over whole anneals, measurements included. The two programs take
turns, and the turn with the median speed-up is shown.

The second table has a coupling of 0.5 on each further score in turn: the time of an update over
that of one without, and in brackets the same for a whole run, whose length the coupling changes.
Its features and its scenario are made up, and its communities are the local electoral areas.
"""

import argparse
import os
import resource
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import median

from anneals import Job, Region, commas, heading, irish_regions, row

from cothrom import Problem
from cothrom.scores.registry import SCORES

UPDATES_TIMED = 6e7
"""Each of cothrom's figures in the first table is from enough seeds for about this many updates."""
FURTHER_SEEDS = 21
TURNS = 5
PAPER_TERMS = ("total_variance", "fragments", "cut_edges", "off_county_units")

Case = tuple[Region, tuple[float, ...], int]


def write_inputs(region: Region, folder: Path) -> None:
    figures = region.problem.figures
    neighbours: list[list[int]] = [[] for _ in figures.population]
    for a, b in figures.edges.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    files = {
        "Population": figures.population.tolist(),
        "County": figures.county.tolist(),
        "Neighbours": [" ".join(map(str, units)) for units in neighbours],
    }
    (folder / f"{sum(region.seats)}_{len(region.seats)}").mkdir(parents=True)
    for name, lines in files.items():
        (folder / f"{name}.txt").write_text("".join(f"{line}\n" for line in lines))


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_baseline(program: Path, region: Region, job: Job) -> tuple[int, float]:
    """Its number of temperatures, and its nanoseconds an update."""
    sweeps = f"{job['measured_sweeps']},{job['sweeps'] - job['measured_sweeps']}"
    with tempfile.TemporaryDirectory() as scratch:
        write_inputs(region, Path(scratch, "data", "map"))
        before = children_cpu()
        printed = subprocess.run(
            [program, "map", commas(region.seats), commas(job["couplings"][1:]), sweeps],
            cwd=scratch,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout
    seconds = children_cpu() - before
    temperatures = sum(line[:1].isdigit() for line in printed.splitlines())
    updates = temperatures * job["sweeps"] * region.problem.region.units.height
    return temperatures, seconds / updates * 1e9


def time_ours(region: Region, job: Job) -> float:
    in_a_run = job["max_temperatures"] * job["sweeps"] * region.problem.region.units.height
    seeds = range(max(2, round(UPDATES_TIMED / in_a_run)))
    timing = region.run([job | {"seed": seed} for seed in seeds])
    return timing.cpu / timing.updates * 1e9


def time_kernel(program: Path | None, cases: list[Case]) -> None:
    heading("map", "couplings", "sweeps", "temperatures", "authors' C++", "cothrom", "speed-up")
    for region, couplings, sweeps in cases:
        job = region.job(couplings, sweeps)
        case = (region.name, commas(couplings), sweeps)
        if program is None:
            row(*case, "to the end", "", f"{time_ours(region, job):.0f} ns", "")
            continue
        turns = []
        for _ in range(TURNS):
            temperatures, theirs = time_baseline(program.resolve(), region, job)
            ours = time_ours(region, job | {"max_temperatures": temperatures})
            turns.append((theirs / ours, temperatures, theirs, ours))
        ratio, temperatures, theirs, ours = sorted(turns)[TURNS // 2]
        spread = f"{ratio:.0f}× ({min(turns)[0]:.0f} to {max(turns)[0]:.0f})"
        row(*case, temperatures, f"{theirs:,.0f} ns", f"{ours:.0f} ns", spread)


def with_every_score(region: Region) -> Region:
    """With a feature on every ninth border, and a scenario of uneven growth."""
    problem = region.problem
    ids = problem.region.units["unit_id"].to_list()
    features = {(ids[a], ids[b]): 1.0 for a, b in problem.figures.edges.tolist()[::9]}
    units = enumerate(problem.dataset.units.select("unit_id", "population").rows())
    later = {unit: people + people * (row % 7) // 50 for row, (unit, people) in units}
    fuller = Problem(
        counties=problem.spec.counties,
        average=problem.spec.average,
        features=features,
        communities="lea",
        scenarios={"later": later},
    )
    return replace(region, problem=fuller)


def slowdown(region: Region, job: Job, score: str) -> str:
    """The two kinds of run take turns, so that a slow spell falls on both. It takes medians."""
    updates, runs = [], []
    for seed in range(FURTHER_SEEDS):
        plain, further = (
            region.run([job | {"seed": seed, "extra_couplings": x}]) for x in ([], [(score, 0.5)])
        )
        runs.append(further.cpu / plain.cpu)
        updates.append(runs[-1] * plain.updates / further.updates)
    return f"{median(updates):.1f} ({median(runs):.1f})"


def time_further_couplings(cases: list[Case]) -> None:
    jobs = [(with_every_score(region), region.job(j, sweeps)) for region, j, sweeps in cases]
    heading("further score", *(region.name for region, _ in jobs))
    for score in (name for name in SCORES if name not in PAPER_TERMS):
        row(f"`{score}`", *(slowdown(region, job, score) for region, job in jobs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("program", nargs="?", type=Path, help="without it, only cothrom is timed")
    parser.add_argument("--parts", default="kernel,further")
    arguments = parser.parse_args()
    program = arguments.program
    if program and not (program.is_file() and os.access(program, os.X_OK)):
        parser.error(f"{program} is not a program")
    cork, midlands, ireland = irish_regions("regional")
    cases: list[Case] = [
        (cork, (1, 2, 1, 0), 150),
        (cork, (1, 1, 0, 0), 20),
        (midlands, (1, 4.5, 1, 2.5), 40),
        (ireland, (1, 3, 1, 1), 9),
    ]
    if "kernel" in arguments.parts:
        time_kernel(program, cases)
    if "further" in arguments.parts:
        time_further_couplings([(cork, (1, 2, 1, 0), 20), cases[2], (ireland, (1, 3, 1, 1), 3)])


if __name__ == "__main__":
    main()
