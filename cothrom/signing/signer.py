"""Who signed a report."""

from cothrom.records import Record


class Signer(Record):
    """The certificate that signs a report."""

    subject: str
    issuer: str
    fingerprint: str
    """SHA-256, as pairs of hexadecimal digits between colons."""
    self_signed: bool
