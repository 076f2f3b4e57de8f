"""Finished tasks, kept in a file so that a long check can resume.

The file is JSON lines. The first names the format, its version, the monad and a digest of
the code. Each later one is a task, its tally, and a checksum of the two.
"""

from __future__ import annotations

import json
import zlib
from pathlib import Path
from typing import Any

from cat.errors import MemocatError
from memocat.checking.digest import digest
from memocat.files import write_whole
from memocat.monads import MonadSource
from presheaf.laws.plan import Plan, Tally, Task

FORMAT, VERSION = "memocat-checkpoint", 1


class Checkpoint:
    """Tasks are keyed by what they check, so a wider run reuses a narrower one's."""

    def __init__(self, path: Path, plan: Plan, source: MonadSource | None) -> None:
        self.path, self.plan = path, plan
        self._header = {
            "format": FORMAT,
            "version": VERSION,
            "monad": str(plan.monad),
            "code": digest(plan, source),
        }
        self._done: dict[str, Tally] = {}
        try:
            self._open()
        except OSError as error:
            raise self._refusal(f"cannot be used: {error.strerror}") from None

    def get(self, task: Task) -> Tally | None:
        return self._done.get(self._key(task))

    def add(self, task: Task, tally: Tally) -> None:
        key = self._key(task)
        record = {"task": key, "tally": tally, "crc": _checksum(key, tally)}
        try:
            with self.path.open("ab") as stream:
                stream.write(json.dumps(record).encode() + b"\n")
        except OSError as error:
            raise self._refusal(f"cannot be written: {error.strerror}") from None

    def _key(self, task: Task) -> str:
        types = [repr(self.plan.types[n]) for n in task.types]
        return " ".join([task.law, str(task.sizes), str(task.world), *types])

    def _open(self) -> None:
        if self.path.exists() and not self.path.is_file():
            raise self._refusal("is not a regular file")
        data = self.path.read_bytes() if self.path.exists() else b""
        header = json.dumps(self._header) + "\n"
        if b"\n" not in data and header.encode().startswith(data):
            write_whole(self.path, header)
            return
        first, *records = data.split(b"\n")
        self._check_header(_json(first))
        torn = records.pop() if records else b""
        for number, line in enumerate(records, start=2):
            match _json(line):
                case {"task": key, "tally": [*tally], "crc": crc} if crc == _checksum(key, tally):
                    self._done[key] = Tally(*tally)
                case _ if number == len(records) + 1 and not torn:
                    torn = line + b"\n"
                case _:
                    raise self._refusal(f"is damaged at line {number}")
        with self.path.open("r+b") as stream:
            stream.truncate(len(data) - len(torn))

    def _check_header(self, header: Any) -> None:
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise self._refusal("is not a memocat checkpoint")
        if header.get("version") != VERSION:
            raise self._refusal(f"has format version {header.get('version')}, not {VERSION}")
        if header.get("monad") != self._header["monad"]:
            raise self._refusal(f"was made for the monad {header.get('monad')}")
        if header.get("code") != self._header["code"]:
            raise self._refusal("was made with other code, so its proofs may not hold for this")

    def _refusal(self, why: str) -> MemocatError:
        return MemocatError(
            f"the checkpoint {self.path} {why}; it is left as it is, so name another file"
        )


def _json(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _checksum(key: Any, tally: Any) -> int:
    return zlib.crc32(json.dumps([key, tally]).encode())
