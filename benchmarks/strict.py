"""The paper's samplers with strict contiguity, on the whole State, beside the search.

python benchmarks/strict.py FOLDER [--parts seeds,front] [--threads N]

The two fronts are stored in FOLDER, as `strict` and `search`. One that is already there is reused.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import polars as pl
from anneals import heading, row

from cothrom import Problem, open_study, optimise, pareto, score
from cothrom.model.dominance import dominates

SCORES = ["total_variance", "cut_edges", "off_county_units"]
SEEDS = range(1, 11)


def span(values: pl.Series) -> str:
    form = ".0%" if values.name == "total_variance" else ",.0f"
    return f"{values.min():{form}} to {values.max():{form}}"


def seeds(problem: Problem, threads: int) -> None:
    heading("sampler", "lawful, on land", *SCORES, "CPU time a run")
    for method in ("gibbs", "metropolis"):
        started = time.process_time()
        studies = (
            optimise(problem, method=method, contiguity="strict", seed=seed, threads=threads)
            for seed in SEEDS
        )
        cards = [score(study.best, problem) for study in studies]
        seconds = (time.process_time() - started) / len(SEEDS)
        sound = sum(card.lawful and not card.scores["water_fragments"] for card in cards)
        found = pl.DataFrame([card.scores for card in cards])
        spans = (span(found[name]) for name in SCORES)
        row(method, f"{sound} of {len(SEEDS)}", *spans, f"{seconds:.1f} s")


def front(problem: Problem, folder: Path, threads: int) -> None:
    methods: dict[str, Any] = {"strict": {"method": "gibbs", "contiguity": "strict"}, "search": {}}
    fronts, seconds = {}, {}
    for name, options in methods.items():
        if not (folder / name / "front.parquet").exists():
            started = time.process_time()
            pareto(problem, out=folder / name, seed=1, threads=threads, **options)
            seconds[name] = f"{time.process_time() - started:.0f} s"
        fronts[name] = open_study(folder / name).front
    enacted = score("enacted", problem).scores
    heading("front", "plans", *SCORES, "dominate enacted", "dominated by the other", "CPU time")
    for (name, plans), other in zip(fronts.items(), reversed(fronts.values()), strict=True):
        rows, rivals = plans.to_dicts(), other.to_dicts()
        better = sum(dominates(plan, enacted, SCORES) for plan in rows)
        beaten = sum(any(dominates(rival, plan, SCORES) for rival in rivals) for plan in rows)
        spans = (span(plans[score_name]) for score_name in SCORES)
        row(name, plans.height, *spans, better, beaten, seconds.get(name, "stored"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--parts", default="seeds,front")
    parser.add_argument("--threads", type=int, default=0, help="0 for every core")
    arguments, problem = parser.parse_args(), Problem()
    if "seeds" in arguments.parts:
        seeds(problem, arguments.threads)
    if "front" in arguments.parts:
        front(problem, arguments.folder, arguments.threads)


if __name__ == "__main__":
    main()
