from dataclasses import replace

import pytest
from support.maps import grid_dataset, stripes

from cothrom.errors import InputError
from cothrom.readers.plan import read_plan

GRID = grid_dataset(2, 3, enacted=(3, 4, 5))


def plan_of(tmp_path, text, dataset=GRID, **options):
    path = tmp_path / "moves.csv"
    path.write_text(text, encoding="utf-8")
    return read_plan(path, dataset, **options)


def shape(plan):
    return "".join(name[-1] for name in plan.assignment.values()), plan.seats


@pytest.mark.parametrize(
    "text",
    [
        "unit_id,from,to\nu00002,Band 2,Band 1\n",
        "Division,Move to\nSquare 2,BAND 1\n",
        "ED,Current constituency,Proposed constituency\nSquare 2,Band 2 (4),Band 1 (3)\n",
        "unit_id,constituency,to\nu00002,Band 2,band-1\n",
    ],
)
def test_a_transfer(tmp_path, text):
    plan = plan_of(tmp_path, text)
    assert shape(plan) == ("111233", (3, 4, 5))
    assert plan.notes == ("Read as transfers from Stripes: 1 of its units moved.",)


def test_a_short_plan_is_transfers_only_when_asked(tmp_path):
    text = "unit_id,constituency,seats\nu00002,Band 1,3\n"
    with pytest.raises(InputError, match=r"leaves 5 of the units.*--transfers"):
        plan_of(tmp_path, text, baseline=GRID.plans["old"])
    assert shape(plan_of(tmp_path, text, transfers=True)) == ("111233", (3, 4, 5))


def test_a_whole_plan_with_a_row_missing_is_not_filled_in(tmp_path):
    rows = [f"u0000{n},Band {n // 2 + 1},Band {n // 2 + 1}\n" for n in range(6)]
    assert plan_of(tmp_path, "id,from,to\n" + "".join(rows)) == GRID.plans["old"]
    with pytest.raises(InputError, match=r"Square 5.*read as a whole plan"):
        plan_of(tmp_path, "id,from,to\n" + "".join(rows[:5]))


def test_seats_change_and_constituencies_come_and_go(tmp_path):
    text = "id,to,seats\nu00000,New 9,3\nu00001,Band 2,5\n,Band 3,4\n"
    plan = plan_of(tmp_path, text)
    assert shape(plan) == ("922233", (3, 5, 4))
    assert plan.notes[1] == (
        "Seats change: Band 1 from 3 to 0, Band 2 from 4 to 5, Band 3 from 5 to 4, "
        "New 9 from 0 to 3."
    )


def test_another_baseline_lends_its_caveats(tmp_path):
    baseline = replace(stripes(2, 3, [5]), notes=("Approximate.",))
    plan = plan_of(tmp_path, "id,to\nu00005,Band 2 (3)\n", baseline=baseline)
    assert (shape(plan), plan.notes[-1]) == (("111112", (5, 3)), "Of the baseline: Approximate.")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,from,to\nu00002,Band 3,Band 1\n", "row 2: Square 2.*not in 'Band 3'.*but in Band 2"),
        ("id,to\nu00002,Bnad 1\n", "no seats for Bnad 1.*Band 1 for Bnad 1"),
        ("id,to\nu00002,Top\n", "no seats for Top.*Band 1, Band 2, Band 3"),
        ("id,to\nu00002,Band 1\nu00002,Band 3\n", "twice"),
        ("id,to,seats\nu00002,Band 1,3\n,Band 7,4\n", "row 3: it has no unit.*'Band 7'"),
        ("id,to,seats\nu00002,Band 1,3\n,Band 3,5\n", "row 3: it has no unit"),
        ("id,to,seats\nu00002,Band 1,3\n,Band 1,4\n", "different seat counts"),
        ("id,to,seats\nu00002,,5\n", "row 2: it has no destination"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        plan_of(tmp_path, text)


def test_transfers_need_a_baseline(tmp_path):
    with pytest.raises(InputError, match="--baseline"):
        plan_of(tmp_path, "id,to\nu00002,A\n", grid_dataset(2, 3, enacted=None))


def test_the_stated_origin_tells_namesakes_apart(tmp_path, ireland):
    text = "Division,From,To\nCastletown,Laois,Offaly\nTeebane,Cavan-Monaghan,Sligo-Leitrim\n"
    plan, before = plan_of(tmp_path, text, ireland), ireland.plans["2023"].assignment
    moved = [ireland.describe(u) for u, name in plan.assignment.items() if name != before[u]]
    assert [text.partition(" (")[0] for text in moved] == [
        "Killinagh/Teebane, Cavan",
        "Castletown, Laois",
    ]
    assert "parts of these merged units, assigned whole: Killinagh/Teebane" in plan.notes[1]
    with pytest.raises(InputError, match="twice"):
        plan_of(tmp_path, text + "Killinagh,Cavan-Monaghan,Donegal\n", ireland)
