import copy
import io
import json
import random
import re
import shutil
import zlib
from dataclasses import replace

import pytest
from pypdf import PdfWriter
from pypdf.generic import NameObject
from support.cli import run_cli
from support.reports import grown_plan
from support.signing import make_key, write_key

from cothrom import _core
from cothrom.auditing.assemble import make_manifest
from cothrom.errors import InputError
from cothrom.export.plan_files import plan_to_csv
from cothrom.report.manifest import ReportManifest
from cothrom.reproducing.differences import MismatchError
from cothrom.reproducing.page_text import check_pages
from cothrom.reproducing.report_problem import report_problem
from cothrom.reproducing.reproduce import reproduce
from cothrom.scores.registry import SCORES
from cothrom.signing import attachments
from cothrom.signing.attachments import read_attachments, read_text
from cothrom.signing.sign import blank_pdf
from cothrom.study.optimise import optimise


def changed(manifest, path, value):
    """A copy with one value replaced, or passed through a function."""
    manifest = node = copy.deepcopy(manifest)
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in parents:
        node = node[key]
    node[last] = value(node[last]) if callable(value) else value
    return manifest


@pytest.fixture
def unpacked(report, tmp_path):
    """Reproduces a manifest that lies beside the report's other attachments."""
    for name, content in report.files.items():
        (tmp_path / name).write_bytes(content)

    def check(manifest, **options):
        (tmp_path / "manifest.json").write_text(json.dumps(manifest))
        return reproduce(tmp_path / "manifest.json", **options)

    return check


def test_the_pdf_alone_reproduces_and_its_witness_can_be_scored(report, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(report.path, "a.pdf")
    result = reproduce("a.pdf", extract="report")
    assert result.reproduced and 0 < result.runs_replayed < result.runs == 12
    assert "Use --all" in result.not_checked[-1]
    assert not any("words differently" in line for line in result.not_checked)
    manifest = ReportManifest.from_json(report.files["manifest.json"], "it")
    scored = run_cli("score", "report/witness.csv", "--report", "a.pdf", "--json").json
    witness = manifest.findings.position.witness.plan
    assert (scored["plan_id"], scored["scores"]) == (witness.plan_id, witness.scores)
    everything = reproduce("report", all_runs=True)
    assert everything.reproduced and everything.runs_replayed == 12


def test_a_report_lends_every_setting_but_only_if_intact(report, study, tmp_path):
    problem = report_problem(report.path)
    assert (problem.spec, problem.dataset.hash) == (study.problem.spec, study.problem.dataset.hash)
    mixed = run_cli("score", "enacted", "--report", report.path, "--average", "regional")
    assert (mixed.status, "--average" in mixed.err) == (2, True)
    (tmp_path / "longer.pdf").write_bytes(report.path.read_bytes() + b"more")
    with pytest.raises(InputError, match="not an intact"):
        report_problem(tmp_path / "longer.pdf")


def plus_one(value):
    return value + 1


FORGERIES = {
    "findings.plan.scores.cut_edges": (plus_one, "findings.plan.scores.cut_edges is given as"),
    "findings.position.witness.plan.scores.total_variance": (0.0001, "witness.plan.scores.total_v"),
    "studies.0.seed": (plus_one, "the study's seed 1"),
    "studies.0.runs.11.seed": (plus_one, "studies[0].runs[11] is given as"),
}


@pytest.mark.parametrize("path", FORGERIES)
def test_a_signed_falsehood_is_named(report, tmp_path, path):
    value, named = FORGERIES[path]
    changes = {"manifest.json": changed(report.manifest, path, value)}
    forged = report.signed_with(tmp_path / "forged.pdf", changes)
    assert run_cli("verify", forged, "--trust", report.keys / "cert.pem").status == 0
    finished = run_cli("reproduce", forged, "--json")
    assert (finished.status, finished.json["reproduced"]) == (1, False)
    assert named in finished.json["difference"]


def test_a_signed_false_witness_is_named(report, study, tmp_path):
    poor = grown_plan(study.problem, (3, 3, 3), 2)
    forged = report.signed_with(tmp_path / "a.pdf", {"witness.csv": plan_to_csv(poor)})
    assert f"witness.csv is given as '{poor.id}'" in reproduce(forged).difference

    real = report.manifest["findings"]["position"]["witness"]["plan"]["plan_id"]
    manifest = json.loads(json.dumps(report.manifest).replace(real, poor.id))
    manifest["plans_shown"][poor.id] = poor.to_record().model_dump()
    changes = {"witness.csv": plan_to_csv(poor), "manifest.json": manifest}
    assert (
        "findings.position" in reproduce(report.signed_with(tmp_path / "b.pdf", changes)).difference
    )


def test_a_false_score_typeset_over_a_true_manifest_is_named(report, tmp_path):
    assert report.manifest["findings"]["plan"]["scores"]["cut_edges"] == 12
    writer, pages = PdfWriter(report.path), io.BytesIO()
    content = writer.pages[0].get_contents()
    # In the report's font, these glyphs are the digits 1, 2 and 9.
    content.set_data(re.sub(rb"(\[<0014>[-0-9]*)<0015>", rb"\1<001c>", content.get_data()))
    writer.pages[0].replace_contents(content)
    writer.write(pages)
    forged = report.signed_with(tmp_path / "a.pdf", {}, pages=pages.getvalue())
    assert "For Cut edges, the first page prints 19 " in reproduce(forged).difference


def test_each_kind_of_printed_row_is_checked(report):
    pages, manifest = read_text(report.path.read_bytes(), "it"), report.manifest
    true = ReportManifest(**manifest)
    assert check_pages(pages, true.findings, true)[0] > 25
    latin = next(n for n, row in enumerate(true.findings.constituencies) if "Offaly" in row.name)
    for path, value in {
        "baseline.scores.total_variance": lambda value: value + 0.0002,
        f"constituencies.{latin}.population": plus_one,
        f"constituencies.{latin}.voter_variance": lambda value: -value,
        "overlaps.0.county_population_share": lambda value: value + 0.002,
        "position.improvements.1.best": lambda value: value * 10,
        "position.witness.plan.scores.border_length": 99.0,
        "position.witness.constituencies.0.seats": plus_one,
        "position.dominated": False,
        "checks.1.passed": False,
        "plan.plan_id": "f" * 20,
    }.items():
        other = ReportManifest(**changed(manifest, f"findings.{path}", value))
        with pytest.raises(MismatchError):
            check_pages(pages, other.findings, other)
            pytest.fail(path)


def leaves(node, path):
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from leaves(child, f"{path}.{key}")
    else:
        yield path, node


def test_every_kind_of_figure_is_recomputed(report, unpacked):
    figures = {
        "".join(filter(str.isalpha, path.partition("scores")[0])): (path, value)
        for path, value in leaves(report.manifest["findings"], "findings")
        if isinstance(value, int | float)
    }
    assert len(figures) > 60
    for path, value in figures.values():
        false = not value if isinstance(value, bool) else value + 1
        assert not unpacked(changed(report.manifest, path, false)), path


def test_a_false_figure_in_a_sentence_is_no_mere_rewording(report, unpacked):
    path = "findings.checks.0.detail"
    false = changed(report.manifest, path, lambda text: text.replace("36", "1,036"))
    assert "checks[assigned_once].detail" in unpacked(false).difference
    assert unpacked(changed(report.manifest, path, "All 36 have one constituency."))


def test_runs_and_traces_are_compared(report, unpacked):
    manifest = report.manifest
    assert "trace" in unpacked(changed(manifest, "traces.0.columns.energy.3", plus_one)).difference
    assert "no study" in unpacked(changed(manifest, "traces.0.run_id", "other")).difference
    runs = manifest["studies"][0]["runs"]
    ids = [run["plan_ids"][0] for run in runs]
    idle = next(
        n for n, key in enumerate(ids) if key not in manifest["plans_shown"] and ids.count(key) == 1
    )
    invented = changed(manifest, f"studies.0.runs.{idle}.plan_ids", ["0" * 20])
    assert unpacked(invented)
    assert f"runs[{idle}].plan_ids" in unpacked(invented, all_runs=True).difference


def test_hiding_the_plans_that_dominate_fails_with_all_runs(
    report, study, audited_plan, unpacked, tmp_path
):
    true = ReportManifest(**report.manifest)
    hiding = copy.copy(study)
    hiding.plans = study.plans.clear()
    manifest = make_manifest(audited_plan, study.problem, true.question, [hiding], true.signer)
    assert not manifest.findings.position.dominated
    result = unpacked(json.loads(manifest.to_json()), all_runs=True)
    assert "findings.position.dominated is given as False" in result.difference


def test_an_old_method_version_is_no_mismatch_and_no_full_reproduction(
    report, unpacked, monkeypatch
):
    monkeypatch.setitem(_core.METHOD_VERSIONS, "gibbs", 0)
    old = changed(report.manifest, "studies.0.software.cothrom", "0.0.7")
    result = unpacked(old)
    assert (bool(result), result.reproduced, result.runs_replayed) == (True, False, 0)
    assert "cothrom 0.0.7 made them" in " ".join(result.not_checked)
    assert not unpacked(changed(old, "findings.position.witness.plan.scores.cut_edges", 1))


def test_a_later_release_may_add_scores_and_reword(report, monkeypatch):
    novel = replace(SCORES["cut_edges"], name="novel", title="Novel", core=True, compared=True)
    monkeypatch.setitem(SCORES, "novel", novel)
    monkeypatch.setitem(
        SCORES, "cut_edges", replace(SCORES["cut_edges"], title="Cuts", pattern="{}")
    )
    result = reproduce(report.path)
    assert result.reproduced and "words differently" in " ".join(result.not_checked)


def test_the_signature_comes_first(report, tmp_path):
    (tmp_path / "a.pdf").write_bytes(report.path.read_bytes() + b"\n")
    result = reproduce(tmp_path / "a.pdf", extract=tmp_path / "files")
    assert "added" in result.difference and not (tmp_path / "files").exists()
    stranger = write_key(tmp_path, make_key("Other"))
    assert "not trusted" in reproduce(report.path, trust=stranger / "cert.pem").difference
    resigned = replace(report, keys=stranger).signed_with(tmp_path / "b.pdf", {})
    assert "signer.fingerprint" in reproduce(resigned).difference


def test_names_in_a_report_are_never_paths(report, tmp_path):
    changes = {"../escaped": b"x", str(tmp_path / "absolute"): b"x", "witness.csv": None}
    forged = report.signed_with(tmp_path / "a.pdf", changes)
    assert "witness.csv is missing" in reproduce(forged, extract=tmp_path / "files").difference
    assert {path.name for path in tmp_path.iterdir()} == {"a.pdf", "files"}
    assert {path.name for path in (tmp_path / "files").iterdir()} < set(report.files)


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


def test_no_damage_to_a_manifest_escapes_as_another_error(report, unpacked):
    manifest, draw = report.manifest, random.Random(1)
    paths = {
        "".join(filter(str.isalpha, path)): path[1:]
        for path, _ in leaves(manifest, "")
        if not path.startswith((".findings", ".plans_shown"))
    }
    outcomes = set()
    for path in draw.sample(sorted(paths.values()), 40):
        value = draw.choice([None, -1, 0, 10**30, 1e300, "", "../x", "\ud800", [], {}, True])
        try:
            outcomes.add(bool(unpacked(changed(manifest, path, value))))
        except InputError:
            outcomes.add("refused")
    assert {False, "refused"} <= outcomes
    with pytest.raises(InputError):
        unpacked(changed(manifest, "plan.names.0", "\ud800"))


def test_a_study_reproduces_from_its_folder_or_manifest(study, tmp_path):
    result = reproduce(study.folder)
    assert result.reproduced and result.runs_replayed == len(study.outcome.result)
    assert reproduce(study.folder / "manifest.json", all_runs=True).runs_replayed == 12
    manifest = json.loads(study.manifest.to_json())
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match="not for the bundled dataset"):
        reproduce(tmp_path)
    shutil.copytree(study.folder / "dataset", tmp_path / "dataset")
    for path, value in {
        "seed": plus_one,
        "outcome.result": lambda ids: ids[1:] or ["0"],
        "outcome.plans_dropped": plus_one,
    }.items():
        (tmp_path / "manifest.json").write_text(json.dumps(changed(manifest, path, value)))
        assert path in reproduce(tmp_path, all_runs=True).difference


def test_the_files_of_a_study_must_be_its_own(study, tmp_path):
    optimise(study.problem, effort=0.01, out=tmp_path)
    assert reproduce(tmp_path).reproduced
    (tmp_path / "plan.csv").write_bytes(plan_to_csv(grown_plan(study.problem, (3, 3, 3), 0)))
    assert "plan.csv" in reproduce(tmp_path).difference
    (tmp_path / "front.parquet").write_bytes(b"")
    assert "front.parquet" in reproduce(tmp_path).difference


def test_other_files_are_bad_input(report, tmp_path):
    (tmp_path / "a.json").write_text("[1]")
    bare = report.signed_with(tmp_path / "a.pdf", {"manifest.json": None})
    for path in (tmp_path / "missing.pdf", tmp_path / "a.json", tmp_path, bare):
        finished = run_cli("reproduce", path)
        assert finished.status == 2 and str(path) in finished.err
