import base64
import os
import socket
import traceback
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import tsp
from support.cli import run_cli
from support.signing import archived, checked, clock_key, make_key, timestamp_service, write_key

from cothrom.errors import InputError
from cothrom.signing import verify as verifying
from cothrom.signing.sign import blank_pdf, sign_pdf


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.fixture
def closed_port():
    """Ours, so that nothing else can be listening on it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


@pytest.fixture
def next_year(monkeypatch):
    class NextYear(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.now(zone) + timedelta(days=365)

    monkeypatch.setattr(verifying, "datetime", NextYear)


def stamped(key, clock, when=None):
    with timestamp_service(clock, when=when) as (url, _):
        return sign_pdf(blank_pdf(), key, timestamp_url=url)


def refusal(url):
    with pytest.raises(InputError) as caught:
        sign_pdf(blank_pdf(), make_key(), timestamp_url=url)
    assert "hunter" not in "".join(traceback.format_exception(caught.value, limit=0))
    return str(caught.value)


def test_a_timestamp_is_trusted_only_with_the_certificate_of_its_service():
    key, clock = make_key(), clock_key()
    when = datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=5)
    pdf = stamped(key, clock, when)
    alone = checked(pdf, key)
    assert alone and (alone.timestamp, alone.timestamp_trusted) == (when, False)
    assert checked(pdf, key, clock).timestamp_trusted
    assert checked(pdf, key, clocks=[clock]).timestamp_trusted
    stated, earlier = (f"{moment:%Y%m%d%H%M%S}".encode() for moment in (when, when.replace(2000)))
    backdated = pdf.replace(stated.hex().encode(), earlier.hex().encode())
    assert "timestamp is damaged" in checked(backdated, key).reason
    own = clock_key(purposes=())
    assert not checked(stamped(own, own), own, clocks=[own]).timestamp_trusted


def test_each_root_serves_one_role(tmp_path):
    root = make_key("Root", authority=True)
    customer, clock = make_key("Other", issuer=root), clock_key(issuer=root)
    (tmp_path / "a.pdf").write_bytes(stamped(customer, clock))
    stranger = write_key(tmp_path / "stranger", make_key()) / "cert.pem"
    authority = write_key(tmp_path / "root", root) / "cert.pem"
    for signers, clocks, expected in (
        (stranger, authority, (1, False, True)),
        (authority, stranger, (0, True, False)),
    ):
        options = ("--trust", signers, "--trust-timestamp", clocks, "--json")
        done = run_cli("verify", tmp_path / "a.pdf", *options)
        assert (done.status, done.json["trusted"], done.json["timestamp_trusted"]) == expected


def test_a_certificate_that_has_since_expired(next_year):
    root = make_key("Root", authority=True, days=(-1, 900))
    key, clock = make_key("Analyst", issuer=root), clock_key()
    pdf = stamped(key, clock)
    by_root = checked(pdf, root)
    assert by_root.intact and not by_root.trusted
    assert "only because its certificate expired" in by_root.reason
    pinned = checked(pdf, key)
    assert pinned and "expired" in pinned.reason and "unproven" in pinned.reason
    proven = checked(pdf, root, clock)
    assert proven and "trusted timestamp" in proven.reason
    assert "not one of those given" in checked(pdf, clock).reason
    assert checked(archived(sign_pdf(blank_pdf(), key), clock), root, clocks=[clock])


def test_a_service_that_has_since_expired_needs_a_later_timestamp_or_its_own_certificate(next_year):
    root = make_key("Root", authority=True, days=(-1, 900))
    key = make_key("Analyst", issuer=root)
    old, new = clock_key(issuer=root, days=(-1, 100)), clock_key("Office", issuer=root)
    pdf = stamped(key, old)
    assert not checked(pdf, root, clocks=[root])
    assert checked(pdf, root, clocks=[old])
    for days, in_time in ((90, True), (110, False)):
        renewed = archived(pdf, new, when=datetime.now(UTC) + timedelta(days=days))
        verdict = checked(renewed, root, clocks=[root])
        assert verdict.archive_timestamp_trusted
        assert (verdict.trusted, verdict.timestamp_trusted) == (in_time, in_time)


def test_a_proxy_and_a_password_are_used(monkeypatch, closed_port):
    with timestamp_service() as (proxy, requests):
        monkeypatch.setenv("http_proxy", proxy)
        url = f"http://me:hunter%2F2@{closed_port}/time"
        assert checked(sign_pdf(blank_pdf(), make_key(), timestamp_url=url)).timestamp
        path, headers = requests[-1]
        assert path == f"http://{closed_port}/time"
        assert headers["Authorization"] == f"Basic {base64.b64encode(b'me:hunter/2').decode()}"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        assert "refused" in refusal(url) and "proxy" not in refusal(url)


def test_a_failing_proxy_is_named(monkeypatch, closed_port):
    with timestamp_service() as (url, _):
        monkeypatch.setenv("http_proxy", f"http://me:hunter2@{closed_port}")
        assert f"through the proxy http://{closed_port}," in refusal(url)


REJECTION = tsp.PKIStatusInfo({"status": "rejection", "status_string": ["Out of credit"]}).dump()


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((401, b""), "HTTP 401 Unauthorized"),
        ((200, b"<html>"), "not a timestamp"),
        ((200, b"0\x050\x03\x02\x01\x00"), "not a timestamp"),
        ((200, bytes([0x30, len(REJECTION)]) + REJECTION), "refused (Out of credit)"),
    ],
)
def test_a_failing_service_is_named_with_the_cause_and_without_secrets(reply, cause):
    with timestamp_service(reply=reply) as (url, _):
        message = refusal(url.replace("//", "//me:hunter2@") + "/?key=hunter2")
    assert url in message and cause in message


def test_a_timestamp_needs_a_web_address(closed_port):
    for url in ("tomorrow", f"me:hunter2@{closed_port}", f"http://me:hunter/2@{closed_port}"):
        assert "http or https" in refusal(url)
