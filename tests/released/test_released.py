"""Reports and studies of a made-up grid, stored by past releases. Later ones must open them.

Never make one again to get this passing. If a method's plans have changed, raise its version.
"""

from pathlib import Path

import pytest

import cothrom


@pytest.mark.parametrize("release", ["0.1.0"])
def test_an_old_report_verifies_and_is_scored_again(release):
    pdf = Path(__file__).with_name(f"grid-{release}.pdf")
    assert cothrom.verify(pdf, trust=pdf.with_suffix(".crt"))
    result = cothrom.reproduce(pdf, all_runs=True)
    assert result.difference is None
    assert any(line.startswith("Every figure") for line in result.checked)
    assert result.reproduced or f"cothrom {release} made them" in " ".join(result.not_checked)


@pytest.mark.parametrize("release", ["0.1.0"])
def test_an_old_study_opens_whole_with_its_dataset(release):
    study = cothrom.open_study(Path(__file__).with_name(f"study-{release}"))
    assert (study.runs.height, study.problem.dataset.units.height) == (4, 16)
    assert set(study.traces["run_id"]) == set(study.runs["run_id"])
    assert study.front.height == len(study.outcome.result) > 0
    for plan_id in study.plans["plan_id"]:
        card = cothrom.score(study.plan(plan_id), study.problem)
        assert card.plan.id == plan_id
        assert study.scores(plan_id).items() <= card.scores.items()
    assert cothrom.reproduce(study.folder, all_runs=True).difference is None
