"""Signing keys: making one, and reading an organisation's."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12

from cothrom.errors import InputError
from cothrom.files import PathLike, read_bytes
from cothrom.signing.purposes import may_sign_reports
from cothrom.signing.signer import Signer
from cothrom.signing.tokens import URI_SCHEME, PinError, TokenKey

KEY_FILE, CERTIFICATE_FILE = "key.pem", "cert.pem"
PASSPHRASE_VARIABLE = "COTHROM_PASSPHRASE"
DEFAULT_NAME = "cothrom report signer"
_MAX_FILE_BYTES = 5_000_000
_LIFETIME = timedelta(days=30 * 365)


class PassphraseError(InputError):
    """The key is encrypted or on a token, and the passphrase or PIN is missing or wrong."""


@dataclass(frozen=True, repr=False)
class SigningKey:
    private_key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey | TokenKey
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...] = ()


def describe_certificate(certificate: x509.Certificate) -> Signer:
    try:
        certificate.verify_directly_issued_by(certificate)
        self_signed = True
    except (ValueError, TypeError, InvalidSignature):
        self_signed = False
    return Signer(
        subject=certificate.subject.rfc4514_string(),
        issuer=certificate.issuer.rfc4514_string(),
        fingerprint=certificate.fingerprint(hashes.SHA256()).hex(":").upper(),
        self_signed=self_signed,
    )


def generate_key(
    folder: PathLike, *, name: str = DEFAULT_NAME, passphrase: str | None = None
) -> Signer:
    """Writes an RSA-3072 `key.pem` and a self-signed `cert.pem`. It never replaces either."""
    folder = Path(folder)
    if not 0 < len(name.strip().encode()) <= 64 or not name.isprintable():
        raise InputError(f"The name {name!r} must be printable text of 1 to 64 bytes.")
    for path in (folder / KEY_FILE, folder / CERTIFICATE_FILE):
        if os.path.lexists(path):
            raise InputError(f"{path} already exists. A key is never replaced: use a new folder.")
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    certificate = _self_signed(key, name.strip())
    encryption: serialization.KeySerializationEncryption = serialization.NoEncryption()
    if passphrase:
        encryption = serialization.BestAvailableEncryption(passphrase.encode())
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, encryption)
    _create_private(folder, {KEY_FILE: secret, CERTIFICATE_FILE: certificate.public_bytes(pem)})
    return describe_certificate(certificate)


def _self_signed(key: rsa.RSAPrivateKey, name: str) -> x509.Certificate:
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    now = datetime.now(UTC)
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # a reader's clock may be behind
        .not_valid_after(now + _LIFETIME)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )


def _create_private(folder: Path, files: dict[str, bytes]) -> None:
    """Writes all of the files or none, and nobody else can read them at any moment."""
    created = []
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for name, content in files.items():
            descriptor = os.open(folder / name, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
            created.append(folder / name)
            with os.fdopen(descriptor, "wb") as file:
                file.write(content)
    except OSError as error:
        for path in created:
            path.unlink()
        raise InputError(f"Cannot write a key in {folder}: {error.strerror or error}.") from error


def read_certificates(path: PathLike) -> list[x509.Certificate]:
    """All those in a PEM file, or the one in a DER file."""
    content = read_bytes(path, _MAX_FILE_BYTES)
    try:
        if b"-----BEGIN" in content:
            return x509.load_pem_x509_certificates(content)
        return [x509.load_der_x509_certificate(content)]
    except (ValueError, x509.InvalidVersion):
        raise InputError(
            f"{path} holds no readable certificate. Give a PEM or DER certificate, such as "
            f"the signer's {CERTIFICATE_FILE}."
        ) from None


def load_key(
    path: PathLike, *, certificate: PathLike | None = None, passphrase: str | None = None
) -> SigningKey:
    """Reads a folder from `generate_key`, a PEM file or a PKCS#12 file, or finds a `pkcs11:` key.

    Certificates come from the same place and from `certificate`, else from a `cert.pem` beside it.
    """
    passphrase = passphrase or os.environ.get(PASSPHRASE_VARIABLE)
    given = [] if certificate is None else read_certificates(certificate)
    if os.fspath(path).lower().startswith(URI_SCHEME):
        return _on_token(TokenKey(os.fspath(path), passphrase), given)
    path = Path(path)
    if path.is_dir():
        path /= KEY_FILE
    if not path.exists():
        raise InputError(f"There is no key at {path}. Make one with `cothrom keygen FOLDER`.")
    content = read_bytes(path, _MAX_FILE_BYTES)
    secret = passphrase.encode() if passphrase else None
    read = _read_pem if b"-----BEGIN" in content else _read_pkcs12
    try:
        key, certificates = read(path, content, secret)
    except UnsupportedAlgorithm as error:
        raise InputError(f"Cannot use the key in {path}: {error}. Export it again.") from None
    if not given and not certificates and (path.parent / CERTIFICATE_FILE).exists():
        certificates = read_certificates(path.parent / CERTIFICATE_FILE)
    if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise _wrong_kind(path)
    certificates = given + certificates
    own = _fit_certificate(path, key.public_key(), certificates)
    return SigningKey(key, own, tuple(dict.fromkeys(each for each in certificates if each != own)))


def _on_token(key: TokenKey, given: list[x509.Certificate]) -> SigningKey:
    try:
        public_key, stored = key.public_parts()
    except PinError as error:
        raise PassphraseError(
            f"{error} Type the PIN at the prompt, or set {PASSPHRASE_VARIABLE}."
        ) from None
    if public_key is None and given:
        public_key = given[0].public_key()
    certificates = given + stored
    chain = [_fit_certificate(key, public_key, certificates)]
    # A token may hold other people's certificates, which must not travel with a report.
    for link in chain:
        chain += {each for each in certificates if each.subject == link.issuer} - set(chain)
    return SigningKey(key, chain[0], tuple(chain[1:]))


def _locked(path: Path, secret: bytes | None) -> PassphraseError:
    fault = "the passphrase is wrong" if secret else "it needs a passphrase"
    return PassphraseError(
        f"Cannot open {path}: {fault}, or the file is damaged. Type the passphrase at the "
        f"prompt, or set {PASSPHRASE_VARIABLE}."
    )


def _read_pem(
    path: Path, content: bytes, secret: bytes | None
) -> tuple[object, list[x509.Certificate]]:
    encrypted = b"ENCRYPTED PRIVATE KEY" in content or b"Proc-Type: 4,ENCRYPTED" in content
    try:
        key = serialization.load_pem_private_key(content, secret if encrypted else None)
    except (ValueError, TypeError):
        if encrypted:
            raise _locked(path, secret) from None
        raise InputError(
            f"{path} holds no readable private key. Give the key, not its certificate."
        ) from None
    return key, read_certificates(path) if b"BEGIN CERTIFICATE" in content else []


def _read_pkcs12(
    path: Path, content: bytes, secret: bytes | None
) -> tuple[object, list[x509.Certificate]]:
    # Every PKCS#12 file opens a sequence, and then gives its version: 3.
    if not content.startswith(b"\x30") or b"\x02\x01\x03" not in content[:9]:
        raise InputError(f"{path} is not a key. Give a key folder, a PEM file or a PKCS#12 file.")
    for attempt in dict.fromkeys((secret, None)):
        try:
            key, own, chain = pkcs12.load_key_and_certificates(content, attempt)
        except ValueError:
            continue
        return key, [own, *chain] if own else chain
    raise _locked(path, secret)


def _wrong_kind(place: object) -> InputError:
    return InputError(f"{place} holds no RSA or ECDSA key, the kinds that PDF readers can check.")


def _fit_certificate(
    place: object, public_key: object, certificates: Sequence[x509.Certificate]
) -> x509.Certificate:
    """The key's own certificate, if `verify` could trust what it signs."""
    own = next((each for each in certificates if each.public_key() == public_key), None)
    if own is None:
        raise InputError(f"No certificate given matches the key in {place}. Name it with --cert.")
    if not isinstance(public_key, rsa.RSAPublicKey | ec.EllipticCurvePublicKey):
        raise _wrong_kind(place)
    if (bits := public_key.key_size) < (2048 if isinstance(public_key, rsa.RSAPublicKey) else 256):
        raise InputError(f"The {bits}-bit key in {place} is too weak. Use RSA-3072.")
    first, last = own.not_valid_before_utc, own.not_valid_after_utc
    if not first <= datetime.now(UTC) <= last:
        raise InputError(
            f"The certificate for {place} is valid only from {first:%Y-%m-%d} to {last:%Y-%m-%d}. "
            "Use a current one."
        )
    if not may_sign_reports([own]):
        raise InputError(
            f"The certificate for {place} is not for signing documents, by its key usage. Use "
            "one that is."
        )
    return own
