"""Finds where parallel blocks pay within one chain, and how independent runs scale.

python benchmarks/parallel.py [--threads N]

Times are wall time, the best of a few turns, so the machine must be otherwise idle. A speed is
relative to the serial chain: above 1 is faster.
"""

import argparse
from collections.abc import Iterator

from anneals import Job, Region, heading, irish_regions, row

from cothrom import Problem

TURNS = 5
COUPLINGS = (1, 2, 1, 0)
SECONDS_A_CASE = 0.12
TEMPERATURES = (1, 0.1, 0.01, 1e-4)
"""In units of the energy of one cut edge. Constituencies take shape at about 1."""

Case = tuple[list[Job], int]


def best_times(region: Region, cases: list[Case]) -> list[float]:
    """Seconds an update. The cases take turns, so a slow spell falls on them all."""
    turns = [[region.run(*case) for case in cases] for _ in range(TURNS)]
    return [min(t.wall / t.updates for t in timings) for timings in zip(*turns, strict=True)]


def cooled_states(region: Region, **settings: object) -> Iterator[tuple[float, Job]]:
    """A job that holds each temperature, from a state annealed down to it."""
    cut_edge = COUPLINGS[2] / region.problem.region.edges.height
    job, previous = region.job(COUPLINGS, 20, **settings), 4.0
    for level in TEMPERATURES:
        cooling = (level / previous) ** (1 / 20)
        steps = {"start_temperature": previous * cut_edge, "cooling": cooling}
        outcome = region.run([job | steps | {"max_temperatures": 21}]).outcomes[0]
        job["start"] = {"labels": outcome["plans"][0][0].tolist(), "seats": region.seats}
        yield level, job | {"start_temperature": level * cut_edge, "max_temperatures": 1}
        previous = level


def sized(region: Region, job: Job, threads: int) -> Job:
    """The job with enough sweeps to take about `SECONDS_A_CASE`."""
    job = job | {"sweeps": 1, "measured_sweeps": 1}
    while (seconds := region.run([job], threads).wall) < SECONDS_A_CASE / 4:
        job["sweeps"] *= 3
    return job | {"sweeps": max(1, round(job["sweeps"] * SECONDS_A_CASE / seconds))}


def crossover(region: Region, threads: int, **settings: object) -> None:
    for level, job in cooled_states(region, **settings):
        serial = sized(region, job, threads)
        blocks = sized(region, job | {"candidates": "parallel"}, threads)
        jobs = [serial, blocks, serial | {"candidates": "auto"}]
        times = best_times(region, [([job], threads) for job in jobs])
        acceptance = region.run([serial]).outcomes[0]["trace"]["acceptance"][0]
        row(
            region.name + (", a further score" if settings else ""),
            f"{region.problem.region.units.height:,}",
            len(region.seats),
            f"{level:g}",
            f"{acceptance:.1e}" if acceptance else 0,
            f"{times[0] * 1e9:.0f} ns",
            *(f"{times[0] / seconds:.2f}" for seconds in times[1:]),
        )


def whole_anneals(region: Region, sweeps: int, threads: int) -> None:
    serial = [region.job(COUPLINGS, sweeps, seed=seed) for seed in range(4 * threads)]
    auto = [job | {"candidates": "auto"} for job in serial]
    cases = [(serial[:1], 1), (auto[:1], threads), (serial, 1), (serial, threads), (auto, threads)]
    alone, alone_auto, queued, spread, spread_auto = best_times(region, cases)
    speeds = (alone / alone_auto, queued / spread, spread / spread_auto)
    row(region.name, sweeps, *(f"{speed:.2f}" for speed in speeds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--threads", type=int, default=2)
    threads = max(parser.parse_args().threads, 1)
    cork, _, ireland = irish_regions()
    coarse = Region("Ireland", Problem(seats=[34, 35, 35, 35, 35]), [34, 35, 35, 35, 35])
    heading("map", "units", "constituencies", "T", "acceptance", "serial", "parallel", "auto")
    for region in (cork, coarse, ireland):
        crossover(region, threads)
    crossover(ireland, threads, extra_couplings=[("max_variance", 1.0)])
    many = f"{4 * threads} runs"
    heading("map", "sweeps", "one run, auto", f"{many}, {threads} threads over 1", f"{many}, auto")
    whole_anneals(cork, 50, threads)
    whole_anneals(ireland, 6, threads)


if __name__ == "__main__":
    main()
