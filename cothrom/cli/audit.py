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
from cothrom.cli.output import print_json, print_scores, say
from cothrom.cli.signing import ask_passphrase, print_signer

if TYPE_CHECKING:
    from cothrom.auditing.audit import Audit

commands = typer.Typer()


@dataclass(frozen=True, kw_only=True)
class AuditOptions:
    key: Annotated[Path, option("A folder from keygen, a PEM file or a PKCS#12 file.", "KEY")]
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
    else:
        _print_audit(report)


def _audit_json(report: "Audit") -> dict[str, Any]:
    findings = report.findings
    return {
        "report": str(report.path),
        "plan_id": findings.plan.plan_id,
        "scores": findings.plan.scores,
        "lawful": findings.plan.lawful,
        "verdict": findings.position.verdict,
        "signer": report.signer.model_dump(),
        **findings.model_dump(include={"average", "checks", "position"}),
    }


def _print_audit(report: "Audit") -> None:
    findings, position = report.findings, report.findings.position
    say(f"{findings.plan.title} ({findings.plan.plan_id}), {findings.subject.region}")
    say(f"Variance is from the {findings.average.description}.\n")
    witness = {"witness": position.witness.plan.scores} if position.witness else {}
    print_scores({"plan": findings.plan.scores} | witness)
    for check in findings.checks:
        say(f"{'passed' if check.passed else 'FAILED'}  {check.detail} ({check.source})")
    for note in findings.plan.notes:
        say(f"Note: {note}")
    say(" ".join([position.verdict, *position.explanation]))
    say(f"\nWrote {report.path}")
    print_signer(report.signer)
