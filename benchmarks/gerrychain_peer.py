"""Runs one of GerryChain 1.0's optimisers for a fixed time. `search_peer.py` calls this script
with a Python that has GerryChain; it does not import cothrom.

It reads a job as JSON on standard input, and writes each improved plan, with its time, as JSON.
The aim is the fewest cut edges with every constituency within `tolerance` of its share.
"""

import contextlib
import json
import random
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx
from gerrychain import Graph, Partition
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.partition import recursive_tree_part
from gerrychain.proposals import multi_member_recom, recom
from gerrychain.proposals.tree_proposals import MetagraphError
from gerrychain.tree import BalanceError, PopulationBalanceError, bipartition_tree
from gerrychain.updaters import Tally, cut_edges

Job = dict[str, Any]
UPDATERS = {"population": Tally("population"), "cut_edges": cut_edges}
FOR_EVER = 10**9
BURST_LENGTH = 10
TREES_PER_PAIR = 20
SEEDING_TRIES = 10
EDGES_PER_EXCESS = 500
"""What a variance of 100% beyond the tolerance costs, where no balanced first plan was found."""


class OutOfTime(BaseException):
    pass


def first_plan(job: Job, rng: random.Random) -> tuple[Partition, list[float]]:
    """A start, and tolerances for proposals. On coarse maps GerryChain may find no balanced start,
    so the tolerance doubles until it does, and the optimiser then works its way back."""
    graph = networkx.Graph()
    graph.add_nodes_from((unit, {"population": n}) for unit, n in enumerate(job["population"]))
    graph.add_edges_from(job["edges"])
    tolerances = [job["tolerance"]]
    if job["start"]:
        labels = dict(enumerate(job["start"]))
        return Partition(Graph.from_networkx(graph), labels, UPDATERS), tolerances
    split = partial(bipartition_tree, max_attempts=5 * TREES_PER_PAIR)
    while True:
        for _ in range(SEEDING_TRIES):
            with contextlib.suppress(RuntimeError, BalanceError, PopulationBalanceError):
                plan = Partition.from_random_assignment(
                    Graph.from_networkx(graph),
                    n_parts=len(job["seats"]),
                    epsilon=tolerances[-1],
                    pop_col="population",
                    updaters=UPDATERS,
                    partition_fn=partial(recursive_tree_part, bipartition_tree_fn=split),
                    rng=rng,
                )
                return plan, tolerances
        tolerances.append(2 * tolerances[-1])


def proposal(job: Job, tolerances: list[float]) -> Callable[..., Partition]:
    redraw = recom
    if set(job["seats"]) != {1}:
        redraw = partial(multi_member_recom, members_per_district=dict(enumerate(job["seats"])))
    split = partial(bipartition_tree, max_attempts=TREES_PER_PAIR, allow_pair_reselection=True)

    def propose(plan: Partition, *, rng: random.Random) -> Partition:
        try:
            tolerance = rng.choice(tolerances)
            return redraw(
                plan, "population", job["average"], tolerance, bipartition_tree_fn=split, rng=rng
            )
        except MetagraphError:
            return plan.flip({})

    return propose


def excess(job: Job, plan: Partition) -> float:
    shares = (n / job["seats"][label] / job["average"] for label, n in plan["population"].items())
    return sum(max(0.0, abs(share - 1) - job["tolerance"]) for share in shares)


def visited_plans(job: Job) -> Iterator[Partition]:
    rng = random.Random(job["seed"])
    start, tolerances = first_plan(job, rng)
    optimiser = SingleMetricOptimizer(
        proposal(job, tolerances),
        [],  # ReCom keeps constituencies contiguous.
        start,
        lambda plan: len(plan["cut_edges"]) + EDGES_PER_EXCESS * excess(job, plan),
        maximize=False,
        rng=rng,
    )
    if job["optimiser"] == "short bursts":
        return optimiser.short_bursts(BURST_LENGTH, FOR_EVER)
    # Each cycle cools for about 200 proposals a constituency. It never runs wholly hot, which
    # would throw away more than a minute can win back.
    cycle = 200 * len(job["seats"])
    return optimiser.simulated_annealing(FOR_EVER, lambda step: 0.3 + 1.7 * (step % cycle) / cycle)


def in_order(plan: Partition, labels: dict[int, int]) -> list[int]:
    """GerryChain numbers the units in its own way."""
    return [
        labels[node]
        for node in sorted(labels, key=plan.graph.original_nx_node_id_for_internal_node_id)
    ]


def stop(*_: object) -> None:
    raise OutOfTime


def main() -> None:
    job, improvements, fewest = json.load(sys.stdin), [], FOR_EVER
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGALRM, stop)
    began = time.perf_counter()
    with contextlib.suppress(OutOfTime):
        signal.setitimer(signal.ITIMER_REAL, job["seconds"])
        for plan in visited_plans(job):
            if len(plan["cut_edges"]) < fewest and not excess(job, plan):
                fewest = len(plan["cut_edges"])
                improvements.append((time.perf_counter() - began, plan.assignment.to_dict()))
    json.dump([(when, in_order(plan, labels)) for when, labels in improvements], sys.stdout)


if __name__ == "__main__":
    main()
