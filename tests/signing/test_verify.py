import asyncio
import io
import random
import re
import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from pypdf import PdfReader, PdfWriter
from support.signing import certificate_pem, make_key, timestamp_service, write_key

from cothrom.errors import InputError
from cothrom.signing import hanko
from cothrom.signing import verify as verifying
from cothrom.signing.sign import _signer, blank_pdf, sign_pdf
from cothrom.signing.verify import check_signature, verify


def written(writer):
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


@pytest.fixture(scope="module")
def key():
    return make_key()


@pytest.fixture(scope="module")
def unsigned():
    writer = PdfWriter(io.BytesIO(blank_pdf()))
    writer.add_metadata({"/Title": "An audit"})
    writer.add_attachment("plan.csv", b"unit_id,constituency,seats\nu1,North,3\n")
    return written(writer)


@pytest.fixture(scope="module")
def signed(unsigned, key):
    return sign_pdf(unsigned, key)


def test_intact_is_told_apart_from_trusted(signed, key, tmp_path):
    (tmp_path / "a.pdf").write_bytes(signed)
    certificate = write_key(tmp_path, key) / "cert.pem"
    assert verify(tmp_path / "a.pdf", trust=certificate)
    unasked = verify(tmp_path / "a.pdf")
    assert (bool(unasked), unasked.intact, unasked.trusted) == (False, True, False)
    assert "intact but not trusted" in unasked.reason


def test_another_key_of_the_same_name_is_not_trusted(unsigned, key):
    impostor = make_key(key=make_key("Other").private_key)
    verdict = check_signature(sign_pdf(unsigned, impostor), [key.certificate])
    assert (verdict.intact, verdict.trusted) == (True, False)
    assert verdict.signer.subject == "CN=Signer"


def updated(signed, change):
    """The file with a revision appended, as an editor would save it."""
    writer = PdfWriter(io.BytesIO(signed), incremental=True)
    change(writer)
    content = written(writer)
    assert content.startswith(signed) and content != signed
    return content


def replace_attachment(writer):
    next(iter(writer.attachment_list)).content = b"unit_id,constituency,seats\nu1,South,5\n"


def replace_page(writer):
    writer.add_blank_page(100, 100)
    writer.remove_page(0)


def signed_twice(signed):
    class Insistent(hanko.signers.PdfSigner):
        def _enforce_certification_constraints(self, reader):
            pass

    second = Insistent(hanko.signers.PdfSignatureMetadata("Second"), _signer(make_key("Other")))
    return second.sign_pdf(hanko.IncrementalPdfFileWriter(io.BytesIO(signed))).getvalue()


TAMPERING = {
    "flipped byte": (lambda pdf: pdf.replace(b"North", b"Nosth"), "changed after"),
    "appended bytes": (lambda pdf: pdf + b"\n% more\n", "added|damaged"),
    "appended newline": (lambda pdf: pdf + b"\n", "added"),
    "replaced page": (lambda pdf: updated(pdf, replace_page), "added"),
    "replaced attachment": (lambda pdf: updated(pdf, replace_attachment), "added"),
    "changed title": (
        lambda pdf: updated(pdf, lambda writer: writer.add_metadata({"/Title": "Other"})),
        "added",
    ),
    "second signature": (signed_twice, "2 signatures"),
    "text in the padding": (lambda pdf: pdf.replace(b"0000>", b"4142>"), "signature was changed"),
    "cut file": (lambda pdf: pdf[:-200], "cut short"),
    "signature cut off": (lambda pdf: pdf[: pdf.index(b"%%EOF") + 6], "not signed"),
    "empty file": (lambda pdf: b"", "not a PDF"),
    "not a PDF": (lambda pdf: b"unit_id,constituency,seats", "not a PDF"),
}


@pytest.mark.parametrize("name", TAMPERING)
def test_tampering_is_refused(name, signed, key):
    tamper, reason = TAMPERING[name]
    verdict = check_signature(tamper(signed), [key.certificate])
    assert (verdict.intact, verdict.trusted) == (False, False)
    assert re.search(reason, verdict.reason)


def test_an_unsigned_file_is_refused(unsigned, key):
    assert check_signature(unsigned, [key.certificate]).reason == "The file is not signed."


def test_a_flipped_bit_anywhere_is_refused(signed, key):
    draw = random.Random(4)
    for position in draw.sample(range(len(signed)), 80):
        damaged = bytearray(signed)
        damaged[position] ^= 1 << draw.randrange(8)
        assert not check_signature(bytes(damaged), [key.certificate]), position


def test_missing_files_are_bad_input(tmp_path, signed):
    with pytest.raises(InputError, match="does not exist"):
        verify(tmp_path / "a.pdf")
    (tmp_path / "a.pdf").write_bytes(signed)
    with pytest.raises(InputError, match="no readable certificate"):
        verify(tmp_path / "a.pdf", trust=tmp_path / "a.pdf")


def test_an_organisation_is_trusted_by_its_root_or_its_own_certificate(unsigned, tmp_path):
    root = make_key("Root", authority=True)
    key = make_key("Analyst", issuer=make_key("Office", issuer=root, authority=True))
    pdf = sign_pdf(unsigned, key)
    assert check_signature(pdf, [key.certificate])
    assert not check_signature(pdf, [make_key("Other", authority=True).certificate])
    (tmp_path / "a.pdf").write_bytes(pdf)
    (tmp_path / "roots").write_bytes(certificate_pem(make_key().certificate, root.certificate))
    assert verify(tmp_path / "a.pdf", trust=[tmp_path / "roots"])


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="needs poppler's pdfsig")
@pytest.mark.parametrize("curve", [None, ec.SECP256R1()])
def test_pdfsig_agrees(unsigned, tmp_path, curve):
    key = make_key(key=curve and ec.generate_private_key(curve))
    good = sign_pdf(unsigned, key)
    assert "/Version" not in PdfReader(io.BytesIO(good)).root_object
    for pdf, valid in ((good, True), (good.replace(b"North", b"Nosth"), False)):
        (tmp_path / "a.pdf").write_bytes(pdf)
        command = ["pdfsig", "-nocert", tmp_path / "a.pdf"]
        said = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        assert "Total document signed" in said
        assert ("Signature is Valid" in said) == valid
        assert bool(check_signature(pdf, [key.certificate])) == valid


def test_a_timestamp_is_trusted_only_with_the_certificate_of_its_service(unsigned, key):
    when = datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=5)
    with timestamp_service(when=when) as (url, clock):
        pdf = sign_pdf(unsigned, key, timestamp_url=url)
    alone = check_signature(pdf, [key.certificate])
    assert alone and (alone.timestamp, alone.timestamp_trusted) == (when, False)
    assert check_signature(pdf, [key.certificate, clock]).timestamp_trusted
    stated, earlier = (f"{moment:%Y%m%d%H%M%S}".encode() for moment in (when, when.replace(2001)))
    backdated = pdf.replace(stated.hex().encode(), earlier.hex().encode())
    assert "timestamp is damaged" in check_signature(backdated, [key.certificate]).reason


@pytest.mark.parametrize("reply", [(500, b""), (200, b"<html>"), (200, b"0\x050\x03\x02\x01\x02")])
def test_a_failing_timestamp_service_is_named(unsigned, key, reply):
    with timestamp_service(reply=reply) as (url, _), pytest.raises(InputError, match=url):
        sign_pdf(unsigned, key, timestamp_url=url)


def test_a_timestamp_needs_a_web_address(unsigned, key):
    with pytest.raises(InputError, match="http or https"):
        sign_pdf(unsigned, key, timestamp_url="tomorrow")


def test_a_certificate_that_has_since_expired(unsigned, monkeypatch):
    root = make_key("Root", authority=True, days=(-1, 900))
    key = make_key("Analyst", issuer=root)
    with timestamp_service() as (url, clock):
        pdf = sign_pdf(unsigned, key, timestamp_url=url)

    class NextYear(datetime):
        @classmethod
        def now(cls, zone):
            return datetime.now(zone) + timedelta(days=365)

    monkeypatch.setattr(verifying, "datetime", NextYear)
    by_root = check_signature(pdf, [root.certificate])
    assert by_root.intact and not by_root.trusted
    assert "only because its certificate expired" in by_root.reason
    pinned = check_signature(pdf, [key.certificate])
    assert pinned and "expired" in pinned.reason and "unproven" in pinned.reason
    stamped = check_signature(pdf, [root.certificate, clock])
    assert stamped and "trusted timestamp" in stamped.reason
    assert "not one of those given" in check_signature(pdf, [clock]).reason


def test_a_signature_made_after_expiry_is_not_trusted(unsigned):
    key = make_key(days=(-9, -2))
    verdict = check_signature(sign_pdf(unsigned, key), [key.certificate])
    assert not verdict and "before it was used" in verdict.reason


def test_signing_works_inside_a_running_event_loop(unsigned, key):
    async def notebook_cell():
        return check_signature(sign_pdf(unsigned, key), [key.certificate])

    assert asyncio.run(notebook_cell())
