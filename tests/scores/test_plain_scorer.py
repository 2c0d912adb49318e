"""The plain scorer against brute force and geometry, and the engine against the plain scorer."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from support.maps import grid_dataset, unit_id, with_water_and_towns

from cothrom import SCORES, Community, Plan, Problem, score
from cothrom.methods.native import native_model
from cothrom.scores.continuity import best_matching

WIDTH, HEIGHT = 5, 4
LAKE = [(1, 2), (6, 7), (6, 11), (13, 18)]
TOWNS = {"Bridge": {0: 70, 1: 200, 5: 130}, "Cross": {1: 90, 2: 90}, "Lone": {19: 400}}
GRID = with_water_and_towns(grid_dataset(WIDTH, HEIGHT, counties=3), LAKE, TOWNS)
IDS = GRID.unit_ids
PEOPLE = GRID.units["population"].to_list()
COUNTY = GRID.units["county"].to_list()
LATER = [people + 40 * row for row, people in enumerate(PEOPLE)]
GROUPS = [(range(0, 9), 0.5), (range(6, 14), 2.0)]
RIVER = {(2, 3): 1.5, (7, 8): 1.0, (7, 12): 0.25}
PROBLEM = Problem(
    GRID,
    features={(unit_id(a), unit_id(b)): weight for (a, b), weight in RIVER.items()},
    communities=[
        Community(name=str(rows), units=[unit_id(row) for row in rows], weight=weight)
        for rows, weight in GROUPS
    ],
    scenarios={"later": dict(zip(IDS, LATER, strict=True))},
)


@st.composite
def plans(draw):
    labels = draw(st.lists(st.integers(0, 3), min_size=len(IDS), max_size=len(IDS)))
    seats = {str(label): draw(st.integers(2, 6)) for label in sorted(set(labels))}
    return Plan.from_assignment(dict(zip(IDS, map(str, labels), strict=True)), seats)


def by_hand(plan):
    label = plan.labels.tolist()
    members = [[row for row, it in enumerate(label) if it == q] for q in range(len(plan.seats))]
    shapes = [
        shapely.union_all(
            [shapely.box(r % WIDTH, r // WIDTH, r % WIDTH + 1, r // WIDTH + 1) for r in rows]
        )
        for rows in members
    ]

    def ratios(people):
        average = sum(people) / plan.total_seats
        return [
            sum(people[row] for row in rows) / seats / average
            for rows, seats in zip(members, plan.seats, strict=True)
        ]

    def outside_main(rows, group_of, amounts):
        totals = Counter()
        for row in rows:
            totals[group_of[row]] += amounts[row]
        return totals.total() - max(totals.values())

    shares = [
        (count / len(rows), count / COUNTY.count(county))
        for rows in members
        for county, count in Counter(COUNTY[row] for row in rows).items()
    ]
    old = GRID.plans["old"].labels
    kept = max(
        sum(PEOPLE[row] for row in range(len(IDS)) if match[label[row]] == old[row])
        for match in permutations(range(4))
    )
    on_land = [{row} for row in range(len(IDS))]
    for a, b in set(GRID.edges["a", "b"].rows()) - set(LAKE):
        if label[a] == label[b]:
            for row in (joined := on_land[a] | on_land[b]):
                on_land[row] = joined
    inner_borders = (sum(shape.length for shape in shapes) - 2 * (WIDTH + HEIGHT)) / 2
    return {
        "total_variance": sum(abs(ratio - 1) for ratio in ratios(PEOPLE)),
        "fragments": sum(shapely.get_num_geometries(shape) - 1 for shape in shapes),
        "cut_edges": inner_borders,
        "off_county_units": sum(outside_main(rows, COUNTY, [1] * len(IDS)) for rows in members),
        "max_variance": max(abs(ratio - 1) for ratio in ratios(PEOPLE)),
        "breaches": sum(a < 0.65 and b < 0.5 for a, b in shares),
        "crossings": sum(a < 1 and b < 1 for a, b in shares),
        "moved_population": sum(PEOPLE) - kept,
        "water_fragments": len(set(map(frozenset, on_land))) - len(members),
        "town_cutoff": sum(outside_main(town, label, town) for town in TOWNS.values()),
        "voter_variance": sum(abs(1 - 1 / ratio) for ratio in ratios(PEOPLE)),
        "off_county_population": sum(outside_main(rows, COUNTY, PEOPLE) for rows in members),
        "breach_severity": sum((1 - a) * (1 - b) for a, b in shares),
        "border_length": inner_borders,
        "polsby_popper_deficit": 1 - np.mean([4 * math.pi * s.area / s.length**2 for s in shapes]),
        "feature_edges": sum(weight for (a, b), weight in RIVER.items() if label[a] == label[b]),
        "community_cutoff": sum(w * outside_main(rows, label, PEOPLE) for rows, w in GROUPS),
        "scenario_variance": max(abs(ratio - 1) for ratio in ratios(LATER)),
    }


@given(plans())
def test_every_score_matches_a_count_by_hand(plan):
    assert score(plan, PROBLEM).scores == pytest.approx(by_hand(plan), abs=1e-9)


@given(plans())
def test_each_piece_too_many_is_named(plan):
    card = score(plan, PROBLEM)
    assert sum(not piece.by_water for piece in card.cut_off) == card.scores["fragments"]
    assert len(card.cut_off) == card.scores["water_fragments"]
    for piece in card.cut_off:
        assert {plan.assignment[unit] for unit in piece.unit_ids} == {piece.constituency}
        assert piece.population == sum(PEOPLE[IDS.index(unit)] for unit in piece.unit_ids)


@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=1, max_size=4))
def test_a_matching_is_the_one_that_scipy_finds(rows):
    shared = np.array(rows)
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    assert best_matching(shared) == {row: column for row, column in pairs if shared[row, column]}


@pytest.mark.parametrize("name", [name for name in SCORES if name != "fragments"])
def test_the_engine_agrees_after_random_moves_in_ireland(ireland, name):
    generator = random.Random(name)
    ends = ireland.edges.select("a", "b").rows()
    ids = ireland.unit_ids
    problem = Problem(
        features={(ids[a], ids[b]): 0.75 for a, b in ends[::9]} if "feature" in name else None,
        communities="lea" if "community" in name else (),
        scenarios={"flat": dict.fromkeys(ids, 1500)} if "scenario" in name else (),
    )
    plan = problem.enacted
    labels, moves = plan.labels.copy(), []
    anchors = set(np.unique(labels, return_index=True)[1].tolist())
    for _ in range(20_000):
        a, b = generator.sample(generator.choice(ends), 2)
        if labels[a] != labels[b] and a not in anchors:
            labels[a] = labels[b]
            moves.append((a, int(labels[b])))
    start = {"labels": plan.labels.tolist(), "seats": list(plan.seats)}
    value = native_model(problem, 174).score_after_moves(name, start, moves)
    expected = score(replace(plan, labels=labels), problem).scores[name]
    assert len(moves) > 1000
    assert value == pytest.approx(expected, abs=1e-9)


@given(plans(), st.permutations(range(4)))
def test_an_id_ignores_names_and_order_but_not_seats(plan, order):
    renamed = {name: f"x{order[label]}" for label, name in enumerate(plan.names)}
    assignment = {unit: renamed[name] for unit, name in reversed(plan.assignment.items())}
    seats = dict(sorted(zip(renamed.values(), plan.seats, strict=True)))
    assert Plan.from_assignment(assignment, seats).id == plan.id
    assert replace(plan, seats=(plan.seats[0] + 1, *plan.seats[1:])).id != plan.id


def failed_checks(plan):
    return {check.name: check.detail for check in score(plan).checks if not check.passed}


def test_each_legal_check_can_fail(ireland):
    plan = ireland.plans["2023"]
    fives = [label for label, seats in enumerate(plan.seats) if seats == 5]

    def reseated(changes):
        return replace(
            plan, seats=tuple(changes.get(q, seats) for q, seats in enumerate(plan.seats))
        )

    assert set(failed_checks(reseated({fives[0]: 6}))) == {"magnitudes"}
    assert set(failed_checks(reseated(dict.fromkeys(fives[:2], 4)))) == set()
    assert set(failed_checks(reseated(dict.fromkeys(fives[:3], 4)))) == {"people_per_seat"}
    assert set(failed_checks(ireland.plans["2017"])) >= {"total_seats", "people_per_seat"}
    moved = plan.assignment
    moved[next(unit for unit, name in moved.items() if name == "Kerry")] = "Donegal"
    broken = Plan.from_assignment(moved, dict(zip(plan.names, plan.seats, strict=True)))
    assert "Donegal (2 pieces)" in failed_checks(broken)["contiguous"]


@pytest.mark.parametrize("name", ["breaches", "crossings", "breach_severity"])
def test_the_engine_measures_a_county_whole_in_a_region_that_cuts_it(name):
    problem = Problem(constituency="Roscommon-Galway,Sligo-Leitrim")
    plan = problem.enacted
    start = {"labels": plan.labels.tolist(), "seats": list(plan.seats)}
    value = native_model(problem, plan.total_seats).score_after_moves(name, start, [])
    assert value == pytest.approx(score(plan, problem).scores[name], abs=1e-9)
    assert value > 0
