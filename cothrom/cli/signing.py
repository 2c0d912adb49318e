"""`cothrom keygen` and `cothrom verify`."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cothrom.cli.options import (
    Json,
    option,
)
from cothrom.cli.output import print_json, say
from cothrom.errors import InputError

if TYPE_CHECKING:
    from cothrom.signing.signer import Signer

commands = typer.Typer()

Trust = Annotated[
    list[Path] | None, option("The signer's certificate, or an authority's. Repeatable.", "CERT")
]
TrustTimestamp = Annotated[
    list[Path] | None,
    option("A timestamp service's certificate, or its authority's: for times only.", "CERT"),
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
    from cothrom.signing import keys

    passphrase = None
    if encrypt:
        passphrase = os.environ.get(keys.PASSPHRASE_VARIABLE) or ask_passphrase(confirm=True)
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
    print_signer(signer)


def ask_passphrase(*, confirm: bool = False) -> str | None:
    if not sys.stdin.isatty():
        return None
    question = "Passphrase" if confirm else "Passphrase or PIN"
    return str(typer.prompt(question, hide_input=True, confirmation_prompt=confirm, err=True))


def print_signer(signer: "Signer") -> None:
    issuer = "self-signed" if signer.self_signed else f"issued by {signer.issuer}"
    say(f"Signer: {signer.subject} ({issuer})")
    say(f"SHA-256 fingerprint: {signer.fingerprint}")


@commands.command("verify")
def verify_command(
    pdf: Annotated[Path, typer.Argument(help="A signed report.")],
    trust: Trust = None,
    trust_timestamp: TrustTimestamp = None,
    json: Json = False,
) -> None:
    """Check that a report is intact, and signed by someone you trust."""
    from pydantic import TypeAdapter

    from cothrom.signing.verify import Verification, verify

    verdict = verify(pdf, trust=trust or (), trust_timestamp=trust_timestamp or ())
    if json:
        fields = TypeAdapter(Verification).dump_python(verdict, mode="json")
        print_json({"verified": bool(verdict), **fields})
    else:
        say(f"{'Verified' if verdict else 'Not verified'}. {verdict.reason}")
        if verdict.signer is not None:
            print_signer(verdict.signer)
        if verdict.signed_at is not None:
            say(f"Signed, by the signer's own clock: {verdict.signed_at.isoformat(' ')}")
        for kind, time, trusted in (
            ("Timestamp", verdict.timestamp, verdict.timestamp_trusted),
            ("Archive's timestamp", verdict.archive_timestamp, verdict.archive_timestamp_trusted),
        ):
            if time is not None:
                service = "a trusted service" if trusted else "a service not trusted"
                say(f"{kind}, from {service}: {time.isoformat(' ')}")
    raise typer.Exit(0 if verdict else 1)
