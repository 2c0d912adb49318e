import os
import stat

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from support.signing import certificate_pem, key_pem, make_key, write_key

from cothrom.errors import InputError
from cothrom.signing.keys import (
    PassphraseError,
    SigningKey,
    describe_certificate,
    generate_key,
    load_key,
)


@pytest.fixture(autouse=True)
def no_passphrase(monkeypatch):
    monkeypatch.delenv("COTHROM_PASSPHRASE", raising=False)


@pytest.fixture(scope="module")
def issued():
    return make_key("Analyst", issuer=make_key("Authority", authority=True))


def test_a_generated_key_is_private_encrypted_and_never_replaced(tmp_path):
    folder, mask = tmp_path / "keys", os.umask(0)
    try:
        signer = generate_key(folder, name="Seán Ó Sé", passphrase="rún")
    finally:
        os.umask(mask)
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in [folder, *folder.iterdir()]}
    assert modes == {"keys": 0o700, "key.pem": 0o600, "cert.pem": 0o600}
    with pytest.raises(InputError, match="never replaced"):
        generate_key(folder)
    with pytest.raises(PassphraseError):
        load_key(folder)
    key = load_key(folder, passphrase="rún")
    assert key.private_key.key_size == 3072
    assert describe_certificate(key.certificate) == signer
    assert (signer.subject, signer.self_signed) == ("CN=Seán Ó Sé", True)


@pytest.mark.parametrize("name", ["", " ", "x" * 65, "a\x1b[31m"])
def test_a_bad_name_leaves_nothing(tmp_path, name):
    with pytest.raises(InputError, match="name"):
        generate_key(tmp_path / "keys", name=name)
    assert not list(tmp_path.iterdir())


def test_one_pem_file_may_hold_the_key_and_its_chain_in_any_order(tmp_path, issued):
    path = tmp_path / "all.pem"
    path.write_bytes(certificate_pem(*issued.chain, issued.certificate) + key_pem(issued))
    key = load_key(path, passphrase="not needed")
    assert (key.certificate, key.chain) == (issued.certificate, issued.chain)
    assert not describe_certificate(key.certificate).self_signed


def test_the_certificate_may_be_a_der_file_of_its_own(tmp_path, issued):
    (tmp_path / "a.key").write_bytes(key_pem(issued))
    (tmp_path / "a.cer").write_bytes(issued.certificate.public_bytes(serialization.Encoding.DER))
    with pytest.raises(InputError, match="--cert"):
        load_key(tmp_path / "a.key")
    key = load_key(tmp_path / "a.key", certificate=tmp_path / "a.cer")
    assert key.certificate == issued.certificate


def test_pkcs12_takes_its_passphrase_from_the_environment(tmp_path, issued, monkeypatch):
    path, lock = tmp_path / "key.p12", serialization.BestAvailableEncryption(b"right")
    path.write_bytes(
        pkcs12.serialize_key_and_certificates(
            b"a", issued.private_key, issued.certificate, issued.chain, lock
        )
    )
    with pytest.raises(PassphraseError, match="needs a passphrase"):
        load_key(path)
    monkeypatch.setenv("COTHROM_PASSPHRASE", "wrong")
    with pytest.raises(PassphraseError, match="is wrong"):
        load_key(path)
    monkeypatch.setenv("COTHROM_PASSPHRASE", "right")
    assert load_key(path).chain == issued.chain


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: make_key(days=(-9, -2)), "valid only from"),
        (lambda: make_key(days=(2, 9)), "valid only from"),
        (lambda: make_key(authority=True), "not for signing"),
        (lambda: make_key(purposes=["SERVER_AUTH"]), "not for signing"),
        (lambda: make_key(key=rsa.generate_private_key(65537, 1024)), "too weak"),
        (lambda: SigningKey(ed25519.Ed25519PrivateKey.generate(), make_key().certificate), "RSA"),
        (
            lambda: SigningKey(ec.generate_private_key(ec.SECP256R1()), make_key().certificate),
            "No certificate given matches",
        ),
    ],
)
def test_an_unfit_key_is_refused(tmp_path, make, fault):
    with pytest.raises(InputError, match=fault):
        load_key(write_key(tmp_path, make()))


def test_files_that_are_not_keys_are_named(tmp_path, issued):
    contents = {
        "empty": b"",
        "text": b"hello",
        "certificate": certificate_pem(issued.certificate),
        "cut": key_pem(issued)[:300],
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
        with pytest.raises(InputError, match=name) as caught:
            load_key(tmp_path / name)
        assert not isinstance(caught.value, PassphraseError)
    with pytest.raises(InputError, match="cothrom keygen"):
        load_key(tmp_path / "missing")
