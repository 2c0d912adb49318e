import asyncio
import io
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from pyhanko.pdf_utils import generic
from pypdf import PdfReader, PdfWriter
from support.signing import (
    archived,
    certificate_pem,
    checked,
    clock_key,
    make_key,
    private_key,
    rsa_key,
    write_key,
)

from cothrom.errors import InputError
from cothrom.signing import hanko
from cothrom.signing.sign import _signer, blank_pdf, sign_pdf
from cothrom.signing.verify import verify


def written(writer):
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


@pytest.fixture(scope="module")
def key():
    return make_key(key=rsa_key("Signer"))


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
    verdict = checked(sign_pdf(unsigned, impostor), key)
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

    with _signer(make_key("Other")) as signer:
        second = Insistent(hanko.signers.PdfSignatureMetadata("Second"), signer)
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
    verdict = checked(tamper(signed), key)
    assert (verdict.intact, verdict.trusted) == (False, False)
    assert re.search(reason, verdict.reason)


def test_an_unsigned_file_is_refused(unsigned, key):
    assert checked(unsigned, key).reason == "The file is not signed."


def test_a_flipped_bit_anywhere_is_refused(signed, key):
    draw = random.Random(4)
    for position in draw.sample(range(len(signed)), 80):
        damaged = bytearray(signed)
        damaged[position] ^= 1 << draw.randrange(8)
        assert not checked(bytes(damaged), key), position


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
    assert checked(pdf, key)
    assert not checked(pdf, make_key("Other", authority=True))
    (tmp_path / "a.pdf").write_bytes(pdf)
    (tmp_path / "roots").write_bytes(certificate_pem(make_key().certificate, root.certificate))
    assert verify(tmp_path / "a.pdf", trust=[tmp_path / "roots"])


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="needs poppler's pdfsig")
@pytest.mark.parametrize("kind", [rsa_key, private_key])
def test_pdfsig_agrees(unsigned, tmp_path, kind):
    key = make_key(key=kind("Signer"))
    good = sign_pdf(unsigned, key)
    assert "/Version" not in PdfReader(io.BytesIO(good)).root_object
    for pdf, valid in ((good, True), (good.replace(b"North", b"Nosth"), False)):
        (tmp_path / "a.pdf").write_bytes(pdf)
        command = ["pdfsig", "-nocert", tmp_path / "a.pdf"]
        said = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        assert "Total document signed" in said
        assert ("Signature is Valid" in said) == valid
        assert bool(checked(pdf, key)) == valid


def test_a_signature_made_after_expiry_is_not_trusted(unsigned):
    key = make_key(days=(-9, -2))
    verdict = checked(sign_pdf(unsigned, key), key)
    assert not verdict and "before it was used" in verdict.reason


def test_signing_works_inside_a_running_event_loop(unsigned, key):
    async def notebook_cell():
        return checked(sign_pdf(unsigned, key), key)

    assert asyncio.run(notebook_cell())


def test_a_certificate_that_is_no_authority_vouches_only_for_itself(unsigned):
    for parent in (make_key("Analyst"), make_key("Analyst", bare=True)):
        assert checked(sign_pdf(unsigned, parent), parent)
        child = make_key("Other", issuer=parent)
        assert "issued by an authority" in checked(sign_pdf(unsigned, child), parent).reason
    root = make_key("Root", authority=True)
    grandchild = make_key("Other", issuer=make_key("Analyst", issuer=root))
    assert "does not validate" in checked(sign_pdf(unsigned, grandchild), root).reason


@pytest.mark.parametrize(
    ("own", "issuers", "trusted"),
    [
        ({"bare": True}, (), True),
        ({"purposes": ["CLIENT_AUTH", "EMAIL_PROTECTION"]}, (), True),
        ({"purposes": ["SERVER_AUTH"]}, (), False),
        ({"purposes": ["TIME_STAMPING"]}, (), False),
        ({"authority": True}, (), False),
        ({}, ["TIME_STAMPING"], False),
    ],
)
def test_key_usages_decide_who_may_sign(unsigned, own, issuers, trusted):
    root = make_key("Root", authority=True, purposes=issuers)
    key = make_key("Analyst", issuer=root, **own)
    pdf = sign_pdf(unsigned, key)
    verdict = checked(pdf, root)
    assert (verdict.trusted, "key usage" in verdict.reason) == (trusted, not trusted)
    assert checked(pdf, key).trusted == (trusted or bool(issuers))


def with_validation_data(pdf, *certificates):
    content = io.BytesIO(pdf)
    signature = hanko.PdfFileReader(content).embedded_signatures[0].pkcs7_content
    certificates = map(hanko.to_asn1, certificates)
    hanko.validation.DocumentSecurityStore.add_dss(
        content, signature.hex().encode(), certs=certificates
    )
    return content.getvalue()


def test_an_archive_may_add_validation_data_and_timestamps(signed, key):
    long_term, clock = with_validation_data(signed, key.certificate), clock_key()
    assert checked(long_term, key) and checked(long_term, key).archived
    renewed = archived(with_validation_data(archived(long_term, clock), clock.certificate), clock)
    for pdf in (archived(signed, clock), renewed):
        verdict = checked(pdf, key)
        assert verdict and verdict.archive_timestamp and not verdict.archive_timestamp_trusted
        assert checked(pdf, key, clocks=[clock]).archive_timestamp_trusted
    assert not checked(signed, key).archived
    report = (Path(__file__).parents[1] / "released" / "grid-0.1.0.pdf").read_bytes()
    assert checked(archived(with_validation_data(report, key.certificate), clock)).archived
    assert not checked(archived(report, clock, change=retitle)).intact


def retitle(writer):
    writer.document_meta.title = "Other"


def move_page(writer):
    page = writer.find_page_for_modification(0)[0]
    page.get_object()["/Rotate"] = generic.NumberObject(90)
    writer.mark_update(page)


def annotate(writer):
    note = generic.DictionaryObject({generic.pdf_name("/Subtype"): generic.pdf_name("/FreeText")})
    writer.register_annotation(writer.find_page_for_modification(0)[0], writer.add_object(note))


def rewrite_attachment(writer):
    stream = writer.root["/Names"]["/EmbeddedFiles"]["/Names"][1]["/EF"].raw_get("/F")
    writer.objects[0, stream.idnum] = generic.StreamObject(stream_data=b"u1,South,5")


def hide_in_store(writer):
    secret = writer.add_object(generic.StreamObject(stream_data=b"no certificate"))
    store = generic.DictionaryObject({generic.pdf_name("/Certs"): generic.ArrayObject([secret])})
    writer.root["/DSS"] = writer.add_object(store)
    writer.update_root()


@pytest.mark.parametrize(
    "change",
    [
        retitle,
        move_page,
        annotate,
        rewrite_attachment,
        hide_in_store,
        lambda writer: writer.add_object(generic.TextStringObject("unused")),
        lambda writer: hanko.fields.append_signature_field(writer, hanko.fields.SigFieldSpec("B")),
    ],
)
def test_nothing_else_may_come_with_an_archives_timestamp(signed, key, change):
    assert not checked(archived(signed, clock_key(), change=change), key).intact


def test_an_archived_file_is_as_tamper_proof(signed, key):
    pdf = archived(signed, clock_key())
    for name in TAMPERING.keys() - {"text in the padding"}:
        assert not checked(TAMPERING[name][0](pdf), key).intact, name
    long_term = with_validation_data(signed, key.certificate)
    unlisted = b"1 0 obj null endobj\nstartxref".join(long_term.rsplit(b"startxref", 1))
    assert not checked(unlisted, key).intact
    reworded = pdf[: len(signed)] + pdf[len(signed) :].replace(b"(Timestamp)", b"(Timestomp)")
    assert "timestamp is damaged" in checked(reworded, key).reason
