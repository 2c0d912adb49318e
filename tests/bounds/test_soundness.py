"""No bound is above the best of all plans, on maps where all plans can be listed."""

import math
import os
import random

import pytest
from support.small_maps import as_plan, every_plan, seeded_problem, small_dataset

import cothrom
from cothrom.bounds.bound import bound, staircase
from cothrom.bounds.checking import refuse_ruled_out, require_not_below

SEEDS = range(int(os.environ.get("COTHROM_BOUND_SEEDS", 25)))
QUESTIONS = [
    ("crossings", ["max_variance"]),
    ("max_variance", ["crossings"]),
    ("total_variance", ["crossings"]),
    ("total_variance", ["crossings", "max_variance"]),
    ("moved_population", ["max_variance"]),
    ("moved_population", ["total_variance"]),
]


def optimum(plans, score, limits):
    within = (it for *_, it in plans if all(it[name] <= limits[name] for name in limits))
    return min((scores[score] for scores in within), default=None)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_plan_is_below_a_bound(seed):
    problem, rng = seeded_problem(seed), random.Random(seed)
    plans, stairs = list(every_plan(problem)), staircase(problem, down_to=0, steps=200_000)
    # A limit that a plan meets exactly is where rounding would show.
    edge = {}
    for plan in sorted(plans, key=lambda plan: -plan[2]["max_variance"]):
        edge[plan[2]["crossings"]] = plan
    for parts, seats, scores in edge.values():
        scored = cothrom.score(as_plan(problem, parts, seats), problem).scores
        assert {name: scored[name] for name in scores} == scores
        require_not_below([stairs], scored)
        refuse_ruled_out(problem, scores)
    for *_, scores in rng.sample(sorted(edge.values(), key=str), min(2, len(edge))):
        for score, names in QUESTIONS:
            limits = {name: scores[name] for name in names}
            for steps in (rng.randrange(5_000), 1_000_000):
                floor = bound(problem, minimise=score, limits=limits, steps=steps)
                assert floor.value <= optimum(plans, score, limits)


def problem_of(counties, people, edges, seats, **options):
    dataset = small_dataset(counties, people, edges, baseline=[0] * len(people), **options)
    return cothrom.Problem(dataset, seats=seats)


def path(count):
    return [(a, a + 1) for a in range(count - 1)]


@pytest.mark.parametrize(
    ("problem", "floor", "best"),
    [
        # Only two constituencies over the same two counties are equal, which no outline needs.
        (("AABB", [7, 6, 3, 4], [(0, 1), (0, 2), (1, 3), (2, 3)], [1, 1]), 1, 4),
        # B lies on both sides of A.
        (("BAAB", [4, 6, 6, 4], path(4), [1, 1]), 1, 4),
        # A and C would make a pair, but for the 9 people on the way through B.
        (("ABBC", [5, 9, 1, 5], [(0, 1), (1, 2), (1, 3)], [1, 1]), 2, None),
        # The way through B is empty, and is a crossing all the same.
        (("ABBC", [5, 0, 10, 5], [(0, 1), (1, 2), (1, 3)], [1, 1]), 1, 1),
    ],
)
def test_awkward_maps(problem, floor, best):
    problem, limits = problem_of(*problem), {"max_variance": 0}
    assert optimum(list(every_plan(problem)), "crossings", limits) == best
    assert bound(problem, minimise="crossings", limits=limits).value == floor


def test_a_limit_is_compared_as_the_scorer_compares_it():
    problem = problem_of("AAB", [2, 2, 2], path(3), [1, 1])
    rounded = cothrom.score(as_plan(problem, [{0, 1}, {2}], (1, 1)), problem).scores["max_variance"]
    assert rounded.as_integer_ratio()[0] * 3 < rounded.as_integer_ratio()[1]
    values = [
        bound(problem, minimise="crossings", limits={"max_variance": limit}).value
        for limit in (rounded, math.nextafter(rounded, 0))
    ]
    assert values == [0, 1]
    assert bound(problem, minimise="max_variance", limits={"crossings": 0}).gap(rounded) == 0


def test_water_parts_an_island_and_a_link_joins_it():
    def floor(**options):
        problem = problem_of("ABC", [5, 5, 10], path(3), [1, 1], **options)
        return bound(problem, minimise="crossings", limits={"max_variance": 0.1}).value

    assert [floor(water=[(0, 1)]), floor(water=[], links=[(0, 1)])] == [None, 0]
