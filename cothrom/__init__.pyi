"""The public API. Data moves one way: dataset, problem, study, analysis, report."""

from .analysis.compare import Comparison, compare
from .analysis.dail_size import SizeSweep, dail_size
from .analysis.find import Found, find
from .analysis.thresholds import ThresholdRange, threshold_range
from .auditing.audit import Audit, audit
from .auditing.demo import demo
from .bounds.bound import bound, staircase
from .bounds.records import Bound, Staircase
from .builder.build import build_dataset
from .builder.check import DataCheck, check_dataset
from .builder.official.fetch import fetch_official_data
from .errors import CothromError, CothromWarning, InputError, NoPlanError
from .explorer.page import explore
from .export.frames import plan_frame
from .export.geoframes import plan_geodataframe
from .export.plan_files import export_plan
from .export.plots import plot_changes, plot_plan
from .geometry.faults import Fault
from .model.dataset import Dataset
from .model.dominance import dominates, non_dominated
from .model.plan import Plan
from .model.stored_dataset import save_dataset
from .problem.problem import Problem
from .problem.spec import Community
from .readers.counts import read_counts
from .readers.dataset import load_dataset
from .readers.gerrychain import read_gerrychain, write_gerrychain
from .readers.plan import read_plan
from .reproducing.answer import Reproduction
from .reproducing.report_problem import report_problem
from .reproducing.reproduce import reproduce
from .scores.registry import SCORES
from .scores.scorecard import Scorecard, score
from .signing.keys import generate_key
from .signing.verify import Verification, verify
from .study.front_frame import front_geodataframe
from .study.optimise import optimise, pareto
from .study.plots import plot_front, plot_trace
from .study.study import Study, open_study

__version__: str
__all__ = [  # noqa: RUF022
    # Datasets
    "Dataset", "load_dataset", "save_dataset", "build_dataset", "check_dataset", "read_counts",
    "DataCheck", "Fault", "fetch_official_data", "read_gerrychain", "write_gerrychain",
    # Plans
    "Plan", "read_plan", "export_plan", "plan_frame", "plan_geodataframe",
    # Problems and scores
    "Problem", "Community", "SCORES", "score", "Scorecard",
    # Studies
    "optimise", "pareto", "Study", "open_study", "front_geodataframe",
    # Proofs
    "bound", "Bound", "staircase", "Staircase",
    # Analysis
    "find", "Found",
    "compare", "Comparison", "dominates", "non_dominated", "dail_size", "SizeSweep",
    "threshold_range", "ThresholdRange",
    # Pictures
    "plot_plan", "plot_changes", "plot_front", "plot_trace", "explore",
    # Reports
    "generate_key", "audit", "Audit", "verify", "Verification", "reproduce", "Reproduction", "demo",
    "report_problem",
    # Errors
    "CothromError", "InputError", "NoPlanError", "CothromWarning",
]  # fmt: skip
