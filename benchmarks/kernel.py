"""Times a Gibbs update against the paper's authors' program, on one core.

python benchmarks/kernel.py [PROGRAM]

PROGRAM is an already built MCMC_SA (tpsa-clg/cothrom, branch faster-contiguity, -O3 -march=native).
Both get the same map, seats, couplings, sweeps and regional average, and start from the 99% rule.
Ours stops no later than the temperature at which theirs did, so that a longer frozen tail cannot
flatter it. Times are CPU time over whole anneals, measurements included.
A second table has the time of an update with a further coupling, over that of one without.
"""

import argparse
import os
import resource
import subprocess
import tempfile
from pathlib import Path

from anneals import Job, Region, commas, heading, irish_regions, row

SEEDS = 3
FURTHER_SCORES = ("max_variance", "border_length", "crossings")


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


def time_ours(region: Region, job: Job, seeds: int = SEEDS) -> float:
    timing = region.run([job | {"seed": seed} for seed in range(seeds)])
    return timing.cpu / timing.updates * 1e9


def time_further_couplings(cases: list[tuple[Region, tuple[float, ...], int]]) -> None:
    heading("map", "no further score", *FURTHER_SCORES)
    for region, couplings, sweeps in cases:
        job = region.job(couplings, sweeps)
        plain = time_ours(region, job)
        jobs = (job | {"extra_couplings": [(name, 0.5)]} for name in FURTHER_SCORES)
        ratios = [f"{time_ours(region, further, seeds=1) / plain:.1f}×" for further in jobs]
        row(region.name, f"{plain:.0f} ns", *ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("program", nargs="?", type=Path, help="without it, only cothrom is timed")
    program = parser.parse_args().program
    if program and not (program.is_file() and os.access(program, os.X_OK)):
        parser.error(f"{program} is not a program")
    cork, midlands, ireland = irish_regions("regional")
    cases = [
        (cork, (1, 2, 1, 0), 150),
        (cork, (1, 1, 0, 0), 20),
        (midlands, (1, 4.5, 1, 2.5), 40),
        (ireland, (1, 3, 1, 1), 9),
    ]
    heading("map", "couplings", "sweeps", "temperatures", "authors' C++", "cothrom", "speed-up")
    for region, couplings, sweeps in cases:
        job = region.job(couplings, sweeps)
        case = (region.name, commas(couplings), sweeps)
        if program is None:
            row(*case, "to the end", "", f"{time_ours(region, job):.0f} ns", "")
            continue
        temperatures, theirs = time_baseline(program.resolve(), region, job)
        ours = time_ours(region, job | {"max_temperatures": temperatures})
        row(*case, temperatures, f"{theirs:,.0f} ns", f"{ours:.0f} ns", f"{theirs / ours:.0f}×")
    time_further_couplings([(cork, (1, 2, 1, 0), 20), cases[2], (ireland, (1, 3, 1, 1), 3)])


if __name__ == "__main__":
    main()
