"""Keys, certificates and a timestamp service for tests."""

import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer

from asn1crypto import keys, tsp
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as formats
from cryptography.hazmat.primitives.asymmetric import rsa

from cothrom.signing import hanko
from cothrom.signing.keys import SigningKey


@cache
def private_key(name):
    return rsa.generate_private_key(65537, 2048)


def make_key(name="Signer", *, issuer=None, authority=False, days=(-1, 30), key=None, extra=None):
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
    ).add_extension(x509.BasicConstraints(authority, None), critical=True)
    usage = x509.KeyUsage(not authority, *[False] * 4, authority, authority, False, False)
    for extension in filter(None, (usage, extra)):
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


@contextmanager
def timestamp_service(*, when=None, reply=None):
    """Yields the loopback address and the certificate of an RFC 3161 service."""
    purpose = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
    key = make_key("Clock", days=(-900, 900), extra=purpose)
    secret = key.private_key.private_bytes(
        formats.Encoding.DER, formats.PrivateFormat.PKCS8, formats.NoEncryption()
    )
    clock = hanko.timestamps.DummyTimeStamper(
        hanko.to_asn1(key.certificate), keys.PrivateKeyInfo.load(secret), fixed_dt=when
    )

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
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
            yield f"http://127.0.0.1:{server.server_port}", key.certificate
        finally:
            server.shutdown()
            thread.join()
