"""Finds where parallel blocks pay within one chain, and how independent runs scale.

python benchmarks/parallel.py [--threads N]

Times are wall time, so the machine must be otherwise idle. A speed is relative to the serial chain
(above 1 is faster), and is the median over turns in which the cases run side by side. The control
is the serial chain against itself: its distance from 1 shows the noise.
"""

import argparse
import time
from collections.abc import Iterator
from functools import cache, partial
from multiprocessing import get_context

import numpy as np
from anneals import Job, Region, heading, irish_regions, row
from numpy.typing import NDArray

from cothrom import Problem

TURNS = 21
COUPLINGS = (1, 2, 1, 0)
SECONDS_A_CASE = 0.1
TEMPERATURES = (1, 0.1, 0.01, 1e-4)
"""In units of the energy of one cut edge. Constituencies take shape at about 1."""

Case = tuple[list[Job], int]


def times_by_turn(region: Region, cases: list[Case]) -> NDArray[np.float64]:
    """Seconds an update, a row a case. The cases take turns, so a slow spell falls on them all."""
    turns = [[region.run(*case) for case in cases] for _ in range(TURNS)]
    return np.array([[timing.wall / timing.updates for timing in turn] for turn in turns]).T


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
        jobs = [serial, blocks, serial | {"candidates": "auto"}, serial]
        times = times_by_turn(region, [([job], threads) for job in jobs])
        acceptance = region.run([serial]).outcomes[0]["trace"]["acceptance"][0]
        row(
            region.name + (", a further score" if settings else ""),
            f"{region.problem.region.units.height:,}",
            len(region.seats),
            f"{level:g}",
            f"{acceptance:.1e}" if acceptance else 0,
            f"{np.median(times[0]) * 1e9:.0f} ns",
            *(f"{np.median(times[0] / seconds):.2f}" for seconds in times[1:]),
        )


def whole_anneals(region: Region, sweeps: int, threads: int) -> None:
    serial = [region.job(COUPLINGS, sweeps, seed=seed) for seed in range(4 * threads)]
    auto = [job | {"candidates": "auto"} for job in serial]
    cases = [(serial[:1], 1), (auto[:1], threads), (serial, threads), (auto, threads)]
    alone, alone_auto, spread, spread_auto = times_by_turn(region, cases)
    speeds = (alone / alone_auto, spread / spread_auto)
    row(region.name, sweeps, *(f"{np.median(speed):.2f}" for speed in speeds))


@cache
def regions() -> dict[str, Region]:
    return {region.name: region for region in irish_regions()}


def run_alone(name: str, job: Job) -> None:
    regions()[name].run([job])


def scaling(region: Region, sweeps: int, threads: int) -> None:
    """Separate processes share nothing, so they show what the machine's cores can give."""
    jobs = [region.job(COUPLINGS, sweeps, seed=seed) for seed in range(4 * threads)]
    turns = []
    with get_context("spawn").Pool(threads, initializer=regions) as pool:
        for _ in range(TURNS):
            spread, queued = region.run(jobs, threads).wall, region.run(jobs).wall
            began = time.perf_counter()
            pool.map(partial(run_alone, region.name), jobs, chunksize=1)
            turns.append((queued / spread, queued / (time.perf_counter() - began)))
    row(region.name, sweeps, *(f"{speed:.2f}" for speed in np.median(turns, axis=0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--threads", type=int, default=2)
    threads = max(parser.parse_args().threads, 1)
    cork, _, ireland = irish_regions()
    coarse = Region("Ireland", Problem(seats=[34, 35, 35, 35, 35]), [34, 35, 35, 35, 35])
    speeds = ("serial", "parallel", "auto", "control")
    heading("map", "units", "constituencies", "T", "acceptance", *speeds)
    for region in (cork, coarse, ireland):
        crossover(region, threads)
    crossover(ireland, threads, extra_couplings=[("max_variance", 1.0)])
    many = f"{4 * threads} runs"
    heading("map", "sweeps", "one run, auto", f"{many}, auto")
    whole_anneals(cork, 25, threads)
    whole_anneals(ireland, 3, threads)
    heading("map", "sweeps", f"{many}, {threads} threads over 1", f"{threads} processes over 1")
    scaling(cork, 25, threads)
    scaling(ireland, 3, threads)


if __name__ == "__main__":
    main()
