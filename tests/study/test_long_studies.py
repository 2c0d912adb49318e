"""Interrupted, contested and distributed studies end as the plain one does."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support.cli import run_cli
from support.maps import grid_dataset

from cothrom import InputError, Problem, open_study, optimise, pareto, save_dataset
from cothrom.study.folder import StudyFolder

GRID = grid_dataset(6, 6)
RUNS = 60
OPTIONS = {"method": "gibbs", "sweeps": 20, "max_temperatures": 90, "repeats": RUNS}


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    """The command line draws them after the study is finished. They are no part of it."""
    monkeypatch.setattr("cothrom.study.plots.save_pictures", lambda study: [])


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path.relative_to(folder): path.read_bytes() for path in files}


def finished_runs(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("runs-so-far/*.gz")}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return content(optimise(Problem(GRID), out=tmp_path_factory.mktemp("plain"), **OPTIONS).folder)


@pytest.fixture
def command(tmp_path):
    save_dataset(GRID, tmp_path / "grid")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in OPTIONS.items()]
    return ["optimise", f"--data={tmp_path / 'grid'}", f"--out={tmp_path / 'study'}", *flags]


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_study_locks_out_others_then_resumes(tmp_path, command, expected, stop):
    folder = tmp_path / "study"
    arguments = [sys.executable, "-m", "cothrom", *command, "--threads=1"]

    def default_interrupt():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with subprocess.Popen(
        arguments, stderr=subprocess.PIPE, preexec_fn=default_interrupt
    ) as process:
        while len(finished_runs(folder)) < 3 and process.poll() is None:
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        second = run_cli(*command)
        process.send_signal(stop)
        process.send_signal(signal.SIGCONT)
        assert b"Traceback" not in process.stderr.read()
    assert (second.status, "Another process" in second.err) == (2, True)
    kept = finished_runs(folder)
    assert 3 <= len(kept) < RUNS
    with pytest.raises(InputError, match="unfinished"):
        open_study(folder)

    damaged = min(kept)
    damaged.write_bytes(damaged.read_bytes()[:-9])
    del kept[damaged]
    untouched = []

    def watch(done, total):
        untouched.append(kept.items() <= finished_runs(folder).items())

    optimise(Problem(GRID), out=folder, progress=watch, **OPTIONS)
    assert set(untouched) == {True}
    assert content(folder) == expected


@pytest.mark.parametrize("writes_allowed", [0, 3, 20, *range(RUNS + 6, RUNS + 12)])
def test_a_full_disk_at_any_stage_loses_nothing(
    tmp_path, command, expected, monkeypatch, writes_allowed
):
    writes = iter(range(writes_allowed))

    def fsync(descriptor):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    full = run_cli(*command)
    assert (full.status, "No space left" in full.err) == (2, True)
    assert len(finished_runs(tmp_path / "study")) == min(RUNS, max(0, writes_allowed - 6))
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    assert run_cli(*command).status == 0
    assert content(tmp_path / "study") == expected


@pytest.mark.parametrize(
    ("draw", "aim"),
    [
        (optimise, {"minimise": "max_variance", "limits": {"crossings": 20}}),
        (pareto, {"objectives": "off_county_units,cut_edges"}),
    ],
)
def test_a_search_resumes_from_its_last_round(tmp_path, monkeypatch, draw, aim):
    problem = Problem(grid_dataset(12, 18, counties=4, enacted=(5,) * 18))
    options = aim | {"effort": 0.004, "threads": 3}
    plain = draw(problem, out=tmp_path / "plain", **options | {"threads": 1})
    store = StudyFolder.store_round

    def store_and_stop(*arguments):
        store(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(StudyFolder, "store_round", store_and_stop)
        draw(problem, out=tmp_path / "stopped", **options)
    rounds = []
    monkeypatch.setattr(
        StudyFolder, "store_round", lambda _, spec, it: rounds.append(it["trace"][0][1][-1])
    )
    draw(problem, out=tmp_path / "stopped", **options)
    assert min(rounds) > 1
    assert content(tmp_path / "stopped") == content(plain.folder)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    local = "127.0.0.1:0"
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=local,
            worker_dashboard_address=local,
            scheduler_kwargs={"dashboard": False},
            local_directory=tmp_path_factory.mktemp("dask"),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_that_loses_a_worker_gives_the_same_study(client, tmp_path, expected):
    victims = [min(client.run(os.getpid).values())]

    def kill_one(done, total):
        if done > total / 5 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    optimise(Problem(GRID), out=tmp_path, scheduler=client, progress=kill_one, **OPTIONS)
    assert not victims
    assert content(tmp_path) == expected


def test_the_command_line_takes_a_scheduler_address(client, tmp_path, command, expected):
    assert run_cli(*command, "--scheduler", client.scheduler.address).status == 0
    assert content(tmp_path / "study") == expected


def test_a_worker_with_another_engine_is_refused(client, tmp_path, monkeypatch):
    def set_version(version):
        from cothrom import _core

        _core.VERSION, before = version, _core.VERSION
        return before

    client.wait_for_workers(2)
    before = client.run(set_version, "0.0.0")
    try:
        with pytest.raises(InputError, match=r"worker tcp://127\S+ has 0\.0\.0"):
            optimise(Problem(GRID), out=tmp_path / "early", scheduler=client, **OPTIONS)
        assert not Path(tmp_path / "early").exists()
        # A worker that joins after the first check is caught by its first run.
        monkeypatch.setattr("cothrom.methods.cluster._check_workers", lambda client: None)
        with pytest.raises(InputError, match=r"has 0\.0\.0"):
            optimise(Problem(GRID), out=tmp_path / "late", scheduler=client, **OPTIONS)
        assert not finished_runs(tmp_path / "late")
    finally:
        client.run(set_version, min(before.values()))
