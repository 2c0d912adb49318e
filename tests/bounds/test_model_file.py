"""HiGHS, given the model, comes to the same floor as the engine."""

import math
import os
import random

import highspy
import pytest
from support.cli import run_cli
from support.small_maps import seeded_problem, small_dataset

from cothrom import InputError, Problem
from cothrom.bounds import outline_model
from cothrom.bounds.bound import bound

SEEDS = range(int(os.environ.get("COTHROM_BOUND_SEEDS", 8)))


def solve(path):
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        solver.setOptionValue(name, value)
    assert solver.readModel(str(path)) != highspy.HighsStatus.kError
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getInfo().objective_function_value


def agrees(problem, score, limits, path):
    """None where the floor is arithmetic, and has no model."""
    floor = bound(problem, minimise=score, limits=limits)
    if floor.weak:
        return None
    assert bound(problem, minimise=score, limits=limits, model=path, overwrite=True) == floor
    optimum, average = solve(path), problem.average(problem.seat_rule.total_seats)
    if optimum is None or floor.value is None:
        assert optimum == floor.value
    elif score == "max_variance":
        # The model may cut a person in two.
        assert floor.value - 1 / average.value <= optimum <= floor.value + 1e-5
    elif score == "total_variance":
        assert optimum == pytest.approx(floor.value, abs=1e-4)
    else:
        assert math.ceil(optimum - 1e-4) == floor.value
    return True


@pytest.mark.parametrize("seed", SEEDS)
def test_seeded_maps(seed, tmp_path):
    problem, rng = seeded_problem(seed, units=12, most_counties=6), random.Random(seed)
    variance = bound(problem, minimise="max_variance").value + rng.choice([0.03, 0.1, 0.25])
    crossings, path = rng.randrange(4), tmp_path / rng.choice(["model.lp", "model.mps"])
    outcomes = [
        agrees(problem, "crossings", {"max_variance": variance}, path),
        agrees(problem, "max_variance", {"crossings": crossings}, path),
        agrees(problem, "total_variance", {"crossings": crossings, "max_variance": variance}, path),
        agrees(problem, "moved_population", {"total_variance": 2 * variance}, path),
    ]
    assert any(outcomes)


@pytest.mark.parametrize(("corridor", "floor"), [(6, 3), (7, 4)])
def test_spans_too_many_to_list_are_modelled_by_flows(corridor, floor, tmp_path, monkeypatch):
    """A, B and C have 4, 6 and 2 people to spare, which is one constituency if B can be crossed."""
    people = [12, 4, 17 - corridor, 1, corridor, 12, 2]
    edges = [(0, 1), (1, 4), (2, 3), (3, 4), (4, 6), (5, 6)]
    problem = Problem(small_dataset("AABBBCC", people, edges), seats=[1] * 4)
    listing = outline_model.Spans.within

    def narrow_only(spans, crossings, own, budget):
        budget.spend(budget.left + 1 if own > 2 else 0)
        return listing(spans, crossings, own, budget)

    monkeypatch.setattr(outline_model.Spans, "within", narrow_only)
    limits, path = {"max_variance": 0}, tmp_path / "model.lp"
    assert bound(problem, minimise="crossings", limits=limits).value == floor
    assert agrees(problem, "crossings", limits, path)
    assert "z_wide1_0" in path.read_text()


def test_ireland(tmp_path):
    path = tmp_path / "ireland.mps"
    asked = ["bound", "--minimise", "crossings", "--limit", "max_variance=10%", "--model", path]
    assert run_cli(*asked, "--json").json["bound"] == pytest.approx(solve(path)) == 1
    assert "already exists" in run_cli(*asked).err
    assert agrees(Problem(), "moved_population", {"max_variance": 0.05}, tmp_path / "moved.lp")


def test_a_name_stays_in_its_comment(tmp_path):
    dataset = small_dataset(["Dún\nEnd", "B\r\\ *"], [3, 3], [(0, 1)])
    for name in ("model.lp", "model.mps"):
        assert agrees(
            Problem(dataset, seats=[1, 1]), "crossings", {"max_variance": 0}, tmp_path / name
        )


def test_what_cannot_be_written_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        bound(minimise="crossings", limits={"max_variance": 0.1}, model=tmp_path / "model.txt")
    with pytest.raises(InputError, match=r"at least 34.*no model"):
        bound(minimise="cut_edges", model=tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("score", "limits"),
    [
        ("crossings", {"max_variance": 0.02}),
        ("max_variance", {"crossings": 2}),
        ("total_variance", {"crossings": 2, "max_variance": 0.1}),
    ],
)
def test_connacht(score, limits, tmp_path):
    counties = "Galway,Leitrim,Mayo,Roscommon,Sligo"
    problem = Problem(counties=counties, total_seats=20, constituencies=5)
    assert agrees(problem, score, limits, tmp_path / "model.lp")
