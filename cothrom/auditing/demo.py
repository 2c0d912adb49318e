"""The whole job once: a signed audit of the enacted plan, for County Cork or the whole country."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from cothrom.auditing.audit import Audit, audit
from cothrom.errors import InputError
from cothrom.explorer.page import explore
from cothrom.files import PathLike, refuse_existing, write_bytes
from cothrom.methods.request import MethodName
from cothrom.problem.problem import Problem
from cothrom.progress import Progress
from cothrom.report.typeset import load_weasyprint
from cothrom.signing.keys import CERTIFICATE_FILE, generate_key
from cothrom.study.optimise import pareto
from cothrom.study.study import Study


@dataclass(frozen=True)
class Demo:
    study: Study | None
    """None for the whole country, where the audit runs its own searches."""
    report: Path
    certificate: Path
    audit: Audit
    page: Path
    """A map to explore in a browser."""


def demo(
    out: PathLike = "demo",
    *,
    national: bool = False,
    method: MethodName = "search",
    boundaries: PathLike | None = None,
    seed: int = 0,
    threads: int = 0,
    progress: Progress = False,
    overwrite: bool = False,
) -> Demo:
    """The paper's Cork study: 20 seats in five constituencies, variance against cut edges.

    Writes `study`, `report.pdf`, `cert.pem` and `map.html` into `out`. The private key is thrown
    away. With `national`, it audits the whole country instead, and leaves no study.
    """
    report, certificate = Path(out) / "report.pdf", Path(out) / CERTIFICATE_FILE
    page = Path(out) / "map.html"
    for path in (report, certificate, page):
        refuse_existing(path, overwrite=overwrite)
    if national and method != "search":
        raise InputError("The national demo uses the search. Leave out --method.")
    load_weasyprint()
    running: dict[str, Any] = {"threads": threads, "progress": progress, "overwrite": overwrite}
    study = None
    if not national:
        study = pareto(
            Problem(counties="Cork", constituencies=5),
            objectives=("total_variance", "cut_edges"),
            # Beyond this, the front is only ever emptier constituencies.
            limits={"total_variance": "50%"},
            method=method,
            seed=seed,
            out=Path(out) / "study",
            **running,
        )
    with TemporaryDirectory(prefix="cothrom-key-") as key:
        generate_key(key, name="cothrom demo")
        done = audit(
            "enacted",
            key=key,
            out=report,
            study=study,
            seed=seed if national else None,
            boundaries=boundaries,
            **running,
        )
        write_bytes(certificate, (Path(key) / CERTIFICATE_FILE).read_bytes(), overwrite=overwrite)
    explore(study or "enacted", out=page, boundaries=boundaries, overwrite=overwrite)
    return Demo(study, report, certificate, done, page)
