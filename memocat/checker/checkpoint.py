"""Finished goals, kept in a file so that a long check can resume. Each line is a JSON object.

A header names the format, its version, the monad and a digest of the code. A record is a goal,
its finding, its header's digest again, and a checksum. In version 3 a hypothesis is a sentence.
Versions 1 and 2 have a `task` and its `tally` instead, which hold no theorem; and in version 1 a
record has no digest.

When the code changes a new header is added, and only records under a header of the present
code count.

>>> entry = decode(record_line({"goal": "strength", "finding": {"cases": 3}, "code": "c0de"}))
>>> is_record(entry), is_record(entry | {"goal": "associativity"})
(True, False)
"""

from __future__ import annotations

import json
import os
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import FileIO
from pathlib import Path
from typing import Any, TypeGuard

from cat.errors import MemocatError
from cat.text import count
from memocat.checker.digest import Fingerprints
from memocat.checker.goals import Finding, Goal, Part
from memocat.checker.plan import Plan
from memocat.terminal import complain

FORMAT, VERSION = "memocat-checkpoint", 4
FIELDS = "task", "tally", "goal", "finding", "code"
"""Those that a record has in any version, in the order in which its checksum takes them."""


def checksum(record: Mapping[str, object]) -> int:
    return zlib.crc32(json.dumps([record[key] for key in FIELDS if key in record]).encode())


def record_line(record: Mapping[str, object]) -> bytes:
    return encode({**record, "crc": checksum(record)})


def is_record(entry: object) -> TypeGuard[dict[str, Any]]:
    """Not if it is damaged."""
    return isinstance(entry, dict) and entry.get("crc") == checksum(entry)


def encode(entry: Mapping[str, object]) -> bytes:
    return json.dumps(entry).encode() + b"\n"


def decode(line: bytes) -> object:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def is_torn_header(line: bytes) -> bool:
    return line.startswith(encode({"format": FORMAT})[:-2]) and decode(line) is None


class Checkpoint:
    """Goals are keyed by what they check, so a wider run reuses a narrower one's."""

    def __init__(self, path: Path, plan: Plan, subject: Fingerprints) -> None:
        self.path, self.plan, self.subject = path, plan, subject
        self._code = subject.code
        self._types = dict(zip(plan.named_types, subject.types_of(plan), strict=True))
        self._done: dict[str, dict[str, object]] = {}
        self._file: FileIO | None = None
        self._size = 0

    @contextmanager
    def locked(self) -> Iterator[Checkpoint]:
        """Read the file, and keep other runs out of it."""
        with self._failure_reported("used"):
            if self.path.exists() and not self.path.is_file():
                raise self._refusal("is not a regular file")
            file = FileIO(self.path, "a+")
        from filelock import lock_descriptor, unlock_descriptor

        with file:
            with self._failure_reported("locked"):
                if not lock_descriptor(file.fileno(), blocking=False):
                    raise self._refusal("is in use by another run")
            try:
                self._file = file
                with self._failure_reported("used"):
                    self._open(file)
                yield self
            finally:
                self._file = None
                unlock_descriptor(file.fileno())

    @property
    def is_kept(self) -> bool:
        """Whether a later run could resume from what this one adds."""
        return self._file is not None and not self.subject.doubts

    def get(self, goal: Goal) -> Finding | None:
        saved = self._done.get(self._key(goal))
        return None if saved is None else Finding.restored(saved)

    def add(self, goal: Goal, finding: Finding) -> None:
        if not (self._file and self.is_kept):
            return
        with self._failure_reported("written"):
            held = os.fstat(self._file.fileno())
            there = self.path.exists() and os.path.samestat(held, self.path.stat())
            if there and held.st_size == self._size:
                record = {"goal": self._key(goal), "finding": finding.saved(), "code": self._code}
                self._append(self._file, record_line(record))
            else:
                self._file = None
                self._say("was removed or changed during this run, which goes on without it")

    def _key(self, goal: Goal) -> str:
        """What a goal checks. A type has its digest too, since two may print alike."""
        plan, law = self.plan, self.plan.law(goal.law)
        words: list[object] = [goal.law, goal.part, goal.sizes, law.text]
        words += [f"{name} {self._types[name]}" for name in goal.types]
        words += [] if plan.reduce else ["--no-reduce"]
        words += ["yoneda"] if law.everywhere else []
        if goal.part is Part.SAMPLES:
            words += [plan.bound, plan.beyond, plan.larger_types, *self._types.values()]
        return " ".join(str(word) for word in words if word != "")

    def _open(self, file: FileIO) -> None:
        file.seek(0)
        data = file.readall()
        header = {"format": FORMAT, "version": VERSION, "monad": str(self.plan.monad)}
        ours = encode(header | {"code": self._code})
        self._size = len(data)
        last: object
        if b"\n" not in data and (ours.startswith(data) or is_torn_header(data)):
            last, torn, others = self._code, data, 0
            ending = ours
        else:
            last, torn, others = self._read(data)
            ending = b"" if last == self._code else b"\n" * (not data.endswith(b"\n")) + ours
        if self.subject.doubts:
            self._done.clear()
            self._say(f"is not trusted, nor added to, since {self.subject.doubts[0]}")
            return
        if last == self._code:
            self._size = file.truncate(len(data) - len(torn))
        elif others:
            self._say(
                f"has {count(others, 'record')} made with other code: "
                "not trusted, so the cases are proved again; its lines are kept"
            )
        self._append(file, ending)

    def _read(self, data: bytes) -> tuple[object, bytes, int]:
        """The last header's code, any torn last line, and how many records are of other code."""
        code: object = None
        torn, others = b"", 0
        for number, line in enumerate(re.findall(rb"[^\n]*\n|[^\n]+", data), start=1):
            entry = decode(line)
            if number == 1 or (isinstance(entry, dict) and "format" in entry):
                code, torn = self._code_of(entry), b""
                if code == self._code and not line.endswith(b"\n"):
                    code = None
            elif torn and not is_torn_header(line):
                raise self._refusal(f"is damaged at line {number - len(torn.splitlines())}")
            elif not is_record(entry) or not line.endswith(b"\n"):
                torn += line
            elif entry.get("code") == code == self._code and isinstance(entry.get("finding"), dict):
                self._done[entry["goal"]] = entry["finding"]
            else:
                others += 1
        return code, torn, others

    def _code_of(self, header: object) -> object:
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise self._refusal("is not a memocat checkpoint")
        if header.get("version") not in range(1, VERSION + 1):
            raise self._refusal(f"has format version {header.get('version')}, not {VERSION}")
        if header.get("monad") != str(self.plan.monad):
            raise self._refusal(f"was made for the monad {header.get('monad')}")
        return header.get("code")

    def _append(self, file: FileIO, data: bytes) -> None:
        self._size += len(data)
        while data:
            data = data[file.write(data) :]

    @contextmanager
    def _failure_reported(self, verb: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self._refusal(f"cannot be {verb}: {error.strerror}") from None

    def _say(self, news: str) -> None:
        complain(f"memocat: the checkpoint {self.path} {news}")

    def _refusal(self, why: str) -> MemocatError:
        return MemocatError(
            f"the checkpoint {self.path} {why}; it is left as it is, so name another file"
        )
