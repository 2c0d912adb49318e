"""A key that stays on a card or in an HSM, named by a PKCS#11 URI (RFC 7512)."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any
from urllib.parse import unquote, unquote_to_bytes

from cryptography import x509
from cryptography.hazmat.primitives.serialization import load_der_public_key

from cothrom.errors import InputError, listing

URI_SCHEME = "pkcs11:"
MODULE_VARIABLE = "COTHROM_PKCS11_MODULE"
_OF_A_TOKEN = {
    "token": "label",
    "serial": "serial",
    "manufacturer": "manufacturer_id",
    "model": "model",
}
_ATTRIBUTES = (*_OF_A_TOKEN, "object", "id", "type", "module-path", "pin-value")


class PinError(InputError):
    pass


def _library() -> ModuleType:
    try:
        import pkcs11
    except ImportError:
        raise InputError(
            "Signing with a card or an HSM needs an extra: pip install 'cothrom[pkcs11]'."
        ) from None
    return pkcs11


class TokenKey:
    """Each use opens its own session, so that none is held through a long search."""

    def __init__(self, uri: str, pin: str | None) -> None:
        path, _, query = uri[len(URI_SCHEME) :].partition("?")
        pairs = (part.partition("=") for part in (*path.split(";"), *query.split("&")) if part)
        self._uri = {name: value for name, _, value in pairs}
        if not self._uri.keys() <= set(_ATTRIBUTES):
            raise InputError(f"A {URI_SCHEME} key takes only {listing(_ATTRIBUTES, 10)}.")
        self._pin = pin or unquote(self._uri.pop("pin-value", "")) or None
        self._module = unquote(self._uri.get("module-path", "")) or os.environ.get(MODULE_VARIABLE)
        if not self._module:
            raise InputError(
                f"Name the token's driver: add ?module-path=FILE to {self}, or set "
                f"{MODULE_VARIABLE}."
            )

    def __str__(self) -> str:
        named = (name for name in (*_OF_A_TOKEN, "object", "id") if name in self._uri)
        return URI_SCHEME + ";".join(f"{name}={self._uri[name]}" for name in named)

    def public_parts(self) -> tuple[object, list[x509.Certificate]]:
        """The public key, if the token has it or its certificate, and all its certificates."""
        pkcs11 = _library()
        attribute, kind = pkcs11.Attribute, pkcs11.ObjectClass
        with self._session() as (session, key):
            its_own = {attribute.ID: key.id} if key.id else {attribute.LABEL: key.label}

            def certificates(wanted: dict[Any, Any]) -> list[x509.Certificate]:
                found = list(session.get_objects({attribute.CLASS: kind.CERTIFICATE} | wanted))
                return [x509.load_der_x509_certificate(each[attribute.VALUE]) for each in found]

            public_keys: list[object] = [each.public_key() for each in certificates(its_own)]
            for each in list(session.get_objects({attribute.CLASS: kind.PUBLIC_KEY} | its_own)):
                public_keys.append(_public_key(each))
            # The newest first, since a renewed certificate often lies beside the old one.
            stored = sorted(certificates({}), key=lambda each: each.not_valid_after_utc)[::-1]
            return next(iter(public_keys), None), stored

    @contextmanager
    def signer(self, certificate: Any, chain: list[Any]) -> Iterator[Any]:
        """For pyHanko, with the certificates as it reads them."""
        pkcs11 = _library()
        from pyhanko.sign.pkcs11 import PKCS11Signer

        with self._session() as (session, key):
            again = {}
            # A card for qualified signatures wants its PIN at every use.
            with suppress(pkcs11.AttributeTypeInvalid):
                again = {"pin": self._pin} if key[pkcs11.Attribute.ALWAYS_AUTHENTICATE] else {}
            yield PKCS11Signer(
                session,
                signing_cert=certificate,
                ca_chain=chain,
                key_label=key.label or None,
                key_id=key.id or None,
                # Many tokens have ECDSA only for a digest that is made outside.
                use_raw_mechanism=key.key_type == pkcs11.KeyType.EC,
                base_sign_kwargs=again,
            )

    @contextmanager
    def _session(self) -> Iterator[tuple[Any, Any]]:
        pkcs11 = _library()
        try:
            token = self._token(pkcs11.lib(self._module))
            pin = self._pin
            if pin is None and token.flags & pkcs11.TokenFlag.PROTECTED_AUTHENTICATION_PATH:
                pin = pkcs11.PROTECTED_AUTH
            if pin is None and token.flags & pkcs11.TokenFlag.LOGIN_REQUIRED:
                raise PinError(f"The token {token.label!r} needs its PIN.")
            with token.open(user_pin=pin) as session:
                yield session, self._private_key(session)
        except (pkcs11.PinIncorrect, pkcs11.PinInvalid, pkcs11.PinLenRange):
            raise PinError(
                f"The PIN for {self} is wrong. A token locks after a few tries."
            ) from None
        except pkcs11.PKCS11Error as error:
            cause = str(error) or type(error).__name__
            raise InputError(f"Cannot use {self} through {self._module}: {cause}.") from None

    def _token(self, library: Any) -> Any:
        present = (slot.get_token() for slot in library.get_slots(token_present=True))
        tokens = [one for one in present if one.flags & _library().TokenFlag.TOKEN_INITIALIZED]
        matching = tokens
        for name in _OF_A_TOKEN.keys() & self._uri.keys():
            wanted = (unquote(self._uri[name]), unquote_to_bytes(self._uri[name]))
            matching = [one for one in matching if getattr(one, _OF_A_TOKEN[name]) in wanted]
        return self._only(matching, tokens, "tokens", "token=")

    def _private_key(self, session: Any) -> Any:
        pkcs11 = _library()
        query = {
            pkcs11.Attribute.CLASS: pkcs11.ObjectClass.PRIVATE_KEY,
            pkcs11.Attribute.SIGN: True,
        }
        matching = keys = list(session.get_objects(query))
        if "object" in self._uri:
            matching = [key for key in matching if key.label == unquote(self._uri["object"])]
        if "id" in self._uri:
            matching = [key for key in matching if key.id == unquote_to_bytes(self._uri["id"])]
        return self._only(matching, keys, "signing keys", "object= or id=")

    def _only(self, matching: list[Any], present: list[Any], kind: str, remedy: str) -> Any:
        if len(matching) != 1:
            labels = listing(sorted(repr(each.label) for each in present)) or "none"
            raise InputError(
                f"{self} matches {len(matching)} {kind}. Name one with {remedy}. Present: {labels}."
            )
        return matching[0]


def _public_key(stored: Any) -> object:
    from pkcs11.util import ec, rsa

    kind = _library().KeyType
    encode = {kind.RSA: rsa.encode_rsa_public_key, kind.EC: ec.encode_ec_public_key}
    if stored.key_type not in encode:
        return None
    return load_der_public_key(encode[stored.key_type](stored))
