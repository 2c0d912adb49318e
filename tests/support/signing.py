"""Keys, certificates and a timestamp service for tests."""

import io
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer

from asn1crypto import keys, tsp
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as formats
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from cothrom.signing import hanko
from cothrom.signing.keys import SigningKey
from cothrom.signing.roots import Roots
from cothrom.signing.verify import check_signature


@cache
def private_key(name):
    return ec.generate_private_key(ec.SECP256R1())


@cache
def rsa_key(name):
    """Much slower to make and to load."""
    return rsa.generate_private_key(65537, 2048)


def make_key(
    name="Signer", *, issuer=None, authority=False, days=(-1, 30), key=None, purposes=(), bare=False
):
    """A key whose certificate is valid between two numbers of days from now."""
    key = key or private_key(name)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    first, last = (datetime.now(UTC) + timedelta(days=count) for count in days)
    builder = x509.CertificateBuilder(
        issuer.certificate.subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        first.replace(tzinfo=None),
        last.replace(tzinfo=None),
    )
    usage = x509.KeyUsage(not authority, *[False] * 4, authority, authority, False, False)
    extensions = [] if bare else [x509.BasicConstraints(authority, None), usage]
    if purposes:
        extensions.append(
            x509.ExtendedKeyUsage(vars(x509.ExtendedKeyUsageOID)[p] for p in purposes)
        )
    for extension in extensions:
        builder = builder.add_extension(extension, critical=True)
    certificate = builder.sign(issuer.private_key if issuer else key, hashes.SHA256())
    return SigningKey(key, certificate, (issuer.certificate, *issuer.chain) if issuer else ())


def key_pem(key, passphrase=None):
    lock = formats.BestAvailableEncryption(passphrase) if passphrase else formats.NoEncryption()
    return key.private_key.private_bytes(formats.Encoding.PEM, formats.PrivateFormat.PKCS8, lock)


def certificate_pem(*certificates):
    return b"".join(each.public_bytes(formats.Encoding.PEM) for each in certificates)


def write_key(folder, key):
    folder.mkdir(exist_ok=True)
    (folder / "key.pem").write_bytes(key_pem(key))
    (folder / "cert.pem").write_bytes(certificate_pem(key.certificate))
    return folder


def checked(pdf, *signers, clocks=()):
    """The verdict of a reader who trusts these keys' certificates."""
    roots = ([key.certificate for key in role] for role in (signers, clocks))
    return check_signature(pdf, Roots(*roots))


def clock_key(name="Clock", **options):
    usual = {"days": (-900, 900), "purposes": ["TIME_STAMPING"], "key": rsa_key(name)}
    return make_key(name, **usual | options)


def stamper(key, when=None):
    secret = key.private_key.private_bytes(
        formats.Encoding.DER, formats.PrivateFormat.PKCS8, formats.NoEncryption()
    )
    chain = hanko.SimpleCertificateStore.from_certs(map(hanko.to_asn1, key.chain))
    return hanko.timestamps.DummyTimeStamper(
        hanko.to_asn1(key.certificate), keys.PrivateKeyInfo.load(secret), chain, fixed_dt=when
    )


def archived(pdf, clock, *, when=None, change=lambda writer: None):
    """With a document timestamp, as an archive adds one."""
    writer = hanko.IncrementalPdfFileWriter(io.BytesIO(pdf))
    change(writer)
    stamping = hanko.signers.PdfTimeStamper(stamper(clock, when))
    return stamping.timestamp_pdf(writer, "sha256").getvalue()


@contextmanager
def timestamp_service(key=None, *, when=None, reply=None):
    """Yields the loopback address of an RFC 3161 service, and its requests' paths and headers.

    It answers for any address, so it can stand as a proxy too.
    """
    clock, requests = stamper(key or clock_key(), when), []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            requests.append((self.path, self.headers))
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            status, body = reply or (200, clock.request_tsa_response(request).dump())
            self.send_response(status)
            self.send_header("Content-Type", "application/timestamp-reply")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()
            thread.join()
