"""`cothrom audit`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cothrom.cli.options import (
    PLAN_HELP,
    Json,
    Overwrite,
    PlanOptions,
    ProblemOptions,
    Threads,
    grouped,
    option,
)
from cothrom.cli.output import print_json, print_notes, print_scores, say, warn
from cothrom.cli.signing import ask_passphrase, print_signer

if TYPE_CHECKING:
    from cothrom.auditing.audit import Audit

commands = typer.Typer()

_SCHEMATIC = (
    "The maps are schematic. For real boundaries, run `cothrom data fetch` once (for Ireland's "
    "Electoral Divisions), or give --boundaries FILE. No figure depends on them."
)


@dataclass(frozen=True, kw_only=True)
class AuditOptions:
    key: Annotated[
        str, option("A folder from keygen, a PEM or PKCS#12 file, or a pkcs11: URI.", "KEY")
    ]
    out: Annotated[Path, option("The report to write.", "PDF")]
    certificate: Annotated[
        Path | None, option("The key's certificate and chain, if apart from it.", "FILE", "--cert")
    ] = None
    title: Annotated[str | None, option("The plan's title. Default: its file's name.", "TEXT")] = (
        None
    )
    timestamp: Annotated[str | None, option("An RFC 3161 timestamp service.", "URL")] = None
    objectives: Annotated[
        str | None, option("The scores to compare on. Default: the study's, or the core.", "A,B")
    ] = None
    max_moved: Annotated[
        str | None, option("How many people the witness may move. Default: 2%.", "N|N%")
    ] = None
    effort: Annotated[float | None, option("Scales the comparison search. Default: 1.", "X")] = None
    seed: Annotated[int | None, option("Of the comparison search. Default: 0.", "N")] = None
    threads: Threads = 0
    overwrite: Overwrite = False


@commands.command("audit")
@grouped
def audit_command(
    plan: Annotated[str, typer.Argument(help=PLAN_HELP)],
    settings: AuditOptions,
    options: ProblemOptions,
    reading: PlanOptions,
    study: Annotated[
        Path | None, option("Compare with this study's plans, and run no search.", "STUDY")
    ] = None,
    json: Json = False,
) -> None:
    """Write a signed PDF audit of a plan."""
    from cothrom.auditing.audit import audit
    from cothrom.signing.keys import PassphraseError
    from cothrom.study.study import open_study

    opened = None if study is None else open_study(study)
    if opened and not options.given:
        problem = opened.problem.with_boundaries(reading.boundaries)
    else:
        problem = options.problem(reading.boundaries)
    problem = problem.for_plans(plan)
    audited = reading.read(plan, problem)
    arguments: dict[str, Any] = {"study": opened}
    arguments |= vars(settings) | {"progress": True}
    try:
        report = audit(audited, problem, **arguments)
    except PassphraseError:
        if (passphrase := ask_passphrase()) is None:
            raise
        report = audit(audited, problem, **arguments, passphrase=passphrase)
    if json:
        print_json(_audit_json(report))
        if report.shapes != "boundaries":
            warn(_SCHEMATIC)
    else:
        print_audit(report)


def _audit_json(report: "Audit") -> dict[str, Any]:
    findings = report.findings
    return {
        "report": str(report.path),
        "plan_id": findings.plan.plan_id,
        "scores": findings.plan.scores,
        "lawful": findings.plan.lawful,
        "verdict": findings.position.verdict,
        "signer": report.signer.model_dump(),
        **findings.model_dump(include={"average", "checks", "position", "practicable"}),
        "shapes": report.shapes,
    }


def print_audit(report: "Audit") -> None:
    findings, position = report.findings, report.findings.position
    say(f"{findings.plan.title} ({findings.plan.plan_id}), {findings.subject.region}")
    say(f"Variance is from the {findings.average.description}.\n")
    plans = {"plan": findings.plan} | (
        {"witness": position.witness.plan} if position.witness else {}
    )
    print_scores(
        {f"{name} ({it.constituencies} constituencies)": it.scores for name, it in plans.items()}
    )
    for check in findings.checks:
        say(f"{'passed' if check.passed else 'FAILED'}  {check.detail} ({check.source})")
    origin = [] if findings.subject.is_bundled else [findings.subject.description or ""]
    print_notes([*origin, *findings.plan.notes, *(it.description for it in findings.cut_off or ())])
    for number, answer in enumerate(
        findings.practicable.answers if findings.practicable else (), 1
    ):
        say(f"\n{number}. {answer.description}\n{' '.join(answer.explanation)}")
        for best in {it.best.plan_id: it.best for it in answer.measures if it.best}.values():
            say(
                f"  {best.file_name}: {best.constituencies:,} constituencies, "
                f"{best.scores['moved_population']:,} people moved"
            )
    say(f"\n{position.verdict}")
    if report.shapes != "boundaries":
        say(_SCHEMATIC)
    say(f"\nWrote {report.path}")
    print_signer(report.signer)
