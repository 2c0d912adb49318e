"""The whole job once, on County Cork: a study, and a signed audit of the enacted plan."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from cothrom.auditing.audit import audit
from cothrom.files import PathLike, refuse_existing, write_bytes
from cothrom.methods.request import MethodName
from cothrom.problem.problem import Problem
from cothrom.progress import Progress
from cothrom.signing.keys import CERTIFICATE_FILE, generate_key
from cothrom.study.optimise import pareto
from cothrom.study.study import Study


@dataclass(frozen=True)
class Demo:
    study: Study
    report: Path
    certificate: Path


def demo(
    out: PathLike = "demo",
    *,
    method: MethodName = "search",
    boundaries: PathLike | None = None,
    seed: int = 0,
    threads: int = 0,
    progress: Progress = False,
    overwrite: bool = False,
) -> Demo:
    """The paper's Cork study: 20 seats in five constituencies, variance against cut edges.

    Writes `study`, `report.pdf` and `cert.pem` into `out`. The private key is thrown away.
    """
    report, certificate = Path(out) / "report.pdf", Path(out) / CERTIFICATE_FILE
    for path in (report, certificate):
        refuse_existing(path, overwrite=overwrite)
    study = pareto(
        Problem(counties="Cork", constituencies=5),
        objectives=("total_variance", "cut_edges"),
        # Beyond this, the front is only ever emptier constituencies.
        limits={"total_variance": "50%"},
        method=method,
        seed=seed,
        out=Path(out) / "study",
        threads=threads,
        progress=progress,
        overwrite=overwrite,
    )
    with TemporaryDirectory(prefix="cothrom-key-") as key:
        generate_key(key, name="cothrom demo")
        audit(
            "enacted", key=key, out=report, study=study, boundaries=boundaries, overwrite=overwrite
        )
        write_bytes(certificate, (Path(key) / CERTIFICATE_FILE).read_bytes(), overwrite=overwrite)
    return Demo(study, report, certificate)
