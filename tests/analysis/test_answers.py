"""The four answers, against plain comparisons of every plan of a small map."""

from dataclasses import replace
from itertools import product

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.maps import grid_dataset, with_water_and_towns
from support.reports import drawn, findings_among, grown_plan

from cothrom.analysis.counties import most_extra_breaches
from cothrom.analysis.examine import plans_shown
from cothrom.analysis.question import Question
from cothrom.auditing.comparison_search import prove_floors
from cothrom.errors import InputError
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.problem.spec import CONSTITUENCY_RANGE, COUNTY_RANGE
from cothrom.scores.scorecard import score
from cothrom.scores.tally import Tally

HALVES, LOPSIDED = ["AAAA", "AAAA", "BBBB", "BBBB"], ["AAAA", "AAAA", "AAAB", "AABB"]


def even(dataset):
    return replace(dataset, units=dataset.units.with_columns(population=pl.lit(100, pl.Int64)))


def answers(findings):
    return {answer.topic: answer for answer in findings.practicable.answers}


@pytest.fixture(scope="module")
def small():
    """A problem, and the scorecard of each of its plans."""
    dataset = grid_dataset(5, 2, counties=3, enacted=None)
    problem = Problem(dataset, seats=(3, 3), breach_thresholds=(0.6, 0.5))
    halves = ([mask >> row & 1 for row in range(10)] for mask in range(1, 1 << 9))
    cards = (score(Plan(dataset.unit_ids, it, ("A", "B"), (3, 3)), problem) for it in halves)
    return problem, [card for card in cards if card.lawful]


def test_each_answer_is_that_of_all_the_plans(small):
    problem, cards = small
    every, outcomes = [card.scores for card in cards], set()
    for card in sorted(cards, key=lambda card: card.scores["max_variance"])[::3]:
        own, plans, proofs = card.scores, [it.plan for it in cards], prove_floors(card, problem)
        findings = findings_among(card.plan, problem, plans, proofs=proofs)
        for topic, aim, held in (
            ("counties", "crossings", ("max_variance", "total_variance", "breaches")),
            ("equality", "max_variance", ("crossings", "total_variance", "breaches")),
        ):
            least = min(row[aim] for row in every if all(row[it] <= own[it] for it in held))
            answer = answers(findings)[topic]
            (measure,) = answer.measures
            assert (measure.best.scores[aim] if measure.best else own[aim]) == least
            assert (measure.floor or 0) <= least
            assert (answer.outcome == "better") == (least < own[aim])
            if answer.outcome == "proved_best":
                assert not any(row[aim] < own[aim] for row in every if row[held[0]] <= own[held[0]])
            outcomes.add(answer.outcome)
        band = answers(findings)["band"]
        assert (band.outcome == "already") == (own["max_variance"] <= 0.05)
        for measure in band.measures[:1]:
            fewest = min(row["crossings"] for row in every if row["max_variance"] <= 0.05)
            assert (measure.floor or 0) <= measure.best.scores["crossings"] == fewest
        shown = [plan for plan in plans if plan.id in plans_shown(findings)]
        again = findings_among(card.plan, problem, shown, proofs=proofs).practicable
        assert [it.measures for it in again.answers] == [
            it.measures for it in answers(findings).values()
        ]
        assert again.model_dump(exclude={"answers"}) == findings.practicable.model_dump(
            exclude={"answers"}
        )
    assert {"better", "proved_best"} <= outcomes


def test_a_plan_below_a_floor_stops_the_audit(small):
    problem, cards = small
    stairs = prove_floors(cards[0], problem)[0]
    too_high = stairs.model_copy(update={"variances": (0.9,) * 9})
    with pytest.raises(RuntimeError, match="bug"):
        findings_among(cards[0].plan, problem, [it.plan for it in cards], proofs=[too_high])


def test_a_band_that_no_map_can_keep_is_said_to_be():
    lone = Problem(even(grid_dataset(4, 4, enacted=(4, 4))), counties="County A", total_seats=3)
    card = score(Plan(lone.region.unit_ids, [0] * 8, ("A",), (3,)), lone)
    found = answers(findings_among(card.plan, lone, [], proofs=prove_floors(card, lone)))
    assert [it.outcome for it in found.values()] == [
        "proved_best",
        "not_applicable",
        "proved_best",
        "proved_best",
    ]
    assert found["band"].explanation[0] == "No map can do it."


def test_a_plan_is_not_its_own_rival():
    problem = Problem(grid_dataset())
    position = findings_among(problem.enacted, problem, [problem.enacted]).position
    assert position.tally.model_dump() == {"found": 0, "dropped": 0, "kept": 0}
    assert position.verdict.startswith("No plan was found to compare")


def test_a_plan_that_moves_few_is_not_dominated_by_one_that_moves_many():
    dataset = even(grid_dataset(4, 4, counties=1, enacted=None))
    near, far = drawn(["AAAA", "AAAA", "AABB", "AABB"], (4, 4)), drawn(HALVES, (4, 4))
    problem = Problem(dataset, baseline=drawn(LOPSIDED, (4, 4)))
    for objectives in ((), ("total_variance", "cut_edges")):
        position = findings_among(near, problem, [far], objectives).position
        assert "moved_population" in position.compared and not position.dominated
    assert findings_among(near, Problem(dataset), [far]).position.dominated


def test_the_witness_keeps_to_its_limit_and_widens_only_for_want_of_one():
    plan = drawn(LOPSIDED, (4, 4))
    problem = Problem(even(grid_dataset(4, 4, counties=1, enacted=None)), baseline=plan)
    one, three = drawn(["AAAA", "AAAA", "AABB", "AABB"], (4, 4)), drawn(HALVES, (4, 4))
    for most, witness, words in ((100, one, "Yes."), ("50%", three, "Yes."), (99, one, "Yes, but")):
        findings = findings_among(plan, problem, [one, three], max_moved=most)
        assert findings.position.witness.plan.plan_id == witness.id
        said = " ".join(answers(findings)["overall"].explanation)
        assert said.startswith(words) and ("limit was widened" in said) == (most == 99)


@pytest.mark.parametrize(("given", "people"), [(None, 32), ("2.5%", 40), ("1,000", 1000), (0, 0)])
def test_the_limit_on_people_moved_is_read(given, people):
    problem = Problem(even(grid_dataset(4, 4, enacted=(4, 4))))
    card = score("enacted", problem)
    assert Question.about(card, problem, max_moved=given).max_moved == people
    for bad in ("0.02", "-1", "101%", "many", ""):
        with pytest.raises(InputError, match="--max-moved"):
            Question.about(card, problem, max_moved=bad)


def test_a_plan_that_hangs_on_water_is_named_and_is_no_witness_unless_allowed():
    dataset = even(grid_dataset(4, 4, counties=1, enacted=None))
    dataset = with_water_and_towns(dataset, water=[(1, 2), (5, 6)])
    plan, wet = drawn(LOPSIDED, (4, 4)), drawn(HALVES, (4, 4))
    position = findings_among(plan, Problem(dataset), [wet]).position
    assert not position.dominated and "open water" in " ".join(position.explanation)
    assert findings_among(plan, Problem(dataset, allow_water=True), [wet]).position.dominated
    (piece,) = findings_among(wet, Problem(dataset), []).cut_off
    assert (piece.constituency, piece.by_water, piece.population) == ("A", True, 400)


def test_towns_are_held_and_a_gain_on_them_alone_wins_nothing():
    dataset = even(grid_dataset(4, 4, counties=1, enacted=None))
    problem = Problem(with_water_and_towns(dataset, towns={"Mill": {4: 60, 8: 30}}))
    across, down = drawn(HALVES, (4, 4)), drawn(["AABB"] * 4, (4, 4))
    assert not findings_among(across, problem, [down]).position.dominated
    findings = findings_among(drawn(LOPSIDED, (4, 4)), problem, [across])
    assert not findings.position.dominated and findings.practicable.alternatives == []
    witness = findings_among(drawn(LOPSIDED, (4, 4)), problem, [down]).position.witness
    assert witness.plan.plan_id == down.id


def test_a_transfer_names_its_divisions_and_towns():
    dataset = even(grid_dataset(4, 4, enacted=(4, 4)))
    towns = {"Mill": {4: 60, 8: 30}, "Ford": {9: 50}, "Hill": {0: 10}}
    problem = Problem(with_water_and_towns(dataset, towns=towns))
    plan = drawn(["AAAA", "AAAA", "AABB", "BBBB"], (4, 4))
    (transfer,) = findings_among(plan, problem, []).changes.transfers
    assert transfer.description == (
        "Square 8 and Square 9, in County A, move from Band 2 to A, with 200 people. "
        "That takes in Ford and part of Mill."
    )


def test_pairs_where_fewer_people_elect_more_members():
    problem = Problem(even(grid_dataset(4, 4, enacted=None)))
    equality = findings_among(
        drawn(["AAAA", "ABBB", "BBBC", "CCCC"], (5, 3, 4)), problem, []
    ).equality
    assert [(it.favoured, it.other) for it in equality.inversions] == [("A", "B"), ("C", "B")]
    assert (equality.lowest, equality.highest, equality.ratio) == ("A", "B", 2)


@settings(max_examples=12)
@given(st.integers(0, 10_000))
def test_a_gain_in_breaches_is_the_least_at_any_thresholds(seed):
    dataset = grid_dataset(7, 5, counties=3, enacted=None)
    problem = Problem(dataset)
    plans = [grown_plan(problem, (3, 3, 3, 3), seed + step) for step in (0, 1)]
    columns = ("constituency_area_share", "county_area_share")
    shares = [score(plan, problem).overlaps.select(columns).to_numpy() for plan in plans]
    pairs = product(np.linspace(*CONSTITUENCY_RANGE, 60), np.linspace(*COUNTY_RANGE, 60))
    extras = [np.subtract(*((it < at).all(axis=1).sum() for it in shares)) for at in pairs]
    assert most_extra_breaches(*(Tally(problem, it.labels, it.seats) for it in plans)) == max(
        extras
    )
