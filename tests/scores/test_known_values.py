"""Published figures, through the command line."""

import pytest
from support.cli import run_cli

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
