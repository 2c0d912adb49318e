"""Whether a signed PDF is intact, and whether its signer is trusted. Nothing is fetched."""

import io
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from asn1crypto import cms

from cothrom.files import PathLike, read_bytes
from cothrom.signing import hanko
from cothrom.signing.archive import is_only_archived
from cothrom.signing.keys import describe_certificate
from cothrom.signing.roots import Roots, Seal, Trust, certificates_in
from cothrom.signing.signer import Signer

MAX_PDF_BYTES = 100_000_000
_NO_ROOTS = Roots()
_COVERAGE = hanko.validation.SignatureCoverageLevel


@dataclass(frozen=True, kw_only=True)
class Verification:
    """It is true only if the file is both intact and trusted."""

    intact: bool
    """The file is as it was certified, by the holder of the certificate inside it. An archive may
    have added validation data and timestamps."""
    trusted: bool = False
    """It is intact, and that certificate is one that you trust, or an authority of those issued."""
    reason: str
    signer: Signer | None = None
    signed_at: datetime | None = None
    """By the signer's own clock."""
    certificate_valid_when_signed: bool = False
    """By the same clock."""
    timestamp: datetime | None = None
    timestamp_trusted: bool = False
    archived: bool = False
    """Validation data or document timestamps follow the signature."""
    archive_timestamp: datetime | None = None
    """The first document timestamp that is trusted, or else the first."""
    archive_timestamp_trusted: bool = False

    def __bool__(self) -> bool:
        return self.intact and self.trusted


class _NotIntactError(Exception):
    pass


def verify(pdf: PathLike, *, trust: Trust = (), trust_timestamp: Trust = ()) -> Verification:
    """Checks a report's signature. Without `trust`, a file can be intact but never trusted.

    `trust_timestamp` has certificates that vouch for times and never for signers.
    """
    return check_signature(read_bytes(pdf, MAX_PDF_BYTES), Roots.read(trust, trust_timestamp))


def check_signature(pdf: bytes, roots: Roots = _NO_ROOTS) -> Verification:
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


def _check(pdf: bytes, roots: Roots) -> Verification:
    _require(pdf.startswith(b"%PDF-"), "The file is not a PDF.")
    reader = hanko.PdfFileReader(io.BytesIO(pdf))
    signatures = reader.embedded_regular_signatures
    _require(signatures, "The file is not signed.")
    _require(len(signatures) == 1, f"The file has {len(signatures)} signatures. A report has one.")
    signature = signatures[0]
    tokens = _timestamp_tokens(signature)
    context = _at_its_word(signature.signed_data, *tokens)
    status = hanko.validation.validate_pdf_signature(signature, context, skip_diff=True)
    _require(status.intact and status.valid, "The file was changed after it was signed.")
    archived = status.coverage != _COVERAGE.ENTIRE_FILE
    _require(
        not archived
        or (status.coverage == _COVERAGE.ENTIRE_REVISION and is_only_archived(pdf, signature)),
        "Something was added to the file after it was signed, other than validation data and "
        "document timestamps.",
    )
    _require(
        signature.docmdp_level == hanko.fields.MDPPerm.NO_CHANGES,
        "The signature does not certify the file against all changes, as a report's does.",
    )
    _require(
        len(tokens) <= 1 and _envelope_is_clean(pdf, signature),
        "The signature was changed after it was made.",
    )

    own = [_timestamp(status.timestamp_validity, token) for token in tokens]
    stamps, now = own + _document_timestamps(signature), datetime.now(UTC)
    times = list(zip((one.time for one in stamps), roots.trusted_times(stamps, now), strict=True))
    timestamp = times[0] if own else (None, False)
    archive = max(times[len(own) :], key=lambda time: time[1], default=(None, False))
    seal = Seal.of(status, signature.signed_data, status.signer_reported_dt)
    first, last = seal.certificate.not_valid_before_utc, seal.certificate.not_valid_after_utc
    # An archive that came to the file after the certificate expired proves nothing either way.
    proofs = (time for time, trusted in (timestamp, archive) if time and trusted)
    proven = next((time for time in proofs if time <= last or time == timestamp[0]), None)
    trusted, reason = _judge(seal, roots, proven, now)
    if archived:
        reason += " Only an archive's validation data or timestamps follow the signature."
    return Verification(
        intact=True,
        trusted=trusted,
        reason=reason,
        signer=describe_certificate(seal.certificate),
        signed_at=seal.time,
        certificate_valid_when_signed=seal.time is not None and first <= seal.time <= last,
        timestamp=timestamp[0],
        timestamp_trusted=timestamp[1],
        archived=archived,
        archive_timestamp=archive[0],
        archive_timestamp_trusted=archive[1],
    )


def _at_its_word(*envelopes: Any) -> hanko.ValidationContext:
    """pyHanko says only whether a signature holds. `Roots` says whether it is trusted."""
    own = [certificate for envelope in envelopes for certificate in certificates_in(envelope)]
    return hanko.ValidationContext(trust_roots=own, allow_fetching=False)


def _timestamp(status: Any, signed_data: Any) -> Seal:
    _require(
        status.intact and status.valid, "The timestamp is damaged, or belongs to another signature."
    )
    return Seal.of(status, signed_data, status.timestamp)


def _timestamp_tokens(signature: Any) -> list[Any]:
    return [
        token["content"]
        for attribute in signature.signer_info["unsigned_attrs"] or ()
        if attribute["type"].native == "signature_time_stamp_token"
        for token in attribute["values"]
    ]


def _document_timestamps(signature: Any) -> list[Seal]:
    stamps = []
    for stamp in signature.reader.embedded_timestamp_signatures:
        context = _at_its_word(stamp.signed_data)
        status = hanko.validation.validate_pdf_timestamp(stamp, context, skip_diff=True)
        _require(
            stamp.signed_revision > signature.signed_revision
            and status.coverage >= _COVERAGE.ENTIRE_REVISION,
            "A document timestamp does not cover the signature.",
        )
        stamps.append(_timestamp(status, stamp.signed_data))
    return stamps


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


def _judge(seal: Seal, roots: Roots, proven: datetime | None, now: datetime) -> tuple[bool, str]:
    """A certificate that has expired is judged as it stood when the file was signed."""
    good, bad = (
        "The file is intact, and its signer is trusted.",
        "The file is intact but not trusted",
    )
    expiry = seal.certificate.not_valid_after_utc
    moment = now if now <= expiry else proven or seal.time
    expired = f"certificate expired on {expiry:%Y-%m-%d}"
    if moment is None or moment > expiry:
        return False, f"{bad}: its {expired}, before it was used."
    if fault := roots.signer_fault(seal, moment):
        return False, f"{bad}: {fault}."
    if now <= expiry:
        return True, good
    if proven:
        proof = f"a trusted timestamp shows that the file was signed by {moment:%Y-%m-%d}"
        return True, f"{good} The {expired}, but {proof}."
    claim = f"It was valid on {moment:%Y-%m-%d}, the signer's own unproven date for the signature"
    if seal.certificate in roots.signers:
        return True, f"{good} The {expired}. {claim}."
    return False, (
        f"The file is intact, and is not trusted only because its {expired}. {claim}. To accept "
        "that, name the signer's own certificate with --trust. If the file has a timestamp, name "
        "its service's with --trust-timestamp."
    )
