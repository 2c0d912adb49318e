import csv

import polars as pl
import pytest

from cothrom.errors import InputError
from cothrom.readers.counts import read_counts

IDS = ["01", "02", "03", "04"]


def counts_of(tmp_path, text, ids=IDS, **options):
    path = tmp_path / "counts.csv"
    path.write_text(text, encoding="utf-8")
    return read_counts(path, ids, **options)


def kinds(counts):
    return [(finding.kind, finding.unit_id, finding.row) for finding in counts.findings]


def test_a_wide_table_with_a_title_a_total_and_lost_zeros(tmp_path):
    counts = counts_of(
        tmp_path,
        'Population,2022\n\nName,Code,Pop\nA,1,"1,200"\nB,2,30.0\nC,3,0\nD,4,1 000\n'
        'Total,,"2,230"\nSource: CSO,,\n',
    )
    assert counts.require_complete() == {"01": 1200, "02": 30, "03": 0, "04": 1000}
    assert kinds(counts) == [("total", None, 8), ("leading_zeros", None, None)]


def test_every_fault_is_listed_and_gives_no_value(tmp_path):
    counts = counts_of(
        tmp_path,
        "id,pop\na,\nb,-5\nc,2.5\nd,1\nd,1\ne,1.234\ng,7\nstray,9\n",
        list("abcdefg"),
    )
    assert counts.values == {"g": 7}
    assert kinds(counts) == [
        ("missing", "a", 2),
        ("negative", "b", 3),
        ("fractional", "c", 4),
        ("duplicate", "d", 5),
        ("unreadable", "e", 7),
        ("uncounted", "f", None),
        ("unmatched", None, 9),
    ]
    with pytest.raises(InputError, match=r"6 of the units.*B has the negative count -5.*'stray'"):
        counts.require_complete(str.upper)


def test_a_total_row_without_a_label_is_known_by_its_sum(tmp_path):
    counts = counts_of(tmp_path, "id,pop\n01,1\n02,2\n03,3\n04,4\n99,10\n")
    assert kinds(counts) == [("total", None, 6)]


def test_ids_that_differ_only_in_zeros_are_not_confused(tmp_path):
    assert counts_of(tmp_path, "id,pop\n1,5\n01,7\n", ["01", "1"]).values == {"1": 5, "01": 7}
    assert counts_of(tmp_path, "id,pop\n1,5\n001,7\n", ["01", "1"]).values == {"1": 5}


LONG = "Statistic,Sex,Area,VALUE\n" + "".join(
    f"{statistic},{sex},{unit},{100 * int(unit) + 10 * s + t}\n"
    for s, statistic in enumerate(["Population", "Households"])
    for t, sex in enumerate(["Both sexes", "Male"])
    for unit in IDS
)


def test_a_long_table_needs_a_choice_and_lists_them(tmp_path):
    with pytest.raises(InputError, match="Statistic is 'Households', 'Population'; Sex is 'Both"):
        counts_of(tmp_path, LONG)
    with pytest.raises(InputError, match="Choose one of 'Both sexes', 'Male'"):
        counts_of(tmp_path, LONG, select={"sex": "Female"})
    counts = counts_of(tmp_path, LONG, column="households", select={"sex": "MALE"})
    assert counts.values == {"01": 111, "02": 211, "03": 311, "04": 411}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,pop2016,pop2022\n01,1,2\n", "--population: pop2016, pop2022"),
        ("id,pop\nx,1\n", "holds the units' ids"),
        ("a,b,pop\n01,02,1\n02,01,2\n", "several columns that could hold the units' ids: a, b"),
    ],
)
def test_an_unclear_column_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        counts_of(tmp_path, text)


def test_a_frame_with_floats_and_nulls():
    frame = pl.DataFrame({"id": [1, 2, 3, 4], "population": [5.0, None, 1.234, float("nan")]})
    counts = read_counts(frame, IDS)
    assert counts.values == {"01": 5}
    assert [kind for kind, _, _ in kinds(counts)[:3]] == ["missing", "fractional", "missing"]


def test_the_councils_table_as_the_cso_ships_it(shared_data):
    path = shared_data / "ireland" / "saps-2022-councils.csv"
    with path.open(encoding="latin-1") as file:
        ids = [row["GUID"] for row in csv.DictReader(file) if row["GUID"] != "IE0"]
    counts = read_counts(path, ids)
    assert (len(counts.values), sum(counts.values.values())) == (31, 5_149_139)
    assert kinds(counts) == [("total", None, 33)]


def test_the_long_cso_table_leaves_58_divisions_uncounted(shared_data):
    folder = shared_data / "ireland"
    ids = pl.read_csv(folder / "plan-2023.csv")["unit_id"]
    counts = read_counts(folder / "cso-FP009.csv", ids, column="Population - 2016")
    assert sum(finding.kind == "uncounted" for finding in counts.findings) == 58
    assert counts.values["2ae19629-233c-13a3-e055-000000000001"] == 84
