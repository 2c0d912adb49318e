"""A study's manifest: what was asked, with which software, and what came of it."""

import platform
from importlib.metadata import version
from typing import Literal

from cothrom import _core
from cothrom.methods.request import StudyRequest
from cothrom.records import Record


class RunRecord(Record):
    run_id: str
    seed: int
    plan_ids: tuple[str, ...]


class StudyOutcome(Record):
    updates: int
    plans_found: int
    """Distinct contiguous plans."""
    plans_dropped: int
    """Results of runs that had fragments."""
    result: tuple[str, ...]
    """The front, or the one best plan. Empty where no plan met the goal."""
    nearest_miss: str | None
    """Failing a result, the contiguous plan that came closest."""
    tables: dict[str, str]
    """The SHA-256 of each table, by which damage is noticed."""


class StudyManifest(StudyRequest):
    format: Literal["cothrom-study"] = "cothrom-study"
    format_version: Literal[1] = 1
    software: dict[str, str]
    outcome: StudyOutcome | None = None
    """None until every run has finished."""
    runs: tuple[RunRecord, ...] = ()


def software_versions() -> dict[str, str]:
    """For the record. Plans depend on the method's version alone."""
    return {
        "cothrom": _core.VERSION,
        "engine_opt_level": _core.OPT_LEVEL,
        "python": platform.python_version(),
        **{package: version(package) for package in ("numpy", "polars", "scipy")},
    }
