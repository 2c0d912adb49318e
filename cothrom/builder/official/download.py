"""HTTP with retries, for services that are sometimes busy and report errors in odd ways."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import httpx
from rich.console import Console
from rich.progress import Progress

from cothrom.errors import InputError

MAX_REPLY_BYTES = 500_000_000
_LONGEST_WAIT = 60.0
_TRY_LATER = (202, 408, 425, 429)

_TIMEOUT = httpx.Timeout(120, connect=20)
_Parsed = TypeVar("_Parsed")


class ServiceError(InputError):
    """A service failed, or sent something other than what was asked for."""


class PassingError(ServiceError):
    """A failure that another attempt may not meet."""

    def __init__(self, message: str, retry_after: float = 0.0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


@contextmanager
def downloading(*, attempts: int, progress: bool) -> Iterator["Downloader"]:
    """With `progress`, bars and retries are shown on standard error."""
    console = Console(stderr=True, quiet=not progress, markup=False, highlight=False)
    with (
        httpx.Client(follow_redirects=True, timeout=_TIMEOUT) as client,
        Progress(console=console, disable=not progress, redirect_stdout=False) as bars,
    ):
        yield Downloader(client, attempts, bars)


@dataclass(frozen=True)
class Downloader:
    client: httpx.Client
    attempts: int
    bars: Progress

    def progress(self, label: str, done: int, total: int | None) -> None:
        shown = [task.id for task in self.bars.tasks if task.description == label]
        task = shown[0] if shown else self.bars.add_task(label, total=total)
        self.bars.update(task, completed=done, total=total)

    def get(
        self,
        url: str,
        parse: Callable[[bytes], _Parsed],
        *,
        query: Mapping[str, str | int] | None = None,
        label: str | None = None,
    ) -> _Parsed:
        """Waits 1, 2, 4... seconds after a passing failure, which `parse` may also raise.

        With a `label`, the bytes received are reported as progress.
        """
        attempt = 1
        while True:
            try:
                return parse(self._receive(url, query or {}, label))
            except PassingError as error:
                if attempt >= self.attempts:
                    raise ServiceError(f"{error}, at attempt {attempt} of {attempt}") from None
                wait = min(max(2.0 ** min(attempt - 1, 10), error.retry_after), _LONGEST_WAIT)
                self.bars.console.print(f"Trying again in {wait:.0f} s: {str(error)!a}")
                time.sleep(wait)
                attempt += 1

    def _receive(self, url: str, query: Mapping[str, str | int], label: str | None) -> bytes:
        try:
            address = httpx.URL(url).copy_merge_params(query) if query else url
            with self.client.stream("GET", address) as reply:
                _check_status(reply)
                length = reply.headers.get("Content-Length", "")
                total = int(length) if length.isdecimal() else None
                _check_length(total or 0)
                content = bytearray()
                for chunk in reply.iter_bytes():
                    content += chunk
                    _check_length(len(content))
                    if label:
                        self.progress(label, reply.num_bytes_downloaded, total)
                return bytes(content)
        except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.TooManyRedirects) as error:
            raise ServiceError(f"the address does not work ({error})") from None
        except httpx.HTTPError as error:
            raise PassingError(f"the connection failed ({error or type(error).__name__})") from None


def _check_length(length: int) -> None:
    if length > MAX_REPLY_BYTES:
        raise ServiceError(f"the reply is over the limit of {MAX_REPLY_BYTES:,} bytes")


def _check_status(reply: httpx.Response) -> None:
    status = reply.status_code
    if status == 200:
        return
    # ArcGIS Hub answers 202 while it makes the file.
    fault = "the file is not ready" if status == 202 else f"HTTP {status} {reply.reason_phrase}"
    if status in _TRY_LATER or status >= 500:
        asked = reply.headers.get("Retry-After", "")
        raise PassingError(fault, float(asked) if asked.isdecimal() else 0.0)
    raise ServiceError(fault)


def parse_json(content: bytes) -> dict[str, Any]:
    """A JSON object. ArcGIS and PxStat both put errors inside replies that say 200 OK."""
    try:
        reply = json.loads(content)
    except (ValueError, RecursionError):
        raise PassingError(f"the reply is cut short or is not JSON ({excerpt(content)})") from None
    if not isinstance(reply, dict):
        raise ServiceError(f"the reply is not a JSON object ({excerpt(content)})")
    if error := reply.get("error"):
        fault = f"the service reports an error ({excerpt(json.dumps(error).encode())})"
        code = error.get("code") if isinstance(error, dict) else None
        # ArcGIS also says 400 when a query times out, so only these codes are final.
        raise ServiceError(fault) if code in (401, 403, 404, 498, 499) else PassingError(fault)
    return reply


def excerpt(content: bytes) -> str:
    return repr(" ".join(content[:160].decode(errors="replace").split()))
