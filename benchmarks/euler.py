"""Compares the Euler and breadth-first contiguity penalties: speed, and lawful results.

python benchmarks/euler.py [--runs N]
"""

import argparse

import numpy as np
from anneals import Timing, commas, heading, irish_regions, row

from cothrom.problem.problem import Problem
from cothrom.scores.registry import measure_all
from cothrom.scores.tally import Tally


def lawful_runs(problem: Problem, timing: Timing) -> int:
    """By the plain scorer, not by the penalty under test."""
    plans = [outcome["plans"][0] for outcome in timing.outcomes]
    tallies = [Tally(problem, labels.astype(np.int64), seats) for labels, seats in plans]
    return sum(measure_all(tally)["fragments"] == 0 for tally in tallies)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=30, help="of each regional case")
    runs = max(parser.parse_args().runs, 1)
    cork, midlands, ireland = irish_regions()
    cases = [
        (cork, (1, 2, 1, 0), runs),
        (cork, (1, 3.5, 2.5, 0), runs),
        (midlands, (1, 4.5, 1, 2.5), runs),
        (ireland, (1, 3, 1, 1), 2),
    ]
    heading("map", "couplings", "contiguity", "an update", "contiguous", "not, but every χ is 1")
    for region, couplings, count in cases:
        for contiguity in ("bfs", "euler"):
            job = region.job(couplings, 150, contiguity=contiguity)
            timing = region.run([job | {"seed": seed} for seed in range(count)], threads=0)
            traces = [outcome["trace"] for outcome in timing.outcomes if contiguity == "euler"]
            misled = sum(t["euler_penalty"][-1] == 0 < t["audit_fragments"][-1] for t in traces)
            row(
                region.name,
                commas(couplings),
                contiguity,
                f"{timing.cpu / timing.updates * 1e9:.0f} ns",
                f"{lawful_runs(region.problem, timing)} of {count}",
                misled if traces else "",
            )


if __name__ == "__main__":
    main()
