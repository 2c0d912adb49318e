"""The native module: its stub, its errors, and how it shares the process."""

import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from support.maps import grid_dataset

from cothrom import Problem, _core
from cothrom.methods.native import native_model

JOB = {
    "method": "gibbs",
    "version": 1,
    "seed": 0,
    "seats": [3, 3, 3],
    "start": None,
    "couplings": (1, 2, 1, 1),
    "extra_couplings": [],
    "start_temperature": None,
    "cooling": 0.9,
    "sweeps": 5,
    "measured_sweeps": 2,
    "max_temperatures": 150,
    "contiguity": "bfs",
    "candidates": "auto",
}
ENDLESS = JOB | {"sweeps": 10_000_000}


def ignore(*_):
    pass


@pytest.fixture(scope="module")
def model():
    return native_model(Problem(grid_dataset()), 9)


def test_the_stub_matches_the_module(tmp_path):
    # Outside the package, so that mypy does not read every library behind it.
    module = Path(_core.__file__)
    for file in (module, module.with_name("_core.pyi")):
        shutil.copy(file, tmp_path)
    command = [sys.executable, "-m", "mypy.stubtest", "_core"]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


@pytest.mark.parametrize("threads", [0, 1, 3])
def test_every_job_is_delivered_on_the_calling_thread_and_progress_ends_at_the_plan(model, threads):
    jobs, delivered, work = [JOB | {"seed": seed} for seed in range(20)], [], []
    model.run(
        jobs,
        threads,
        lambda index, _: delivered.append((index, threading.get_ident())),
        work.append,
    )
    assert sorted(delivered) == [(index, threading.get_ident()) for index in range(20)]
    assert sum(work) == sum(map(model.planned_work, jobs))


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("method", "guess"),
        ("seed", -1),
        ("seed", 1 << 64),
        ("seats", [3, -3]),
        ("seats", "333"),
        ("start", {"labels": [70_000] * 36, "seats": [3, 3, 3]}),
        ("couplings", (1, 2, 3)),
        ("couplings", (1, float("nan"), 1, 1)),
        ("couplings", (1, 10**400, 1, 1)),
        ("sweeps", 10**30),
        ("sweeps", 1.5),
        ("contiguity", "euler"),
        ("candidates", None),
    ],
)
def test_a_bad_job_is_a_value_error(model, field, value):
    with pytest.raises(ValueError):
        model.planned_work(JOB | {field: value})
    with pytest.raises(ValueError):
        model.run([JOB, JOB | {field: value}], 2, ignore, ignore)


def test_other_bad_arguments_are_value_errors(model):
    for threads in (-1, 10**6, 10**30):
        with pytest.raises(ValueError, match="threads"):
            model.run([JOB], threads, ignore, ignore)
    with pytest.raises(ValueError, match="missing"):
        _core.Model({})
    for move in ((36, 0), (0, 1), (-1, 0)):
        with pytest.raises(ValueError):
            model.score_after_moves("cut_edges", {"labels": [0] * 36, "seats": [9]}, [move])


def test_an_exception_in_a_callback_stops_every_job(model):
    def refuse(*_):
        raise OSError("the disk is full")

    with pytest.raises(OSError, match="disk"):
        model.run([ENDLESS] + [JOB] * 50, 2, refuse, ignore)
    with pytest.raises(OSError, match="disk"):
        model.run([ENDLESS] * 3, 2, ignore, refuse)


@pytest.mark.parametrize("candidates", ["serial", "parallel"])
def test_ctrl_c_stops_a_run_which_has_released_the_gil(model, candidates):
    """The signal comes from a Python thread, which could not run while the GIL was held."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    started, sent = threading.Event(), []

    def interrupt():
        started.wait()
        sent.append(time.monotonic())
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            jobs = [ENDLESS | {"candidates": candidates}] * 3
            model.run(jobs, 2, ignore, lambda _: started.set())
    finally:
        signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - sent[0] < 5
