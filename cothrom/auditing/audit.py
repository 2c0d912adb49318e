"""Audits a plan: compares it with plans found, typesets the findings and signs them."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cothrom.analysis.findings import Findings
from cothrom.analysis.question import Question
from cothrom.auditing.assemble import make_manifest
from cothrom.auditing.comparison_search import prove_floors, search_for_rivals
from cothrom.errors import InputError
from cothrom.files import PathLike, refuse_existing, write_bytes
from cothrom.geometry.boundaries import BoundarySource
from cothrom.maps.shapes import unit_shapes
from cothrom.problem.problem import PlanSource, Problem
from cothrom.progress import Progress
from cothrom.report.content import make_content
from cothrom.report.manifest import Printing
from cothrom.report.pictures import Illustrator
from cothrom.report.render import render_report
from cothrom.report.typeset import load_weasyprint
from cothrom.scores.scorecard import score
from cothrom.signing.keys import describe_certificate, load_key
from cothrom.signing.sign import blank_pdf, sign_pdf
from cothrom.signing.signer import Signer
from cothrom.study.goals import read_objectives
from cothrom.study.study import Study, open_study

_MAX_EFFORT = 10_000


@dataclass(frozen=True, repr=False)
class Audit:
    """A report that has been written."""

    path: Path
    findings: Findings
    signer: Signer
    shapes: str = "boundaries"
    """What the maps are drawn on: `boundaries`, `schematic` or `layout`."""

    def __repr__(self) -> str:
        return f"<Audit {str(self.path)!r}: {self.findings.position.verdict}>"


def audit(
    plan: PlanSource,
    problem: Problem | None = None,
    *,
    key: PathLike,
    out: PathLike,
    title: str | None = None,
    study: Study | PathLike | None = None,
    objectives: str | Sequence[str] | None = None,
    max_moved: int | str | None = None,
    effort: float | None = None,
    seed: int | None = None,
    boundaries: BoundarySource = None,
    certificate: PathLike | None = None,
    passphrase: str | None = None,
    timestamp: str | None = None,
    threads: int = 0,
    progress: Progress = False,
    overwrite: bool = False,
) -> Audit:
    """Writes a signed PDF audit of any plan, lawful or not.

    The plan is compared with those of `study`, whose problem is then the default. Without one,
    `effort` (1) and `seed` (0) steer a search. `objectives` are the scores to compare on: by
    default the study's, or else the core scores. `max_moved` is how many people the witness may
    move: a number, or a share such as "2%", the default. `timestamp` is the address of an
    RFC 3161 service.
    """
    out = Path(out)
    _check_output(out, overwrite=overwrite)
    signing_key = load_key(key, certificate=certificate, passphrase=passphrase)
    sign_pdf(blank_pdf(), signing_key, timestamp_url=timestamp)
    load_weasyprint()
    if study is not None and not isinstance(study, Study):
        study = open_study(study)
    problem = (problem or (study.problem if study else Problem())).with_boundaries(boundaries)
    problem = problem.for_plans(plan)
    if study is not None:
        _check_study(study, problem, steered=effort is not None or seed is not None)
        objectives = objectives or study.manifest.goal.objectives
    elif effort is not None and not 0 < effort <= _MAX_EFFORT:
        raise InputError(f"--effort must be more than 0, and at most {_MAX_EFFORT:,}.")
    plan = problem.plan(plan)
    card = score(replace(plan, title=title or plan.title), problem)
    chosen = read_objectives(problem, objectives) if objectives else ()
    question = Question.about(card, problem, chosen, max_moved=max_moved)
    shapes = unit_shapes(
        problem.region, problem.boundaries
    )  # A fault must not wait for the search.
    illustrator = Illustrator(card, problem, shapes)
    with ThreadPoolExecutor(1) as pool:
        # The engine frees the interpreter, so what depends on the plan alone is drawn meanwhile.
        drawn = pool.submit(lambda: illustrator.of_the_plan)
        proofs = prove_floors(card, problem)
        options: dict[str, Any] = {"effort": effort or 1.0, "seed": seed or 0, "threads": threads}
        studies = (
            [study]
            if study is not None
            else search_for_rivals(card, problem, question, proofs, progress=progress, **options)
        )
        drawn.result()
    signer = describe_certificate(signing_key.certificate)
    printing = Printing(
        file_name=out.name,
        timestamped=bool(timestamp),
        shapes=shapes.kind,
        boundaries_digest=shapes.digest,
    )
    manifest = make_manifest(
        card.plan, problem, question, studies, proofs=proofs, signer=signer, printing=printing
    )
    pages = render_report(make_content(manifest, problem), illustrator)
    signed = sign_pdf(pages, signing_key, timestamp_url=timestamp)
    write_bytes(out, signed, overwrite=overwrite)
    return Audit(out, manifest.findings, signer, shapes.kind)


def _check_output(out: Path, *, overwrite: bool) -> None:
    if os.path.isdir(out):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError(f"{out} is a folder. Give --out the name of a PDF file.")
    refuse_existing(out, overwrite=overwrite)
    if os.path.lexists(out) and out.suffix.lower() != ".pdf":
        raise InputError(f"{out} is not a PDF, so a report will not replace it. Change --out.")
    folder = next(parent for parent in out.absolute().parents if os.path.lexists(parent))
    if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"Cannot write {out}: {folder} is not a writable folder. Change --out.")


def _check_study(study: Study, problem: Problem, *, steered: bool) -> None:
    if steered:
        raise InputError("With --study no search is run. Leave out --effort and --seed.")
    if study.manifest.dataset_hash != problem.dataset.hash:
        raise InputError(
            f"The study {study.folder} was made from other figures than {problem.dataset.name}. "
            "Give the same --data, or no problem options, to use the study's own."
        )
    if study.problem.region.unit_ids != problem.region.unit_ids:
        raise InputError(
            f"The study {study.folder} is of {study.problem.description}, and the audit is of "
            f"{problem.description}. Give the same --county or --constituency."
        )
    if study.problem.law != problem.law:
        raise InputError(
            f"The study {study.folder} is for another election or range of seats than the audit. "
            "Give the same --election and --seat-range."
        )
