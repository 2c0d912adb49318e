"""Certifies a PDF: a PAdES signature that allows no later change."""

import io
from urllib.parse import urlsplit

from asn1crypto.keys import PrivateKeyInfo
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pypdf import PdfWriter

from cothrom.errors import InputError
from cothrom.signing import hanko
from cothrom.signing.keys import SigningKey
from cothrom.signing.verify import check_signature

_TIMESTAMP_SECONDS = 20


class _SameVersionWriter(hanko.IncrementalPdfFileWriter):
    def ensure_output_version(self, version: tuple[int, int]) -> None:
        """PAdES allows ECDSA in PDF 1.7. pyHanko would declare 2.0, which PDF/A-3 forbids."""


def sign_pdf(pdf: bytes, key: SigningKey, *, timestamp_url: str | None = None) -> bytes:
    signer = hanko.signers.PdfSigner(
        hanko.signers.PdfSignatureMetadata(
            field_name="Certification",
            md_algorithm="sha256",
            certify=True,
            subfilter=hanko.fields.SigSeedSubFilter.PADES,
            docmdp_permissions=hanko.fields.MDPPerm.NO_CHANGES,
        ),
        _signer(key),
        timestamper=None if timestamp_url is None else _timestamper(timestamp_url),
    )
    writer, signed = _SameVersionWriter(io.BytesIO(pdf)), io.BytesIO()
    try:
        hanko.in_own_thread(lambda: signer.sign_pdf(writer, output=signed))
    except (OSError, ValueError, TypeError, KeyError) as error:
        if timestamp_url is None:
            raise
        raise InputError(
            f"The timestamp service at {timestamp_url} gave no usable answer ({error}). "
            "Check the address, or sign without --timestamp."
        ) from error
    if not (verdict := check_signature(signed.getvalue())).intact:
        raise InputError(f"The new signature does not hold: {verdict.reason}")
    return signed.getvalue()


def _signer(key: SigningKey) -> hanko.signers.SimpleSigner:
    secret = key.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    chain = hanko.SimpleCertificateStore.from_certs(map(hanko.to_asn1, key.chain))
    return hanko.signers.SimpleSigner(
        hanko.to_asn1(key.certificate), PrivateKeyInfo.load(secret), chain
    )


def _timestamper(url: str) -> hanko.timestamps.TimeStamper:
    try:
        address = urlsplit(url)
        usable = address.scheme in ("http", "https") and address.hostname
    except ValueError:
        usable = False
    if not usable:
        raise InputError(f"--timestamp needs the http or https address of a service, not {url!r}.")
    return hanko.timestamps.HTTPTimeStamper(url, timeout=_TIMESTAMP_SECONDS)


def blank_pdf() -> bytes:
    """Signing this tries a key and a timestamp service before any long work."""
    writer, content = PdfWriter(), io.BytesIO()
    writer.add_blank_page(595, 842)
    writer.write(content)
    return content.getvalue()
