"""Published figures, through the command line."""

from dataclasses import replace

import pytest
from support.cli import run_cli

from cothrom import Problem, score

MIDLANDS = "Longford,westmeath,OFFALY,Laois"


def scored(*arguments):
    finished = run_cli("score", *arguments, "--json")
    assert finished.status == 0, finished.err
    return finished.json


def test_the_2023_plan():
    result = scored("2023")
    expected = {
        "total_variance": 1.762174,
        "fragments": 0,
        "cut_edges": 1250,
        "off_county_units": 320,
        "max_variance": 0.081169,
        "breaches": 6,
        "crossings": 8,
        "moved_population": 0,
        "water_fragments": 0,
        "town_cutoff": 39_116,
    }
    assert {name: round(result["scores"][name], 6) for name in expected} == expected
    assert (result["population"], result["units"], result["edges"]) == (5_149_139, 3420, 9450)
    assert round(result["average"]["value"], 2) == 29_592.75
    rows = {row["constituency"]: row for row in result["constituencies"]}
    assert (len(rows), sum(row["seats"] for row in rows.values())) == (43, 174)
    assert round(rows["Clare"]["variance"], 4) == 0.0808
    assert round(rows["Kildare South"]["variance"], 4) == -0.0812
    assert sum(abs(row["variance"]) > 0.05 for row in rows.values()) == 15
    assert rows["Tipperary North"]["population"] == 87_799
    assert rows["Tipperary South"]["population"] == 86_527
    assert [check["passed"] for check in result["checks"]] == [True] * 5
    assert "not official" in result["notes"][0]


def test_corner_contacts_are_an_option():
    assert scored("2023", "--corner-contact")["edges"] == 9674


@pytest.mark.parametrize(
    ("county", "size", "seats", "cut_edges", "national", "regional"),
    [
        ("cork", (411, 1079), [3, 3, 4, 5, 5], 100, 0.221387, 0.211125),
        (MIDLANDS, (343, 913), [3, 3, 5], 53, 0.132037, 0.111509),
    ],
)
def test_regions(county, size, seats, cut_edges, national, regional):
    for average, variance in (("national", national), ("regional", regional)):
        result = scored("enacted", "--county", county, "--average", average)
        assert (result["units"], result["edges"]) == size
        assert sorted(row["seats"] for row in result["constituencies"]) == seats
        assert result["scores"]["cut_edges"] == cut_edges
        assert round(result["scores"]["total_variance"], 6) == variance
        assert result["average"]["kind"] == average
        assert len(result["checks"]) == 3


@pytest.mark.parametrize(
    ("arguments", "counties"),
    [
        (["2023"], "Donegal Galway Kilkenny Meath Wexford Wicklow"),
        (["2017"], "Donegal Galway Laois Mayo Meath Meath Offaly Roscommon Tipperary Westmeath"),
        (["2013"], "Carlow Cavan Clare Donegal Galway Kildare Mayo Meath Tipperary Westmeath"),
        (
            ["2009", "--split-county", "Tipperary"],
            "Carlow Clare Leitrim Limerick Meath Offaly South Tipperary Waterford Westmeath",
        ),
    ],
)
def test_the_commissions_breaches(arguments, counties):
    overlaps = scored(*arguments)["overlaps"]
    assert " ".join(sorted(row["county"] for row in overlaps if row["breach"])) == counties


def test_the_source_file_of_the_act_is_the_bundled_plan(shared_data):
    from_file = scored(shared_data / "ireland" / "plan-2023.csv", "--county", "Cork")
    assert from_file == scored("2023", "--county", "Cork")


def test_longford_is_off_county_but_not_severely_breached():
    scores = scored("enacted", "--county", MIDLANDS)["scores"]
    assert (scores["off_county_units"], scores["breach_severity"]) == (54, 0)


def test_the_text_gives_the_average_the_caveat_and_both_county_scores():
    text = run_cli("score", "2023").out
    for expected in ("national average of 29,592.75", "not official", "breaches", "crossings"):
        assert expected in text
    assert "+8.08%" in text


@pytest.mark.parametrize(
    ("year", "official"), [("2009", 9), ("2013", 10), ("2017", 10), ("2023", 6)]
)
def test_an_act_has_its_breaches_at_both_corners_and_needs_no_water(ireland, year, official):
    dataset = ireland.with_county_split("Tipperary") if year == "2009" else ireland
    strictest = Problem(dataset).at_search_thresholds()
    assert strictest.spec.breach_thresholds == (0.7494, 0.6065)
    for problem in (strictest, Problem(dataset, breach_thresholds=(0.5487, 0.3932))):
        scores = score(year, problem).scores
        assert (scores["breaches"], scores["water_fragments"]) == (official, 0)


def test_a_search_keeps_to_the_thresholds_that_the_user_sets():
    chosen = Problem(counties="Cork", breach_thresholds=(0.65, 0.5))
    assert chosen.at_search_thresholds().spec.breach_thresholds == (0.65, 0.5)


@pytest.mark.parametrize(
    ("division", "county", "to", "words"),
    [
        ("Ballon", "Carlow", "Wicklow", "Wicklow. Cut off: Ballon (Carlow); 788 people"),
        ("Tarbert", "Kerry", "Clare", "Clare. Reached only across open water: Tarbert (Kerry)"),
        ("Ballyhack", "Wexford", "Waterford", "across open water: Ballyhack (Wexford)"),
    ],
)
def test_a_piece_that_is_cut_off_is_named(ireland, division, county, to, words):
    enacted = ireland.plans["2023"]
    labels = enacted.labels.copy()
    unit = ireland.units.filter(name=division, county=county)["unit_id"].item()
    labels[ireland.row_of[unit]] = enacted.names.index(to)
    card = score(replace(enacted, labels=labels))
    (piece,) = card.cut_off
    assert piece.unit_ids == (unit,)
    assert words in repr(card)
    assert card.lawful == piece.by_water


def test_the_european_plan_has_its_own_checks():
    result = scored("european")
    assert result == scored("enacted", "--election", "european")
    seats = {row["constituency"]: row["seats"] for row in result["constituencies"]}
    assert seats == {"Dublin": 4, "Midlands-North-West": 5, "South": 5}
    assert result["average"]["value"] == 5_149_139 / 14
    assert (result["scores"]["crossings"], result["scores"]["moved_population"]) == (0, 0)
    assert all(check["passed"] for check in result["checks"])
    assert ["57(3)" in check["source"] for check in result["checks"]] == [False, True, True, True]
    assert scored("european", "--county", "Dublin")["average"]["seats"] == 14
    assert not score("european", Problem(election="dail")).lawful
    assert not score("2023", Problem(election="european")).lawful


def test_a_range_of_seats_that_is_not_the_acts_is_labelled():
    def check(seat_range):
        found = score("2017", Problem(seat_range=seat_range)).checks[3]
        return found.passed, "setting" in found.detail, "setting" in found.source

    assert check((171, 181)) == check(None) == (False, False, False)
    assert check((153, 160)) == (True, True, True)
    assert check((182, 190)) == (False, True, True)
