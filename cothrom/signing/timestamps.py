"""Asks an RFC 3161 service for the time, through any proxy, and says why if it cannot."""

import re
from typing import Any
from urllib.request import getproxies, proxy_bypass

import httpx
from asn1crypto import core, tsp

from cothrom.errors import InputError
from cothrom.signing import hanko

_SECONDS = 20
_MOST_BYTES = 1_000_000


def _without_secrets(address: str) -> str:
    """Works on an address too malformed to parse, where a password may hold any letter."""
    return re.sub(r"(?s)[?#].*", "", re.sub(r"(?s)^(\w+://)?.*@", r"\1", address))


def _question(fields: Any) -> tuple[bytes, int]:
    return fields["message_imprint"]["hashed_message"], fields["nonce"]


class TimestampService(hanko.timestamps.TimeStamper):
    def __init__(self, address: str) -> None:
        super().__init__()
        self._shown = _without_secrets(address)
        try:
            url = httpx.URL(address)
        except httpx.InvalidURL:
            url = httpx.URL()
        if url.scheme not in ("http", "https") or not url.host or "@" in url.path + url.fragment:
            raise InputError(
                f"--timestamp needs the http or https address of a service, not {self._shown!r}. "
                "In a password, write / as %2F, ? as %3F and # as %23."
            )
        # Apart from the address, which httpx logs.
        self._login = (url.username, url.password) if url.userinfo else None
        self._url = url.copy_with(userinfo=b"")

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        answer = self._post(req.dump())
        try:
            # By itself, since a refusal lacks the token that asn1crypto's whole answer requires.
            status = tsp.PKIStatusInfo.load(core.Sequence.load(answer)[0].dump()).native
            if status["status"] != "granted":
                reasons = [*sorted(status["fail_info"] or ()), *(status["status_string"] or ())]
                raise self.failure(f"it refused ({'; '.join(reasons) or status['status']})")
            response = tsp.TimeStampResp.load(answer)
            token = response["time_stamp_token"].native["content"]
            answered = _question(token["encap_content_info"]["content"])
        except InputError:
            raise
        except (ValueError, TypeError, LookupError):
            raise self.failure("its answer is not a timestamp") from None
        if answered != _question(req.native):
            raise self.failure("its answer is to another request")
        return response

    def _post(self, request: bytes) -> bytes:
        headers = {"Content-Type": "application/timestamp-query"}
        try:
            with (
                httpx.Client(auth=self._login, timeout=_SECONDS, follow_redirects=True) as client,
                client.stream("POST", self._url, content=request, headers=headers) as reply,
            ):
                if not reply.is_success:
                    raise self.failure(f"HTTP {reply.status_code} {reply.reason_phrase}")
                answer = b""
                for part in reply.iter_bytes():
                    if len(answer := answer + part) > _MOST_BYTES:
                        raise self.failure("its answer is too long for a timestamp")
                return answer
        except InputError:
            raise
        except httpx.TimeoutException:
            raise self.failure(f"no answer in {_SECONDS} seconds") from None
        except (httpx.HTTPError, OSError) as error:
            raise self.failure(str(error) or type(error).__name__) from None
        except (httpx.InvalidURL, ValueError, ImportError):
            raise self.failure("a proxy in the environment is not an http address") from None

    def failure(self, cause: str) -> InputError:
        proxies = {} if proxy_bypass(self._url.host) else getproxies()
        proxy = proxies.get(self._url.scheme) or proxies.get("all")
        route = f", through the proxy {_without_secrets(proxy)}," if proxy else ""
        return InputError(
            f"The timestamp service at {self._shown}{route} gave no timestamp: "
            f"{cause.rstrip('.')}. Check the address, or sign without --timestamp."
        )
