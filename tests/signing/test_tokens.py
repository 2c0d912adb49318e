"""Signing through PKCS#11, with SoftHSM standing for a card."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.serialization import Encoding
from support.signing import certificate_pem, checked, key_pem, make_key, rsa_key

from cothrom.errors import InputError
from cothrom.signing.keys import PassphraseError, load_key
from cothrom.signing.sign import blank_pdf, sign_pdf

pkcs11 = pytest.importorskip("pkcs11")
MODULE = Path("/usr/lib/softhsm/libsofthsm2.so")
pytestmark = pytest.mark.skipif(not shutil.which("softhsm2-util"), reason="needs SoftHSM")
PIN = "246810"


def uri(path):
    return f"pkcs11:{path}?module-path={MODULE}"


@pytest.fixture(scope="module")
def card(tmp_path_factory):
    """Keys by label. The token has the certificates of the root, the seal and a stranger."""
    from pkcs11.util.x509 import decode_x509_certificate

    folder, root = tmp_path_factory.mktemp("card"), make_key("Root", authority=True)
    seal = make_key("Analyst", issuer=root, key=rsa_key("Signer"))
    keys = {"seal": seal, "curve": make_key("Curve", issuer=root)}
    (folder / "conf").write_text(f"directories.tokendir = {folder}\nlog.level = ERROR\n")

    def softhsm(*arguments):
        subprocess.run(["softhsm2-util", "--pin", PIN, *arguments], check=True, capture_output=True)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOFTHSM2_CONF", str(folder / "conf"))
        patch.delenv("COTHROM_PASSPHRASE", raising=False)
        softhsm("--init-token", "--free", "--label", "Our card", "--so-pin", PIN)
        for number, (label, key) in enumerate(keys.items(), 1):
            (folder / "key").write_bytes(key_pem(key))
            where = ("--token", "Our card", "--label", label, "--id", f"{number:02}")
            softhsm("--import", folder / "key", *where)
        with pkcs11.lib(str(MODULE)).get_token(token_label="Our card").open(True, PIN) as session:
            for key in (root, keys["seal"], make_key("Other")):
                stored = decode_x509_certificate(key.certificate.public_bytes(Encoding.DER))
                session.create_object(stored | {pkcs11.Attribute.TOKEN: True})
        yield keys | {"root": root}
        pkcs11.unload(str(MODULE))


def test_a_seal_signs_with_its_certificate_and_chain_from_the_token(card, monkeypatch):
    monkeypatch.setenv("COTHROM_PKCS11_MODULE", str(MODULE))
    monkeypatch.setenv("COTHROM_PASSPHRASE", PIN)
    key = load_key("pkcs11:token=Our%20card;object=seal")
    assert (key.certificate, key.chain) == (card["seal"].certificate, card["seal"].chain)
    assert checked(sign_pdf(blank_pdf(), key), card["root"])


def test_an_elliptic_key_signs_with_a_certificate_from_a_file(card, tmp_path):
    with pytest.raises(InputError, match="--cert"):
        load_key(uri("id=%02"), passphrase=PIN)
    (tmp_path / "a.pem").write_bytes(certificate_pem(card["curve"].certificate))
    key = load_key(uri("id=%02") + f"&pin-value={PIN}", certificate=tmp_path / "a.pem")
    assert checked(sign_pdf(blank_pdf(), key), card["root"])


@pytest.mark.parametrize(
    ("address", "pin", "fault"),
    [
        (uri("object=seal"), None, "needs its PIN"),
        (uri("object=seal") + "&pin-value=135790", None, "PIN .* is wrong"),
        (uri(""), PIN, "2 signing keys.*'curve', 'seal'"),
        (uri("token=Theirs"), PIN, "0 tokens.*'Our card'"),
        (uri("colour=red"), PIN, "takes only"),
        ("pkcs11:object=seal", PIN, "module-path"),
        ("pkcs11:object=seal?module-path=missing.so", PIN, "missing.so"),
    ],
)
def test_each_fault_is_named_and_no_pin_is_shown(card, address, pin, fault):
    with pytest.raises(InputError, match=fault) as caught:
        load_key(address, passphrase=pin)
    assert isinstance(caught.value, PassphraseError) == ("PIN" in fault)
    assert PIN not in str(caught.value) and "135790" not in str(caught.value)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pkcs11", None)
    with pytest.raises(InputError, match=r"cothrom\[pkcs11\]"):
        load_key(uri("object=seal"), passphrase=PIN)
