"""Ireland's floors, what a bound says of itself, and how a stored one is checked."""

import pytest
from support.cli import run_cli
from support.maps import grid_dataset
from support.small_maps import seeded_problem, small_dataset

import cothrom
from cothrom import Bound, InputError, Problem, Staircase, bound, staircase
from cothrom.bounds.checking import NotChecked, proof_fault, refuse_ruled_out, require_not_below
from cothrom.bounds.county_map import CountyMap
from cothrom.bounds.starts import county_solutions


@pytest.fixture(scope="module")
def state():
    return Problem()


@pytest.fixture(scope="module")
def two(state):
    return bound(state, minimise="crossings", limits={"max_variance": "8.12%", "cut_edges": 1200})


def test_irelands_staircase_agrees_with_each_single_bound(state):
    stairs = staircase(state, down_to="4%")
    for percent, floor in {10: 1, 8.12: 2, 7: 4, 6: 5, 5: 8, 4: 9}.items():
        single = bound(state, minimise="crossings", limits={"max_variance": f"{percent}%"})
        assert single.value == stairs.fewest_crossings(percent / 100) == floor
    for crossings in (0, 2, 5):
        single = bound(state, minimise="max_variance", limits={"crossings": crossings})
        assert single.value == stairs.least_variance(crossings)
    # With two crossings the limit is Clare, whole, with four seats: as in the Act.
    assert stairs.variances[2] == pytest.approx(127_938 / (4 * 5_149_139 / 174) - 1, abs=1e-15)


def test_water_lowers_the_floor():
    floor = bound(Problem(allow_water=True), minimise="crossings", limits={"max_variance": 0.05})
    assert (floor.value, "water" in floor.summary) == (7, False)


def test_version_1_takes_the_same_steps_for_ever(state):
    """Stored proofs are repeated step for step. If this fails, give the change a new version."""
    questions = [
        ("crossings", {"max_variance": 0.06}),
        ("max_variance", {"crossings": 3}),
        ("total_variance", {"crossings": 3, "max_variance": 0.0812}),
        ("moved_population", {"max_variance": 0.05, "total_variance": 1.1}),
    ]
    proofs = [bound(state, minimise=name, limits=limits).proof for name, limits in questions]
    proofs.append(staircase(state, down_to=0.07).proof)
    assert [proof.steps for proof in proofs] == [115034, 194710, 428859, 1033230, 287701]


def test_the_command_names_what_it_ignores_and_what_is_weak():
    asked = ["bound", "--minimise", "crossings", "--limit", "max_variance=8.12%"]
    stored = run_cli(*asked, "--limit", "breaches=3", "--json").json
    assert (stored["score"], stored["bound"], stored["weak"]) == ("crossings", 2, False)
    assert (stored["limits"], stored["ignored"]) == ({"max_variance": 0.0812}, {"breaches": 3})
    assert "Ignored: the limit on breaches" in stored["summary"]
    weak = run_cli("bound", "--minimise", "cut_edges").out
    assert "at least 34" in weak
    assert "weak" in weak
    none = run_cli(
        "bound", "--county", "Cork", "--minimise", "crossings", "--limit", "max_variance=1%"
    )
    assert (none.status, "There is no contiguous plan" in none.out) == (1, True)
    assert run_cli(*asked, "--steps", -1).status == run_cli(*asked[:2], "beauty").status == 2


def test_words_never_claim_more_than_the_numbers(state):
    floor = bound(state, minimise="max_variance", limits={"crossings": 3.9})
    assert 0.07596 < floor.value < 0.076
    assert "crossings at most 3 " in floor.claim
    assert floor.claim.endswith("at least 7.59%.")


def test_a_spent_budget_leaves_a_lower_floor(state):
    limits = {"max_variance": 0.03}
    floors = [bound(state, minimise="crossings", limits=limits, steps=it) for it in (0, 50_000)]
    assert 0 < floors[0].value < floors[1].value <= 11
    assert [floor.weak for floor in floors] == [True, False]
    assert all("cut short" in floor.summary for floor in floors)
    assert floors[1].proof.steps <= 50_000


def test_many_counties_get_the_floor_of_their_large_ones():
    """Of 70 counties in a row, each has the people for a seat and a half."""
    counties = [f"County {row // 3:02d}" for row in range(210)]
    dataset = small_dataset(counties, [10] * 210, [(a, a + 1) for a in range(209)])
    problem = Problem(dataset, total_seats=105, magnitudes=[1])
    floor = bound(problem, minimise="crossings", limits={"max_variance": 0.1})
    assert (floor.value, floor.weak, floor.proof.finished) == (70, True, False)
    assert staircase(problem).variances == (0.25,) * 70


def test_a_stored_proof_is_checked_in_every_field(state, two):
    stored = Bound.model_validate_json(two.model_dump_json())
    assert proof_fault(stored, state) is None
    forgeries = {
        "value": {"value": 3},
        "limits": {"limits": {}, "ignored": two.limits},
        "avoids_water": {"proof": two.proof.model_copy(update={"avoids_water": False})},
        "version": {"proof": two.proof.model_copy(update={"version": 0})},
        "no score called": {"score": "beauty"},
    }
    for words, update in forgeries.items():
        assert words in proof_fault(stored.model_copy(update=update), state)
    assert proof_fault(stored, Problem(total_seats=171)) is not None
    stairs = Staircase.model_validate_json(staircase(state, down_to=0.07).model_dump_json())
    assert proof_fault(stairs, state) is None
    assert "variances" in proof_fault(stairs.model_copy(update={"variances": (0.2,)}), state)


@pytest.mark.parametrize("update", [{"budget": 1 << 60}, {"version": 99}])
def test_a_strangers_proof_cannot_ask_for_any_work(state, two, update):
    with pytest.raises(NotChecked):
        proof_fault(two.model_copy(update={"proof": two.proof.model_copy(update=update)}), state)


def test_a_plan_below_a_floor_is_a_bug_unless_the_floor_does_not_cover_it(state, two):
    scores = cothrom.score("enacted", state).scores | {"max_variance": 0.08, "crossings": 1}
    with pytest.raises(RuntimeError, match="A bug"):
        require_not_below([two], scores)
    for outside in ({"water_fragments": 1}, {"fragments": 1}, {"max_variance": 0.09}):
        require_not_below([two], scores | outside)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"max_variance": 0.05, "crossings": 7}, "at least 8"),
        ({"max_variance": 0.05, "moved_population": 10_000}, "moved_population at most 10,000"),
        (
            {"total_variance": 1.0, "crossings": 2, "max_variance": 0.0812},
            "total_variance at most 100.00%",
        ),
    ],
)
def test_limits_under_a_floor_are_refused(state, limits, words):
    with pytest.raises(InputError, match=words):
        refuse_ruled_out(state, limits)


@pytest.mark.parametrize("seed", range(12))
def test_county_solutions_keep_the_limits_and_place_everyone(seed):
    problem = seeded_problem(seed, units=12)
    limit = bound(problem, minimise="max_variance").value + 0.2
    floor = bound(problem, minimise="crossings", limits={"max_variance": limit}).value
    found = county_solutions(problem, minimise="crossings", limits={"max_variance": limit})
    assert min((outline.crossings for outline in found), default=None) == floor
    quota = problem.average(problem.seat_rule.total_seats).value
    for outline in found:
        assert sum(part.seats for part in outline.parts) == problem.seat_rule.total_seats
        for county, people in enumerate(CountyMap.of(problem).people):
            placed = sum(part.people.get(county, 0) for part in outline.parts)
            assert abs(placed - people) <= len(outline.parts) / 2
        for part in outline.parts:
            excess = abs(sum(part.people.values()) - part.seats * quota)
            assert excess <= limit * part.seats * quota + len(part.people) / 2


def test_a_sweep_shows_floors_and_passes_over_totals_that_are_ruled_out(tmp_path):
    problem = Problem(grid_dataset(6, 6, counties=3), magnitudes=[3, 4])
    limits = {"crossings": 0, "max_variance": 0.12}
    sweep = cothrom.dail_size(problem, totals=[8, 9], limits=limits, effort=0.02, out=tmp_path)
    assert (list(sweep.ruled_out), list(sweep.studies)) == ([8], [9])
    ruled_out, whole = sweep.table.to_dicts()
    assert ruled_out["plan_id"] is None
    assert whole["max_variance_floor"] == whole["max_variance"] == sweep.staircases[9].variances[0]
