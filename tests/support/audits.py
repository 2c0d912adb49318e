"""One study and one typeset report of a made-up grid, shared by all the tests that need one."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from support.forging import Report
from support.maps import grid_dataset
from support.reports import grown_plan
from support.signing import make_key, write_key

from cothrom.auditing.audit import audit
from cothrom.methods.request import StudyRequest
from cothrom.model.stored_dataset import DATASET_FILES
from cothrom.problem.problem import Problem
from cothrom.reproducing import check_report, replaying
from cothrom.reproducing import reproduce as reproducing
from cothrom.reproducing.reproduce import reproduce
from cothrom.study.optimise import pareto

NAMES = ("<b>Ó Sé</b> & (Offaly) 12", "=1+1 \x1b[31m[red]", "Σπάρτη 北")


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    return write_key(tmp_path_factory.mktemp("keys"), make_key())


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / "study"
    couplings = [(1, 2 + d, d, 0.2) for d in (0.2, 0.5, 1, 2)]
    options = {"method": "gibbs", "sweeps": 15, "couplings": couplings, "repeats": 3}
    problem = Problem(grid_dataset(), seats=(3, 3, 3))
    return pareto(problem, objectives="total_variance,cut_edges", out=folder, **options)


@pytest.fixture(scope="session")
def audited_plan(study):
    return replace(grown_plan(study.problem, (3, 3, 3), 0), names=NAMES, title="<i>Mine</i>\x1b[2J")


@pytest.fixture(scope="session")
def report(tmp_path_factory, keys, study, audited_plan):
    path = tmp_path_factory.mktemp("report") / "report.pdf"
    assert audit(audited_plan, key=keys, out=path, study=study.folder).findings.position.dominated
    return Report(path, keys)


@pytest.fixture(scope="session")
def old_report(keys):
    """Of release 0.1.0. Its own key is gone, so `keys` signs whatever is made from it."""
    return Report(Path(__file__).parents[1] / "released" / "search-0.1.0.pdf", keys)


@pytest.fixture
def unpacked(report, tmp_path):
    """Reproduces a manifest that lies beside the report's other attachments."""
    for name, content in report.files.items():
        (tmp_path / name).write_bytes(content)

    def check(manifest, **options):
        (tmp_path / "manifest.json").write_text(json.dumps(manifest))
        return reproduce(tmp_path / "manifest.json", **options)

    return check


@pytest.fixture(scope="session")
def _remembered():
    return {}


@pytest.fixture
def remembering(monkeypatch, _remembered):
    """Most forgeries leave the runs and the true findings as they were: work those out once."""

    def remember(module, name, key, keep=lambda result: result):
        work = getattr(module, name)

        def once(*arguments, **options):
            if (known := (name, repr(key(*arguments, **options)))) not in _remembered:
                _remembered[known] = keep(work(*arguments, **options))
            return _remembered[known]

        monkeypatch.setattr(module, name, once)

    def request(study):
        return [getattr(study, name) for name in StudyRequest.model_fields]

    def inputs(plan, problem, question, studies, **options):
        requests = [request(study.manifest) for study in studies]
        return plan.to_record(), problem.dataset.hash, problem.spec, question, requests, options

    remember(replaying, "replay", lambda study, data, ids, **_: (request(study), ids), list)
    remember(check_report, "make_manifest", inputs)
    remember(
        reproducing,
        "dataset_from_files",
        lambda files, _: [hash(files[n]) for n in DATASET_FILES if n in files],
    )
    write_tables = replaying.write_tables

    def copy_tables(folder, study, results):
        results, known = list(results), ("tables", repr(request(study)))
        if known not in _remembered:
            outcome = write_tables(folder, study, results)
            _remembered[known] = outcome, {one.name: one.read_bytes() for one in folder.iterdir()}
        for name, content in _remembered[known][1].items():
            (folder / name).write_bytes(content)
        return _remembered[known][0]

    monkeypatch.setattr(replaying, "write_tables", copy_tables)
