from itertools import combinations_with_replacement

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.cli import run_cli
from support.maps import grid_dataset, stripes

from cothrom import InputError, Problem, score
from cothrom.problem.seats import SeatRule
from cothrom.problem.spec import ProblemSpec


@given(st.integers(1, 24), st.sets(st.integers(2, 7), min_size=1), st.none() | st.integers(1, 6))
def test_seat_lists_match_an_enumeration(total, sizes, count):
    expected = {
        seats
        for length in ([count] if count else range(1, 13))
        for seats in combinations_with_replacement(sorted(sizes), length)
        if sum(seats) == total
    }
    settings = {"total_seats": total, "magnitudes": tuple(sorted(sizes)), "constituencies": count}
    if not expected:
        with pytest.raises(InputError, match="cannot be shared"):
            SeatRule(**settings)
        return
    rule = SeatRule(**settings)
    assert sorted(rule.seat_lists()) == sorted(expected)
    assert rule.counts == tuple(sorted({len(seats) for seats in expected}))
    assert all(map(rule.allows, expected))


def test_cork_has_the_papers_three_seat_combinations():
    lists = Problem(counties="Cork", constituencies=5).seat_rule.seat_lists()
    assert sorted(lists) == [(3, 3, 4, 5, 5), (3, 4, 4, 4, 5), (4, 4, 4, 4, 4)]


def test_the_average_follows_the_plan_for_the_whole_and_the_setting_for_a_region():
    assert Problem().average(180).seats == 180
    assert Problem(counties="Cork").average(21).seats == 174
    assert Problem(counties="Cork", national_seats=180).average(21).seats == 180
    assert Problem(counties="Cork", average="regional").average(21).population == 584_156


def test_naming_every_county_is_the_national_problem(ireland):
    assert Problem(counties=ireland.counties).is_national
    assert Problem(ireland.with_county_split("tipperary")).is_national


def test_a_stored_problem_scores_the_same():
    problem = Problem(counties="Cork", baseline="2017", communities="lea", average="regional")
    spec = ProblemSpec.model_validate_json(problem.spec.to_json())
    scores = score("2023", Problem.from_spec(problem.dataset, spec)).scores
    assert scores == score("2023", problem).scores
    assert scores["moved_population"] > 0


@pytest.mark.parametrize("names", ["louth", "Wicklow,Carlow/Kilkenny", "Donegal,Sligo-Leitrim"])
def test_a_region_of_constituencies_counts_as_the_whole_map_does(names):
    problem, whole = Problem(constituency=names), score("2023")
    stored = ProblemSpec.model_validate_json(problem.spec.to_json())
    card = score("2023", Problem.from_spec(problem.dataset, stored))
    inside = pl.col("constituency").is_in(card.plan.names)
    assert len(card.plan.names) == len(names.split(","))
    assert card.constituencies.equals(whole.constituencies.filter(inside))
    assert card.overlaps.equals(whole.overlaps.filter(inside))
    assert card.scores["crossings"] > 0
    assert problem.seat_rule.total_seats == card.plan.total_seats


def test_a_region_follows_the_baseline_and_may_be_the_whole(ireland):
    assert Problem(constituency="Laois-Offaly", baseline="2017").seat_rule.total_seats == 5
    assert Problem(constituency=ireland.plans["2023"].names).is_national


def test_the_default_total_is_one_that_the_range_and_article_16_allow():
    ranges = [(170, 180), (182, 192), (160, 173)]
    assert [Problem(seat_range=it).seat_rule.total_seats for it in ranges] == [174, 182, 172]
    assert Problem(election="european").seat_rule.total_seats == 14


def test_scores_without_data_are_absent_or_none():
    scores = score(stripes(6, 6, (3, 3)), Problem(grid_dataset(enacted=None))).scores
    assert scores["moved_population"] is None
    assert "feature_edges" not in scores


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("score 2023 --county Corc", "no county called 'Corc'"),
        ("score 2023 --county Donegal", "only part of the constituency Sligo-Leitrim"),
        ("score 2023 --county Louth", "County Louth holds only part of the constituency Louth"),
        ("score 2023 --county Louth", "add Meath to --county, or use --constituency Louth."),
        ("score 2023 --constituency Loth", "no one constituency called 'Loth'"),
        ("score 2023 --constituency Louth --county Louth", "either counties or constituencies"),
        ("score 2009 --constituency Kerry", "give it as --baseline"),
        ("score 2023 --seat-range 190,182", "the fewest seats and then the most"),
        ("score 2023 --election senate", "european"),
        ("score 2023 --average local", "national"),
        ("score 2023 --national-seats 170", "plan's own seats"),
        ("score 2023 --breach-thresholds 2,0.5", "breach_thresholds"),
        ("score 2023 --population TOTPOP", "GerryChain"),
        ("score 2023 --data no-such-folder", "does not exist"),
        ("score no-such-plan.csv", "does not exist"),
        ("optimise --county Donegal", "part of the constituency Sligo-Leitrim"),
        ("optimise --seats 3,x", "whole numbers"),
        ("optimise --seats 3,0", "seats.1"),
        ("optimise --seats 3,3 --total-seats 7", "contradicts --total-seats"),
        ("optimise --total-seats 20 --constituencies 2", "cannot be shared"),
        ("optimise --county Carlow --total-seats 500", "too few"),
        ("optimise --minimise beauty", "no score called 'beauty'"),
        ("optimise --minimise community_cutoff", "needs --communities"),
        ("optimise --limit max_variance", "SCORE=VALUE"),
        ("optimise --limit max_variance=nan", "must be 0 or more"),
        ("optimise --limit cut_edges=5%", "cannot be a percentage"),
        ("optimise --sweeps 5", "--method gibbs"),
        ("optimise --method gibbs --effort 2", "takes no --effort"),
        ("optimise --method gibbs --couplings 1,2", "four numbers"),
        ("optimise --method gibbs --couplings 1,-2,1,1", "--couplings"),
        ("optimise --method gibbs --sweeps 0", "sweeps"),
        ("optimise --method tabu", "no method"),
        ("optimise --threads -1", "--threads"),
        ("optimise --seed -1", "seed"),
        ("optimise --effort 0", "effort"),
        ("pareto --objectives cut_edges", "two or more"),
    ],
)
def test_a_mistake_gets_its_cause_and_writes_nothing(tmp_path, arguments, words):
    out = [] if arguments.startswith("score") else ["--out", tmp_path / "study"]
    finished = run_cli(*arguments.split(), *out)
    assert finished.status == 2
    assert words in finished.err
    assert not list(tmp_path.iterdir())
