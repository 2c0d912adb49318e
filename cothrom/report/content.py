"""What `audit` hands to the typesetter."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from cothrom.analysis.findings import Findings
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.records import Record
from cothrom.signing.signer import Signer

if TYPE_CHECKING:
    from cothrom.study.manifest import StudyManifest


class Trace(Record):
    """The measurements of an annealed run, to plot."""

    study: int
    """An index into the report's studies."""
    run_id: str
    columns: dict[str, tuple[float | None, ...]]
    """The engine's columns, with a value for each temperature."""


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    description: str
    media_type: str


@dataclass(frozen=True, kw_only=True)
class ReportContent:
    findings: Findings
    problem: Problem
    """For drawing: `.region`, `.boundaries`, `.baseline` and `.enacted`."""
    plan: Plan
    witness: Plan | None
    studies: tuple["StudyManifest", ...]
    """For the method section: every seed, coupling, schedule and limit."""
    traces: tuple[Trace, ...]
    """Plot each of them. Empty if no plan shown was annealed."""
    signer: Signer
    timestamped: bool
    issued: date
    software: Mapping[str, str]
    """{name: version}, cothrom first."""
    file_name: str
    """Of the PDF, for the commands that verify and reproduce it."""
    attachments: tuple[Attachment, ...]
