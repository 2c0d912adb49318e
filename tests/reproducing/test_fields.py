"""Changes each field of a manifest in turn. The walk is generic, so a new field joins by itself."""

import hashlib
import json
import re
import shutil

import polars as pl
import pytest
from support.forging import another, changed, fields, retype
from support.maps import grid_dataset
from support.reports import grown_plan

from cothrom.errors import InputError
from cothrom.export.plan_files import plan_to_csv
from cothrom.model.stored_dataset import dataset_from_files
from cothrom.problem.problem import Problem
from cothrom.report.manifest import ReportManifest
from cothrom.reproducing.answer import Notes
from cothrom.reproducing.check_report import ReportCheck
from cothrom.reproducing.differences import MismatchError
from cothrom.reproducing.replaying import Replayer
from cothrom.reproducing.reproduce import reproduce
from cothrom.study.optimise import optimise
from cothrom.study.tables import table_hash

pytestmark = pytest.mark.usefixtures("remembering")


RESULTS = ("findings", "titles", "plans_shown", "traces")
FREE = re.compile(
    r"(studies\.\*\.)?(problem|start|outlines|software|floors$|goal$|goal\.tie_breaks)"
    r"|studies\.\*\.outcome\.tables"
    r"|.*\.proof\.budget|proofs\.\*\.(down_to|limits)|printing\.file_name"
)
"""Settings that may lead to the same results. With them changed, a record is another true one."""


def passes(check, *arguments):
    try:
        return bool(check(*arguments))
    except (InputError, MismatchError):
        return False


def survivors(manifest, check, wanted=lambda kind: True):
    """The fields whose change goes unnoticed, each with the changed manifest."""
    assert check(manifest)
    changes = (
        (kind, changed(manifest, path, another(value)))
        for kind, (path, value) in fields(manifest).items()
        if wanted(kind) and another(value) != value
    )
    return {kind: false for kind, false in changes if passes(check, false)}


def test_a_change_to_any_result_of_a_report_is_caught(report):
    """Whatever its pages say. These fields steer no run, so the runs are replayed once."""
    options = {"all_runs": True, "max_work": 1e12, "threads": 1, "progress": False}
    with Replayer(Notes(), **options) as replayer:
        dataset = dataset_from_files(report.files, "it")
        check = ReportCheck(ReportManifest(**report.manifest), dataset, replayer)

        def holds(false):
            check.manifest = ReportManifest.checked("it", **false)
            check.figures()
            return True

        assert sum(kind.startswith(RESULTS) for kind in fields(report.manifest)) > 200
        assert not survivors(report.manifest, holds, lambda kind: kind.startswith(RESULTS))


def test_a_signed_change_to_any_other_field_of_a_report_is_caught(report, unpacked, tmp_path):
    left = survivors(
        report.manifest,
        lambda false: unpacked(false, threads=1),
        lambda kind: not kind.startswith(RESULTS),
    )
    for kind in (kind for kind in left if not FREE.match(kind)):
        forged = report.forged(tmp_path / "a.pdf", report.pages(), left[kind])
        assert re.match(
            "signer|printing.timestamped|The report is dated", reproduce(forged).difference
        )
    # The pages give the manifest's hash, so even a free setting cannot change under them.
    hashed = hashlib.sha256(report.files["manifest.json"]).hexdigest()
    assert retype(report.pages(), hashed, "0" * 64) == 1
    other = report.files["manifest.json"].replace(b'"runs": "', b'"sunr": "')
    forged = report.signed_with(tmp_path / "a.pdf", {"manifest.json": other})
    assert hashed in reproduce(forged).difference


def test_a_change_to_any_result_of_a_study_is_caught(tmp_path):
    problem = Problem(grid_dataset(), communities={"Town": ["u00001", "u00020"]}, pinned=["u00000"])
    limits = {"max_variance": "20%"}
    study = optimise(problem, minimise="crossings", limits=limits, effort=0.01, out=tmp_path)

    def check(false):
        (tmp_path / "manifest.json").write_text(json.dumps(false))
        return reproduce(tmp_path, threads=1)

    left = survivors(json.loads(study.manifest.to_json()), check)
    assert [kind for kind in left if not FREE.match(kind)] == []


def test_the_files_of_a_study_must_be_its_own(study, tmp_path):
    (tmp_path / "manifest.json").write_bytes(study.manifest.to_json())
    with pytest.raises(InputError, match="not for the bundled dataset"):
        reproduce(tmp_path)
    shutil.copytree(study.folder, tmp_path, dirs_exist_ok=True)
    manifest = json.loads(study.manifest.to_json())

    def with_front(front):
        front.write_parquet(tmp_path / "front.parquet", compression="gzip")
        assert "SHA-256 of front.parquet" in reproduce(tmp_path).difference
        rehashed = changed(manifest, "outcome.tables.front", table_hash(tmp_path, "front"))
        (tmp_path / "manifest.json").write_text(json.dumps(rehashed))
        return reproduce(tmp_path)

    fewer_cuts = study.front.with_columns(pl.col("cut_edges") - 1)
    assert "front.parquet: cut_edges" in with_front(fewer_cuts).difference
    assert "columns of front.parquet" in with_front(study.front.drop("cut_edges")).difference
    assert with_front(study.front).runs_replayed == 12 and reproduce(tmp_path)
    (tmp_path / "plan.csv").write_bytes(plan_to_csv(grown_plan(study.problem, (3, 3, 3), 0)))
    assert "plan.csv has no place" in reproduce(tmp_path).difference
