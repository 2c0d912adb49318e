"""Time and memory to build, score and search made-up maps, and to build the national one.

    python benchmarks/scale.py [EDS_TOPOJSON] [--units 3500,11000,35000]

Each step runs in a process of its own, on one thread. Start-up is not counted, except in the
national build, which is the whole command. Memory is the peak above that at start-up.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import shapely

from cothrom import Problem, build_dataset, load_dataset, optimise, score

SIDE, PEOPLE, SEATS = 250_000, 5_000_000, 4
BANDS = (6, 7)
"""The start plan is a grid of 42 constituencies."""
STEPS = ("build", "score", "search")


def write_map(folder: Path, count: int) -> None:
    """Voronoi cells of about 30 vertices each, in 25 counties, with a plan of equal blocks."""
    random = np.random.default_rng(count)
    points = random.uniform(0, SIDE, (count, 2))
    frame = shapely.box(0, 0, SIDE, SIDE)
    diagram = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=frame, ordered=True)
    cells = shapely.intersection(shapely.get_parts(diagram), frame)
    cells = shapely.segmentize(cells, 0.15 * SIDE / count**0.5)
    column = points[:, 0].argsort().argsort() * BANDS[0] // count
    block = np.lexsort((points[:, 1], column)).argsort() * BANDS[0] * BANDS[1] // count
    table = gpd.GeoDataFrame(
        {
            "unit_id": [f"u{row:06d}" for row in range(count)],
            "county": [f"Shire {x}{y}" for x, y in (points * 5 // SIDE).astype(int)],
            "population": random.integers(1, 2 * PEOPLE // count, count),
        },
        geometry=shapely.transform(cells, lambda xy: xy + np.array([480_000, 600_000])),
        crs=2157,
    )
    table.to_file(folder / "map.gpkg")
    plan = table[["unit_id"]].assign(constituency=[f"Block {b}" for b in block], seats=SEATS)
    plan.to_csv(folder / "start.csv", index=False)


def run_step(step: str, folder: Path) -> None:
    if step == "build":
        plans = {"start": folder / "start.csv"}
        build_dataset(folder / "map.gpkg", out=folder / "dataset", plans=plans)
        return
    problem = Problem(load_dataset(folder / "dataset"))
    if step == "score":
        score(problem.plan("start"), problem)
    else:
        limits = {"max_variance": 0.05}
        optimise(problem, minimise="cut_edges", limits=limits, effort=0.1, seed=1, threads=1)


def peak_megabytes() -> float:
    """Linux's own figure for this process: `ru_maxrss` would start from the parent's peak."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def measure(step: str, folder: Path) -> None:
    memory, start = peak_megabytes(), time.process_time()
    run_step(step, folder)
    print(json.dumps([time.process_time() - start, peak_megabytes() - memory]))


def child(*arguments: object) -> str:
    environment = os.environ | {"POLARS_MAX_THREADS": "1"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=environment, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def made_up_maps(counts: list[int], scratch: Path) -> None:
    print("| step | units | CPU s | ms a unit | MB | kB a unit |\n|---|--:|--:|--:|--:|--:|")
    for count in counts:
        (scratch / str(count)).mkdir()
        write_map(scratch / str(count), count)
    for step in STEPS:
        for count in counts:
            seconds, memory = json.loads(child(__file__, "--step", step, scratch / str(count)))
            print(
                f"| {step} | {count:,} | {seconds:.2f} | {1000 * seconds / count:.3f} "
                f"| {memory:.0f} | {1024 * memory / count:.1f} |",
                flush=True,
            )


def national_build(source: Path, scratch: Path) -> None:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    cpu, start = used(), time.perf_counter()
    child("-m", "cothrom", "data", "build", source, "--out", scratch / "ireland", "--json")
    print("\n| national build | wall s | CPU s | target s |\n|---|--:|--:|--:|")
    print(f"| {source.name} | {time.perf_counter() - start:.1f} | {used() - cpu:.1f} | 20 |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", nargs="?", type=Path, help="the national map, eds-2022.topojson")
    parser.add_argument("--units", default="3500,11000,35000")
    parser.add_argument("--step", choices=STEPS, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.step:
        measure(arguments.step, arguments.path)
        return
    with TemporaryDirectory() as scratch:
        made_up_maps([int(count) for count in arguments.units.split(",")], Path(scratch))
        if arguments.path:
            national_build(arguments.path, Path(scratch))


if __name__ == "__main__":
    main()
