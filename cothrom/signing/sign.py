"""Certifies a PDF: a PAdES signature that allows no later change."""

import io
from contextlib import AbstractContextManager, nullcontext

from asn1crypto.keys import PrivateKeyInfo
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pypdf import PdfWriter

from cothrom.errors import InputError
from cothrom.signing import hanko
from cothrom.signing.keys import SigningKey
from cothrom.signing.timestamps import TimestampService
from cothrom.signing.tokens import TokenKey
from cothrom.signing.verify import check_signature

_FIELD = "Certification"


class _SameVersionWriter(hanko.IncrementalPdfFileWriter):
    def ensure_output_version(self, version: tuple[int, int]) -> None:
        """PAdES allows ECDSA in PDF 1.7. pyHanko would declare 2.0, which PDF/A-3 forbids."""


def sign_pdf(pdf: bytes, key: SigningKey, *, timestamp_url: str | None = None) -> bytes:
    service = None if timestamp_url is None else TimestampService(timestamp_url)
    metadata = hanko.signers.PdfSignatureMetadata(
        field_name=_FIELD,
        md_algorithm="sha256",
        certify=True,
        subfilter=hanko.fields.SigSeedSubFilter.PADES,
        docmdp_permissions=hanko.fields.MDPPerm.NO_CHANGES,
    )
    field = hanko.fields.SigFieldSpec(_FIELD, readable_field_name="The signature of this report")
    writer, signed = _SameVersionWriter(io.BytesIO(pdf)), io.BytesIO()
    with _signer(key) as signer:
        signing = hanko.signers.PdfSigner(
            metadata, signer, timestamper=service, new_field_spec=field
        )
        try:
            hanko.in_own_thread(lambda: signing.sign_pdf(writer, output=signed))
        except (ValueError, TypeError, KeyError, AssertionError) as error:
            if service is None or isinstance(error, InputError):
                raise
            raise service.failure(f"its token cannot be used ({error!r})") from None
    if not (verdict := check_signature(signed.getvalue())).intact:
        raise InputError(f"The new signature does not hold: {verdict.reason}")
    return signed.getvalue()


def _signer(key: SigningKey) -> AbstractContextManager[hanko.signers.Signer]:
    certificate, *chain = map(hanko.to_asn1, (key.certificate, *key.chain))
    if isinstance(key.private_key, TokenKey):
        return key.private_key.signer(certificate, chain)
    secret = key.private_key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    store = hanko.SimpleCertificateStore.from_certs(chain)
    return nullcontext(hanko.signers.SimpleSigner(certificate, PrivateKeyInfo.load(secret), store))


def blank_pdf() -> bytes:
    """Signing this tries a key and a timestamp service before any long work."""
    writer, content = PdfWriter(), io.BytesIO()
    writer.add_blank_page(595, 842)
    writer.write(content)
    return content.getvalue()
