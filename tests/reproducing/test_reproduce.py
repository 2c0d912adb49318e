import io
import json
import shutil
import zlib
from dataclasses import replace

import pytest
from pypdf import PdfWriter
from pypdf.generic import NameObject
from support.cli import run_cli
from support.forging import changed
from support.signing import make_key, write_key

from cothrom.errors import InputError
from cothrom.problem.needs import SCORE_NEEDS
from cothrom.problem.problem import Problem
from cothrom.report.manifest import ReportManifest
from cothrom.reproducing.report_problem import report_problem
from cothrom.reproducing.reproduce import reproduce
from cothrom.scores.registry import SCORES
from cothrom.signing import attachments
from cothrom.signing.attachments import read_attachments
from cothrom.signing.sign import blank_pdf
from cothrom.study.optimise import optimise
from cothrom.study.replay import planned_work


def test_the_pdf_alone_reproduces_and_its_witness_can_be_scored(report, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(report.path, "a.pdf")
    result = reproduce("a.pdf", extract="report")
    assert result.reproduced and result.runs_replayed == result.runs == 12
    assert any("came out again" in line and "proofs" in line for line in result.checked)
    manifest = ReportManifest.from_json(report.files["manifest.json"], "it")
    scored = run_cli("score", "report/witness.csv", "--report", "a.pdf", "--json").json
    witness = manifest.findings.position.witness.plan
    assert (scored["plan_id"], scored["scores"]) == (witness.plan_id, witness.scores)
    assert reproduce("report", all_runs=True, threads=3)


def test_data_that_are_no_edition_are_named_in_the_first_line_and_the_json(report):
    said = run_cli("reproduce", report.path)
    assert said.status == 0 and "not a bundled edition" in said.out.splitlines()[0]
    answer = run_cli("reproduce", report.path, "--json").json
    assert (answer["reproduced"], answer["bundled_data"], answer["edition"]) == (True, False, None)


def test_runs_beyond_the_limit_of_work_leave_it_checked_in_part(report, study):
    with pytest.raises(InputError) as caught:
        reproduce(report.path, max_work=budget(report, study), all_runs=True)
    assert "--max-work" in str(caught.value)
    said = run_cli("reproduce", report.path, "--max-work", budget(report, study))
    assert said.status == 3 and said.out.startswith("Checked in part")


def budget(report, study):
    """Enough for all but one run."""
    proofs = [*ReportManifest(**report.manifest).proofs, *study.manifest.proofs]
    runs = planned_work(study.manifest, study.problem.dataset) * 11 // 12
    return 12 * 500_000 + runs + sum(proved.proof.budget for proved in proofs)


def test_a_later_release_is_checked_in_part_and_is_never_true(report, unpacked):
    later = changed(report.manifest, "software.cothrom", "0.3.0")
    later = changed(later, "studies.0.method_version", 99)
    result = unpacked(later)
    assert (bool(result), result.status, result.runs_replayed) == (False, 3, 0)
    assert result.difference is None and "0.3.0" in result.summary
    assert (
        unpacked(changed(later, "findings.position.witness.plan.scores.cut_edges", 1)).status == 1
    )


def test_a_score_added_later_is_not_asked_of_an_old_report(old_report, monkeypatch):
    monkeypatch.setitem(SCORES, "novel", replace(SCORES["cut_edges"], name="novel", core=False))
    monkeypatch.setitem(SCORE_NEEDS, "novel", SCORE_NEEDS["cut_edges"])
    assert reproduce(old_report.path).summary.startswith("Reproduced")


def test_a_report_lends_every_setting_but_only_if_intact(report, study, tmp_path):
    problem = report_problem(report.path)
    assert (problem.spec, problem.dataset.hash) == (study.problem.spec, study.problem.dataset.hash)
    mixed = run_cli("score", "enacted", "--report", report.path, "--average", "regional")
    assert (mixed.status, "--average" in mixed.err) == (2, True)
    (tmp_path / "longer.pdf").write_bytes(report.path.read_bytes() + b"more")
    with pytest.raises(InputError, match="not an intact"):
        report_problem(tmp_path / "longer.pdf")


def test_the_signature_comes_first(report, tmp_path):
    (tmp_path / "a.pdf").write_bytes(report.path.read_bytes() + b"\n")
    result = reproduce(tmp_path / "a.pdf", extract=tmp_path / "files")
    assert "added" in result.difference and not (tmp_path / "files").exists()
    stranger = write_key(tmp_path, make_key("Other"))
    assert "not trusted" in reproduce(report.path, trust=stranger / "cert.pem").difference
    resigned = replace(report, keys=stranger).signed_with(tmp_path / "b.pdf", {})
    assert "signer.subject" in reproduce(resigned).difference


def test_names_in_a_report_are_never_paths(report, tmp_path):
    changes = {"../escaped": b"x", str(tmp_path / "absolute"): b"x"}
    forged = report.signed_with(tmp_path / "a.pdf", changes)
    assert "has no place" in reproduce(forged, extract=tmp_path / "files").difference
    assert {path.name for path in tmp_path.iterdir()} == {"a.pdf", "files"}
    assert {path.name for path in (tmp_path / "files").iterdir()} == set(report.files)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("studies.0.repeats", 200_000),
        ("studies.0.repeats", 10**30),
        (
            "plans_shown",
            lambda plans: dict.fromkeys(map(str, range(20_001)), next(iter(plans.values()))),
        ),
    ],
)
def test_too_much_work_is_refused(report, unpacked, path, value):
    with pytest.raises(InputError, match=r"over the limit|at most"):
        unpacked(changed(report.manifest, path, value))


def test_long_runs_are_refused_before_they_start(study, tmp_path):
    manifest = json.loads(study.manifest.to_json())
    schedule = {"sweeps": 10_000_000, "max_temperatures": 10_000}
    manifest["method"]["schedule"] |= schedule
    for run, spec in zip(
        manifest["runs"], type(study.manifest)(**manifest).run_specs(), strict=True
    ):
        run |= {"seed": spec.seed, "run_id": spec.run_id}
    shutil.copytree(study.folder / "dataset", tmp_path / "dataset")
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match="--max-work"):
        reproduce(tmp_path)
    with pytest.raises(InputError, match="--max-work"):
        reproduce(study.folder, max_work=1000)


def attached(contents, *, deflated=False):
    writer, pdf = PdfWriter(io.BytesIO(blank_pdf())), io.BytesIO()
    for name, content in contents:
        file = writer.add_attachment(name, content)
        if deflated:
            file.pdf_object["/EF"]["/F"][NameObject("/Filter")] = NameObject("/FlateDecode")
    writer.write(pdf)
    return pdf.getvalue()


def test_attachments_past_the_limits_are_refused(monkeypatch):
    monkeypatch.setattr(attachments, "MAX_ATTACHED_BYTES", 1_000_000)
    large = zlib.compress(bytes(600_000))
    assert len(read_attachments(attached([("a", large)], deflated=True), "it")["a"]) == 600_000
    for pdf, fault in (
        (attached([("a", zlib.compress(bytes(2_000_000)))], deflated=True), "limit"),
        (attached([("a", large), ("b", large)], deflated=True), "limit"),
        (attached((str(number), b"") for number in range(33)), "33 attachments"),
        (attached([("a", b"1"), ("a", b"2")]), "two attachments"),
    ):
        with pytest.raises(InputError, match=fault):
            read_attachments(pdf, "it")


def test_other_files_are_bad_input(report, tmp_path):
    (tmp_path / "a.json").write_text("[1]")
    bare = report.signed_with(tmp_path / "a.pdf", {"manifest.json": None})
    for path in (tmp_path / "missing.pdf", tmp_path / "a.json", tmp_path, bare):
        finished = run_cli("reproduce", path)
        assert finished.status == 2 and str(path) in finished.err


def test_a_search_on_the_bundled_data_reproduces_with_its_floors(tmp_path):
    problem = Problem(counties="Carlow,Kilkenny,Tipperary")
    weights = {"total_variance": 1, "moved_population": 1e-5}
    optimise(problem, weights=weights, limits={"max_variance": "9%"}, effort=0.002, out=tmp_path)
    result = reproduce(tmp_path)
    assert (result.summary, result.bundled_data, result.edition) == ("Reproduced.", True, 2)
    assert "2 proofs came out again." in result.checked
