"""What past releases stored. Every later one must open it whole, and replay its runs.

Never make one of these files again to get a test passing. To change a method's plans, give the
method a new version, and leave the old one as it is.
"""

import json
import shutil
from pathlib import Path

import pytest

import cothrom
from cothrom.model.editions import edition_with_hash
from cothrom.records import digest
from cothrom.study.manifest import StudyManifest
from cothrom.study.replay import replay
from cothrom.study.selection import Selection

HERE = Path(__file__).parent
SEARCHES = [
    pytest.param(frozen, id=f"{path.parent.name}: {frozen['case']}")
    for path in sorted(HERE.glob("search-*/studies.jsonl"))
    for frozen in map(json.loads, path.read_text("utf-8").splitlines())
]


@pytest.mark.parametrize(
    ("report", "certificate"),
    [
        ("grid-0.1.0.pdf", "grid-0.1.0.crt"),  # annealed
        ("search-0.1.0.pdf", "search-0.1.0.crt"),
        ("itself-0.1.0.pdf", "search-0.1.0.crt"),  # the only plan found is the one audited
        ("bundled-0.1.0.pdf", "search-0.1.0.crt"),  # on the first edition of Ireland 2022
        ("search-0.2.0.pdf", "search-0.2.0.crt"),
    ],
)
def test_an_old_report_verifies_and_replays(report, certificate):
    assert cothrom.verify(HERE / report, trust=HERE / certificate)
    result = cothrom.reproduce(HERE / report, all_runs=True)
    assert result.difference is None
    assert result.reproduced
    assert result.runs_replayed == result.runs > 0


def test_an_old_study_opens_whole_and_replays():
    study = cothrom.open_study(HERE / "study-0.1.0")
    assert (study.runs.height, study.problem.dataset.units.height) == (4, 16)
    assert set(study.traces["run_id"]) == set(study.runs["run_id"])
    assert study.front.height == len(study.outcome.result) > 0
    for plan_id in study.plans["plan_id"]:
        card = cothrom.score(study.plan(plan_id), study.problem)
        assert card.plan.id == plan_id
        assert study.scores(plan_id).items() <= card.scores.items()
    result = cothrom.reproduce(study.folder, all_runs=True)
    assert (result.reproduced, result.runs_replayed) == (True, 4)


@pytest.mark.parametrize("frozen", SEARCHES)
def test_every_version_of_the_search_replays(frozen):
    manifest = StudyManifest.model_validate(frozen["manifest"])
    grid = cothrom.load_dataset(HERE / "search-1/grid")
    dataset = edition_with_hash(manifest.dataset_hash) or grid
    results = [result for _, result in replay(manifest, dataset)]
    found = [(run.run_id, tuple(plan.plan_id for plan in run.plans)) for run in results]
    assert found == [(run.run_id, run.plan_ids) for run in manifest.runs]
    assert sum(run.updates for run in results) == manifest.outcome.updates
    assert digest([run.trace for run in results]) == frozen["traces"]
    selection = Selection(manifest.goal)
    for result in results:
        selection.add(result)
    assert tuple(plan_id for plan_id, _ in selection.result()) == manifest.outcome.result


def test_an_unfinished_study_resumes_under_its_own_version(tmp_path):
    """The figures are those of release 0.1.0, left to finish."""
    shutil.copytree(HERE / "unfinished-0.1.0", tmp_path, dirs_exist_ok=True)
    options = {"beat": "enacted", "effort": 0.002, "repeats": 2, "seed": 3, "out": tmp_path}
    study = cothrom.optimise(cothrom.Problem(counties="Cork"), **options)
    assert (study.best.id, study.outcome.updates) == ("bc8d0413fcd01e8d7696", 372067)
    with pytest.raises(cothrom.InputError, match="another"):
        cothrom.optimise(cothrom.Problem(counties="Cork", allow_water=True), **options)
