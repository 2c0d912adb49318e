"""What a certificate may be used for, by its own extensions (RFC 5280, section 4.2.1)."""

from collections.abc import Sequence
from typing import TypeVar

from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID as Purpose

_Extension = TypeVar("_Extension", bound=x509.ExtensionType)

_DOCUMENTS = {
    Purpose.ANY_EXTENDED_KEY_USAGE,
    Purpose.EMAIL_PROTECTION,  # what most personal cards carry
    x509.ObjectIdentifier("1.3.6.1.5.5.7.3.36"),  # document signing, RFC 9336
    x509.ObjectIdentifier("1.3.6.1.4.1.311.10.3.12"),  # Microsoft's document signing
    x509.ObjectIdentifier("1.2.840.113583.1.1.5"),  # Adobe's authentic documents
}
_TIMES = {Purpose.ANY_EXTENDED_KEY_USAGE, Purpose.TIME_STAMPING}


def _extension(certificate: x509.Certificate, kind: type[_Extension]) -> _Extension | None:
    values = (each.value for each in certificate.extensions)
    return next((value for value in values if isinstance(value, kind)), None)


def is_authority(certificate: x509.Certificate) -> bool:
    constraints = _extension(certificate, x509.BasicConstraints)
    usage = _extension(certificate, x509.KeyUsage)
    return bool(constraints and constraints.ca) and (usage is None or usage.key_cert_sign)


def may_sign_reports(chain: Sequence[x509.Certificate]) -> bool:
    """`chain` starts with the signer's own certificate."""
    return _may_sign(chain, _DOCUMENTS)


def may_stamp_times(chain: Sequence[x509.Certificate]) -> bool:
    """RFC 3161 has a service state this purpose, so no signer is their own clock by default."""
    stated = _extension(chain[0], x509.ExtendedKeyUsage) or ()
    return Purpose.TIME_STAMPING in stated and _may_sign(chain, _TIMES)


def _may_sign(chain: Sequence[x509.Certificate], wanted: set[x509.ObjectIdentifier]) -> bool:
    """An absent extension restricts nothing. An authority's purposes bind all below it."""
    usage = _extension(chain[0], x509.KeyUsage)
    purposes = (_extension(certificate, x509.ExtendedKeyUsage) for certificate in chain)
    return (usage is None or usage.digital_signature or usage.content_commitment) and all(
        stated is None or wanted.intersection(stated) for stated in purposes
    )
