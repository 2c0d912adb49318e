"""The paper's samplers with strict contiguity, on the whole State, beside the search.

python benchmarks/strict.py FOLDER [--parts seeds,front] [--threads N] [--effort E]

Both fronts are for the same problem, scores and seed, with each method's defaults. The strict one
takes minutes, so it is written to FOLDER/strict, and reused if it is there. The search always runs.
"""

import argparse
import time
from pathlib import Path

import polars as pl
from anneals import heading, row

from cothrom import Problem, Study, open_study, optimise, pareto, score
from cothrom.model.dominance import dominates

SCORES = ["total_variance", "cut_edges", "off_county_units"]
SEEDS = range(1, 11)


def shown(name: str, value: float) -> str:
    return f"{value:.1%}" if name == "total_variance" else f"{value:,.0f}"


def span(values: pl.Series) -> str:
    ordered = values.sort()
    return f"{shown(values.name, ordered[0])} to {shown(values.name, ordered[-1])}"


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


def strict_front(problem: Problem, folder: Path, threads: int) -> tuple[Study, str]:
    """With the CPU time that it took, which is kept beside it."""
    study, timed = folder / "strict", folder / "strict-cpu.txt"
    if not (study / "front.parquet").exists():
        started = time.process_time()
        pareto(problem, method="gibbs", contiguity="strict", out=study, seed=1, threads=threads)
        timed.write_text(f"{time.process_time() - started:.0f} s")
    return open_study(study), timed.read_text() if timed.exists() else "not kept"


def front(problem: Problem, folder: Path, threads: int, effort: float) -> None:
    strict, strict_time = strict_front(problem, folder, threads)
    started = time.process_time()
    search = pareto(problem, seed=1, threads=threads, effort=effort)
    search_time = f"{time.process_time() - started:.0f} s"
    enacted = score("enacted", problem).scores

    def column(plans: pl.DataFrame, rivals: pl.DataFrame) -> dict[str, object]:
        rows, others = plans.to_dicts(), rivals.to_dicts()
        better = [plan for plan in rows if dominates(plan, enacted, SCORES)]
        beaten = sum(any(dominates(other, plan, SCORES) for other in others) for plan in rows)
        cells: dict[str, object] = {"Plans": plans.height}
        cells |= {f"`{name}`": span(plans[name]) for name in SCORES}
        cells["Dominated by a plan of the other front"] = beaten
        cells["Dominate the enacted plan"] = len(better)
        for name in SCORES:
            least = min((plan[name] for plan in better), default=None)
            title = f"Least `{name}` of those (enacted {shown(name, enacted[name])})"
            cells[title] = "" if least is None else shown(name, least)
        return cells

    left, right = column(strict.front, search.front), column(search.front, strict.front)
    heading("front", "strict Gibbs", "search")
    for title in left:
        row(title, left[title], right[title])
    row("CPU time", strict_time, search_time)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the strict front is kept")
    parser.add_argument("--parts", default="seeds,front")
    parser.add_argument("--threads", type=int, default=0, help="0 for every core")
    parser.add_argument("--effort", type=float, default=1.0, help="of the search")
    arguments, problem = parser.parse_args(), Problem()
    if "seeds" in arguments.parts:
        seeds(problem, arguments.threads)
    if "front" in arguments.parts:
        front(problem, arguments.folder, arguments.threads, arguments.effort)


if __name__ == "__main__":
    main()
