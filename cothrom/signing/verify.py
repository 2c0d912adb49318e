"""Whether a signed PDF is intact, and whether its signer is trusted. Nothing is fetched."""

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from asn1crypto import cms
from cryptography import x509

from cothrom.files import PathLike, read_bytes
from cothrom.signing import hanko
from cothrom.signing.keys import describe_certificate, read_certificates
from cothrom.signing.signer import Signer

MAX_PDF_BYTES = 100_000_000

Trust = PathLike | Sequence[PathLike]
"""Files of certificates: the signer's own, or those of authorities."""


@dataclass(frozen=True, kw_only=True)
class Verification:
    """It is true only if the file is both intact and trusted."""

    intact: bool
    """The whole file is as it was certified, by the holder of the certificate inside it."""
    trusted: bool = False
    """It is intact, and that certificate is one that you trust, or was issued by one."""
    reason: str
    signer: Signer | None = None
    signed_at: datetime | None = None
    """By the signer's own clock."""
    timestamp: datetime | None = None
    timestamp_trusted: bool = False

    def __bool__(self) -> bool:
        return self.intact and self.trusted


class _NotIntactError(Exception):
    pass


def verify(pdf: PathLike, *, trust: Trust = ()) -> Verification:
    """Checks a report's signature. Without `trust`, a file can be intact but never trusted."""
    return check_signature(read_bytes(pdf, MAX_PDF_BYTES), read_trust(trust))


def read_trust(trust: Trust) -> list[x509.Certificate]:
    paths = [trust] if isinstance(trust, str | os.PathLike) else trust
    return [certificate for path in paths for certificate in read_certificates(path)]


def check_signature(pdf: bytes, roots: Sequence[x509.Certificate] = ()) -> Verification:
    try:
        return hanko.in_own_thread(lambda: _check(pdf, roots))
    except _NotIntactError as error:
        return Verification(intact=False, reason=str(error))
    except Exception:  # A damaged file can fail anywhere in the parsers, in any way.
        reason = "The file is damaged or cut short: its signature cannot be read."
        return Verification(intact=False, reason=reason)


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise _NotIntactError(fault)


def _check(pdf: bytes, roots: Sequence[x509.Certificate]) -> Verification:
    _require(pdf.startswith(b"%PDF-"), "The file is not a PDF.")
    signatures = hanko.PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    _require(signatures, "The file is not signed.")
    _require(len(signatures) == 1, f"The file has {len(signatures)} signatures. A report has one.")
    signature = signatures[0]
    status = _validate(signature, roots, datetime.now(UTC))
    _require(status.intact and status.valid, "The file was changed after it was signed.")
    _require(
        status.coverage == hanko.validation.SignatureCoverageLevel.ENTIRE_FILE
        and status.modification_level == hanko.diff_analysis.ModificationLevel.NONE
        and status.docmdp_ok,
        "Something was added to the file after it was signed.",
    )
    _require(
        signature.docmdp_level == hanko.fields.MDPPerm.NO_CHANGES,
        "The signature does not certify the file against all changes, as a report's does.",
    )
    _require(_envelope_is_clean(pdf, signature), "The signature was changed after it was made.")
    stamp = status.timestamp_validity
    _require(
        stamp is None or (stamp.intact and stamp.valid),
        "The timestamp is damaged, or belongs to another signature.",
    )
    certificate = x509.load_der_x509_certificate(signature.signer_cert.dump())
    verdict = Verification(
        intact=True,
        reason="",
        signer=describe_certificate(certificate),
        signed_at=status.signer_reported_dt,
        timestamp=stamp and stamp.timestamp,
        timestamp_trusted=bool(stamp and stamp.trusted),
    )
    if certificate.not_valid_after_utc < datetime.now(UTC):
        trusted, reason = _trust_after_expiry(signature, certificate, roots, verdict)
    else:
        trusted, reason = status.trusted, _INTACT_AND_TRUSTED
        if not trusted:
            reason = _why_not_trusted(status, roots)
    return replace(verdict, trusted=trusted, reason=reason)


_INTACT_AND_TRUSTED = "The file is intact, and its signer is trusted."


def _validate(signature: Any, roots: Sequence[x509.Certificate], moment: datetime) -> Any:
    def context(moment: datetime) -> hanko.ValidationContext:
        # An empty list, unlike None, keeps the system's own roots out.
        anchors = [hanko.to_asn1(root) for root in roots]
        return hanko.ValidationContext(trust_roots=anchors, moment=moment, allow_fetching=False)

    usage = hanko.KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"})
    return hanko.validation.validate_pdf_signature(
        signature, context(moment), context(datetime.now(UTC)), key_usage_settings=usage
    )


def _envelope_is_clean(pdf: bytes, signature: Any) -> bool:
    """No signature covers the space that holds it, so check that nothing else is kept there."""
    _, start, end, _ = signature.byte_range
    content = signature.pkcs7_content
    envelope = cms.ContentInfo.load(content)
    used = envelope.dump().hex().encode().ljust(end - start - 2, b"0")
    data, info = envelope["content"], signature.signer_info
    algorithms = (*data["digest_algorithms"], info["digest_algorithm"])
    return (
        pdf[start:end] in (b"<%s>" % used, b"<%s>" % used.upper())
        and envelope.native["content_type"] == "signed_data"
        and data["version"].native == info["version"].native == "v1"
        and len({algorithm.dump() for algorithm in algorithms}) == 1
    )


def _why_not_trusted(status: Any, roots: Sequence[x509.Certificate]) -> str:
    if not roots:
        cause = "no certificate was given. Get the signer's from them, and name it with --trust"
    elif status.trust_problem_indic.name == "NO_CERTIFICATE_CHAIN_FOUND":
        cause = "it was signed with a certificate that is not one of those given, or issued by one"
    else:
        fault = status.trust_problem_indic.name
        cause = f"its certificate does not validate against those given ({fault})"
    return f"The file is intact but not trusted: {cause}."


def _trust_after_expiry(
    signature: Any,
    certificate: x509.Certificate,
    roots: Sequence[x509.Certificate],
    verdict: Verification,
) -> tuple[bool, str]:
    """Judges the certificate as it stood when the file was signed."""
    moment = verdict.timestamp if verdict.timestamp_trusted else verdict.signed_at
    expired = f"certificate expired on {certificate.not_valid_after_utc:%Y-%m-%d}"
    if moment is None or moment > certificate.not_valid_after_utc:
        return False, f"The file is intact but not trusted: its {expired}, before it was used."
    status = _validate(signature, roots, moment)
    if not status.trusted:
        return False, _why_not_trusted(status, roots)
    if verdict.timestamp_trusted:
        proof = f"a trusted timestamp shows that the file was signed by {moment:%Y-%m-%d}"
        return True, f"{_INTACT_AND_TRUSTED} The {expired}, but {proof}."
    claim = f"It was valid on {moment:%Y-%m-%d}, the signer's own unproven date for the signature"
    if certificate in roots:
        return True, f"{_INTACT_AND_TRUSTED} The {expired}. {claim}."
    return False, (
        f"The file is intact, and is not trusted only because its {expired}. {claim}. To accept "
        "that, name the signer's own certificate with --trust, or the timestamp service's if the "
        "file has a timestamp."
    )
