"""The certificates that a reader trusts, and for whom and what each of them vouches."""

import asyncio
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from cryptography import x509

from cothrom.files import PathLike
from cothrom.signing import hanko
from cothrom.signing.keys import read_certificates
from cothrom.signing.purposes import is_authority, may_sign_reports, may_stamp_times

Trust = PathLike | Sequence[PathLike]
"""Files of certificates: a signer's or a service's own, or those of authorities."""

_Chain = Sequence[x509.Certificate]


def certificates_in(signed_data: Any) -> list[Any]:
    return [each.chosen for each in signed_data["certificates"] if each.name == "certificate"]


@dataclass(frozen=True)
class Seal:
    """A signature or a timestamp that holds, whoever made it."""

    certificate: x509.Certificate
    others: Sequence[Any]
    """The further certificates that came with it, as pyHanko reads them."""
    is_weak: bool
    time: datetime | None

    @classmethod
    def of(cls, status: Any, signed_data: Any, time: datetime | None) -> Self:
        is_weak = "CRYPTO_CONSTRAINTS" in str(status.trust_problem_indic)
        return cls(
            hanko.from_asn1(status.signing_cert), certificates_in(signed_data), is_weak, time
        )


@dataclass(frozen=True)
class Roots:
    signers: Sequence[x509.Certificate] = ()
    clocks: Sequence[x509.Certificate] = ()

    @classmethod
    def read(cls, trust: Trust = (), trust_timestamp: Trust = ()) -> Self:
        def certificates(files: Trust) -> list[x509.Certificate]:
            paths = [files] if isinstance(files, str | os.PathLike) else files
            return [certificate for path in paths for certificate in read_certificates(path)]

        return cls(certificates(trust), certificates(trust_timestamp))

    def signer_fault(self, signature: Seal, moment: datetime) -> str | None:
        """Why the signer was not one to trust at that moment."""
        if not self.signers:
            return "no certificate was given. Get the signer's from them, and name it with --trust"
        return _fault(signature, self.signers, moment, may_sign_reports)

    def trusted_times(self, stamps: Sequence[Seal], now: datetime) -> list[bool]:
        """For timestamps that each cover those before, whether each is to be believed.

        An expired key may have leaked. So a service must be in good standing now, or when a later
        timestamp that is believed was made, unless its own certificate was given.
        """
        verdicts, existed_by = [], now
        for stamp in reversed(stamps):
            time = stamp.time or now
            if stamp.certificate in (*self.signers, *self.clocks):
                moments, roots = [time], [stamp.certificate]
            else:
                moments, roots = [time, existed_by], list(self.clocks)
            verdicts.append(not any(_fault(stamp, roots, at, may_stamp_times) for at in moments))
            if verdicts[-1]:
                existed_by = min(existed_by, time)
        return verdicts[::-1]


def _fault(
    seal: Seal, roots: _Chain, moment: datetime, is_fit: Callable[[_Chain], bool]
) -> str | None:
    own = seal.certificate
    if seal.is_weak:
        return "it was signed with a key or a hash that is too weak"
    try:
        chain = [own] if own in roots else _chain(seal, roots, moment)
    except (hanko.path_errors.PathBuildingError, hanko.path_errors.InvalidCertificateError):
        return (
            "it was signed with a certificate that is not one of those given, or issued by an "
            "authority among them"
        )
    except hanko.path_errors.ValidationError as error:
        return f"its certificate does not validate against those given ({error})"
    if not own.not_valid_before_utc <= moment <= own.not_valid_after_utc:
        return f"its certificate was not valid on {moment:%Y-%m-%d}"
    if not is_fit(chain):
        return "the key usage of its certificate, or of an issuer's, does not allow this signature"
    return None


def _chain(seal: Seal, roots: _Chain, moment: datetime) -> _Chain:
    """From the seal's own certificate up to a root that is an authority."""
    # An empty list, unlike None, keeps the system's own roots out.
    anchors = [hanko.to_asn1(root) for root in roots if is_authority(root)]
    context = hanko.ValidationContext(trust_roots=anchors, moment=moment, allow_fetching=False)
    own = hanko.to_asn1(seal.certificate)
    path = asyncio.run(hanko.CertificateValidator(own, seal.others, context).async_validate_path())
    return [seal.certificate, *map(hanko.from_asn1, reversed(list(path.iter_certs(True))[:-1]))]
