"""The parts of pyHanko that cothrom uses, made quiet and safe to call from a notebook."""

import logging
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import fields, signers, timestamps, validation
    from pyhanko_certvalidator import CertificateValidator, ValidationContext
    from pyhanko_certvalidator import errors as path_errors
    from pyhanko_certvalidator.registry import SimpleCertificateStore

__all__ = [
    "CertificateValidator",
    "IncrementalPdfFileWriter",
    "PdfFileReader",
    "SimpleCertificateStore",
    "ValidationContext",
    "fields",
    "from_asn1",
    "in_own_thread",
    "path_errors",
    "signers",
    "timestamps",
    "to_asn1",
    "validation",
]

# Without a handler, Python prints a traceback for every certificate that is not trusted.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())

_Result = TypeVar("_Result")


def in_own_thread(call: Callable[[], _Result]) -> _Result:
    """pyHanko starts an event loop, which a thread that already has one, as in Jupyter, forbids."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(call).result()


def to_asn1(certificate: x509.Certificate) -> asn1_x509.Certificate:
    return asn1_x509.Certificate.load(certificate.public_bytes(Encoding.DER))


def from_asn1(certificate: asn1_x509.Certificate) -> x509.Certificate:
    return x509.load_der_x509_certificate(certificate.dump())
