"""The public API. Data moves one way: dataset, problem, study, analysis, report."""

from .analysis.compare import Comparison, compare
from .analysis.dail_size import SizeSweep, dail_size
from .analysis.pareto import dominates, non_dominated
from .analysis.thresholds import ThresholdRange, threshold_range
from .data.build import build_dataset
from .data.check import DataCheck, check_dataset
from .data.counts import read_counts
from .data.dataset import Dataset
from .data.faults import Fault
from .data.fetch import fetch_official_data
from .data.gerrychain import read_gerrychain, write_gerrychain
from .data.load import load_dataset
from .data.store import save_dataset
from .errors import CothromError, InputError, NoPlanError
from .plans.export import export_plan
from .plans.frames import plan_frame
from .plans.geoframes import front_geodataframe, plan_geodataframe
from .plans.plan import Plan
from .plans.read import read_plan
from .problem.problem import Problem
from .problem.spec import Community
from .report.audit import Audit, audit
from .report.demo import demo
from .scores.registry import SCORES
from .scores.scorecard import Scorecard, score
from .study.drawing import optimise, pareto
from .study.study import Study, open_study
from .trust.keys import generate_key
from .trust.report_problem import report_problem
from .trust.reproduce import Reproduction, reproduce
from .trust.verify import Verification, verify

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
    # Analysis
    "compare", "Comparison", "dominates", "non_dominated", "dail_size", "SizeSweep",
    "threshold_range", "ThresholdRange",
    # Reports
    "generate_key", "audit", "Audit", "verify", "Verification", "reproduce", "Reproduction", "demo",
    "report_problem",
    # Errors
    "CothromError", "InputError", "NoPlanError",
]  # fmt: skip
