"""The base of everything stored as JSON: strict, frozen, and versioned at the top."""

import hashlib
import json
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from cothrom.errors import InputError, listing


class Record(BaseModel):
    """A field added after a release must default to None, so that old files and seeds hold."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, source: str, /, **fields: Any) -> Self:
        """Builds the record from a user's values; `source` says in an error what they were."""
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            faults = (
                f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}".removeprefix(": ")
                for fault in error.errors()
            )
            raise InputError(f"{source} is not valid ({listing(faults, 3)}).") from None

    @classmethod
    def from_json(cls, content: bytes, source: str) -> Self:
        """Parses a file whose record has `format` and `format_version` fields with defaults."""
        try:
            fields = json.loads(content)
            # JSON can spell half of a surrogate pair, which is no text.
            json.dumps(fields, ensure_ascii=False).encode()
        except (ValueError, RecursionError) as error:
            raise InputError(f"{source} is damaged: it is not JSON ({error}).") from None
        name, newest = (cls.model_fields[key].default for key in ("format", "format_version"))
        if not isinstance(fields, dict) or fields.get("format") != name:
            raise InputError(f"{source} is not a {name} file.")
        version = fields.get("format_version")
        if not isinstance(version, int):
            raise InputError(f"{source} is damaged: it has no format version.")
        if version > newest:
            raise InputError(
                f"{source} has format version {version}, and this release reads up to {newest}. "
                "Upgrade cothrom."
            )
        return cls.checked(source, **fields)

    def to_json(self) -> bytes:
        return self.model_dump_json(indent=1).encode() + b"\n"


def canonical(value: object) -> bytes:
    options: dict[str, Any] = {"sort_keys": True, "allow_nan": False, "check_circular": False}
    return json.dumps(value, separators=(",", ":"), **options).encode()


def digest(value: object) -> str:
    """The SHA-256 of a value's canonical JSON."""
    return hashlib.sha256(canonical(value)).hexdigest()
