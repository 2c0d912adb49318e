"""cothrom draws and audits Ireland's Dáil constituencies.

`_HOMES` is the map of the public API; the modules behind it are not public. Each name loads on
first use, so a script that only scores or searches never pays for the map and PDF libraries.
"""

from importlib import import_module
from typing import Any

from cothrom import _core

__version__ = _core.VERSION

_HOMES = {
    "errors": ("CothromError", "InputError", "NoPlanError"),
    "data.dataset": ("Dataset",),
    "data.load": ("load_dataset",),
    "data.store": ("save_dataset",),
    "data.build": ("build_dataset",),
    "data.check": ("check_dataset",),
    "data.fetch": ("fetch_official_data",),
    "data.counts": ("read_counts",),
    "data.gerrychain": ("read_gerrychain", "write_gerrychain"),
    "plans.plan": ("Plan",),
    "plans.read": ("read_plan",),
    "plans.export": ("export_plan",),
    "plans.frames": ("plan_frame",),
    "plans.geoframes": ("plan_geodataframe", "front_geodataframe"),
    "problem.problem": ("Problem",),
    "problem.spec": ("Community",),
    "scores.registry": ("SCORES",),
    "scores.scorecard": ("score", "Scorecard"),
    "study.drawing": ("optimise", "pareto"),
    "study.study": ("open_study", "Study"),
    "analysis.pareto": ("dominates", "non_dominated"),
    "analysis.compare": ("compare", "Comparison"),
    "analysis.dail_size": ("dail_size",),
    "report.demo": ("demo",),
    "analysis.thresholds": ("threshold_range",),
    "report.audit": ("audit",),
    "trust.keys": ("generate_key",),
    "trust.verify": ("verify",),
    "trust.reproduce": ("reproduce",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"cothrom.{module}"), name)
    raise AttributeError(f"module 'cothrom' has no attribute {name!r}")
