"""`cothrom keygen`, `audit`, `verify` and `reproduce`."""

import os
import sys
from dataclasses import asdict, dataclass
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
from cothrom.errors import InputError

if TYPE_CHECKING:
    from cothrom.report.audit import Audit
    from cothrom.report.content import Signer

commands = typer.Typer()

Trust = Annotated[
    list[Path] | None, option("The signer's certificate, or an authority's. Repeatable.", "CERT")
]


@commands.command("keygen")
def keygen_command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="For key.pem and cert.pem.")],
    name: Annotated[str | None, option("The signer's name in the certificate.", "NAME")] = None,
    encrypt: Annotated[
        bool,
        option("Lock the key with a passphrase: typed, or COTHROM_PASSPHRASE.", None, "--encrypt"),
    ] = False,
    json: Json = False,
) -> None:
    """Make a signing key and a self-signed certificate."""
    from cothrom.trust import keys

    passphrase = None
    if encrypt:
        passphrase = os.environ.get(keys.PASSPHRASE_VARIABLE) or _ask_passphrase(confirm=True)
        if not passphrase:
            raise InputError(
                f"--encrypt needs a terminal to ask at, or {keys.PASSPHRASE_VARIABLE}."
            )
    signer = keys.generate_key(
        folder, name=keys.DEFAULT_NAME if name is None else name, passphrase=passphrase
    )
    key, certificate = folder / keys.KEY_FILE, folder / keys.CERTIFICATE_FILE
    if json:
        print_json({"key": str(key), "certificate": str(certificate), **signer.model_dump()})
        return
    say(f"Keep {key} secret. Give {certificate} to those who will verify your reports.")
    _print_signer(signer)


def _ask_passphrase(*, confirm: bool = False) -> str | None:
    if not sys.stdin.isatty():
        return None
    return str(typer.prompt("Passphrase", hide_input=True, confirmation_prompt=confirm, err=True))


def _print_signer(signer: "Signer") -> None:
    issuer = "self-signed" if signer.self_signed else f"issued by {signer.issuer}"
    say(f"Signer: {signer.subject} ({issuer})")
    say(f"SHA-256 fingerprint: {signer.fingerprint}")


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
    from cothrom.report.audit import audit
    from cothrom.study.study import open_study
    from cothrom.trust.keys import PassphraseError

    opened = None if study is None else open_study(study)
    problem = opened.problem if opened and not options.given else options.problem()
    audited = reading.read(plan, problem)
    arguments: dict[str, Any] = {"study": opened, "boundaries": reading.boundaries}
    arguments |= vars(settings) | {"progress": True}
    try:
        report = audit(audited, problem, **arguments)
    except PassphraseError:
        if (passphrase := _ask_passphrase()) is None:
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
    _print_signer(report.signer)


@commands.command("verify")
def verify_command(
    pdf: Annotated[Path, typer.Argument(help="A signed report.")],
    trust: Trust = None,
    json: Json = False,
) -> None:
    """Check that a report is intact, and signed by someone you trust."""
    from pydantic import TypeAdapter

    from cothrom.trust.verify import Verification, verify

    verdict = verify(pdf, trust=trust or ())
    if json:
        fields = TypeAdapter(Verification).dump_python(verdict, mode="json")
        print_json({"verified": bool(verdict), **fields})
    else:
        say(f"{'Verified' if verdict else 'Not verified'}. {verdict.reason}")
        if verdict.signer is not None:
            _print_signer(verdict.signer)
        if verdict.signed_at is not None:
            say(f"Signed, by the signer's own clock: {verdict.signed_at.isoformat(' ')}")
        if verdict.timestamp is not None:
            service = "a trusted service" if verdict.timestamp_trusted else "a service not trusted"
            say(f"Timestamp, from {service}: {verdict.timestamp.isoformat(' ')}")
    raise typer.Exit(0 if verdict else 1)


@commands.command("reproduce")
def reproduce_command(
    path: Annotated[
        Path, typer.Argument(metavar="PDF_OR_MANIFEST", help="A report, a study or a manifest.")
    ],
    all_runs: Annotated[
        bool, option("Replay every run, not only those behind the plans shown.", None, "--all")
    ] = False,
    trust: Trust = None,
    extract: Annotated[Path | None, option("Also write the attachments here.", "DIR")] = None,
    max_work: Annotated[
        float | None, option("Raise the limit on the work that a file may ask for.", "STEPS")
    ] = None,
    threads: Threads = 0,
    json: Json = False,
) -> None:
    """Work out a report's figures again, and replay its runs."""
    from cothrom.trust.reproduce import reproduce

    result = reproduce(
        path,
        all_runs=all_runs,
        trust=trust or (),
        extract=extract,
        max_work=max_work,
        threads=threads,
        progress=True,
    )
    if json:
        print_json(asdict(result))
    else:
        say(result.summary)
        for heading, lines in (("Checked", result.checked), ("Not checked", result.not_checked)):
            if result and lines:
                say("\n- ".join([f"\n{heading}:", *lines]))
    raise typer.Exit(0 if result else 1)
