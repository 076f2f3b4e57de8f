"""The lines of a checkpoint, each a JSON object.

A header names the format, its version, the monad and a digest of the code. A record is a task,
its tally, its header's digest again, and a checksum. In version 1 a record had no digest.

>>> tally = Tally(3, assumes=("1 + a is not 0",))
>>> Record.of(decode(Record("strength", tally, "c0de").line())).tally() == tally
True
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from presheaf.laws.plan import Tally

FORMAT, VERSION = "memocat-checkpoint", 2


class Record(NamedTuple):
    task: str
    fields: Sequence[object]
    code: object

    @staticmethod
    def of(entry: object) -> Record | None:
        """None if the entry is no record, or is damaged."""
        match entry:
            case {"task": str(task), "tally": [*fields], "crc": crc, **rest}:
                record = Record(task, fields, rest.get("code"))
                return record if crc == record._checksum() else None
        return None

    def line(self) -> bytes:
        entry = {"task": self.task, "tally": self.fields, "code": self.code}
        return encode(entry | {"crc": self._checksum()})

    def tally(self) -> Tally:
        return Tally._make(map(_frozen, self.fields))

    def _checksum(self) -> int:
        return zlib.crc32(json.dumps(self[:2] if self.code is None else self).encode())


def encode(entry: Mapping[str, object]) -> bytes:
    return json.dumps(entry).encode() + b"\n"


def decode(line: bytes) -> object:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def is_torn_header(line: bytes) -> bool:
    return line.startswith(encode({"format": FORMAT})[:-2]) and decode(line) is None


def _frozen(value: object) -> object:
    """JSON turns tuples into lists."""
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
