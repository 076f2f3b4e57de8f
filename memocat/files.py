"""Reading programs as people save them, and writing files whole or not at all."""

import codecs
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from cat.errors import MemocatError
from lang.errors import ProgramError
from memocat.status import STATUS

MAX_BYTES = 4 * 2**20

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_BINARY = re.compile("[\x00-\x06\x0e-\x19]")


def read_text(file: str, max_bytes: int = MAX_BYTES) -> str:
    """The text of a file, or of standard input if the name is "-"."""
    try:
        if file == "-" and sys.stdin is None:
            raise ProgramError("file", "standard input is closed")
        if file != "-" and os.path.isdir(file):
            raise ProgramError("file", "expected a .mem file, but this is a folder")
        data = bytearray()
        with (
            nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as stream,
            STATUS.hidden() if stream.isatty() else nullcontext(),
        ):
            while len(data) <= max_bytes and (chunk := stream.read(1 << 20)):
                data += chunk
    except OSError as error:
        raise ProgramError("file", f"cannot read the file: {error.strerror}") from None
    if len(data) > max_bytes:
        message = f"the file is over {max_bytes:,} bytes; raise the limit with --max-bytes"
        raise ProgramError("limit", message)
    STATUS.reading(file)
    return decode(bytes(data))


def decode(data: bytes) -> str:
    """UTF-8, or UTF-16 or UTF-32 by their marks or zero bytes.

    A code page is never guessed. Its non-breaking space is the same in all of them; any
    other such byte becomes U+FFFD, which only a comment may hold.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    for name, high in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if not encoding and len(data) % 2 == 0 and 2 * high.count(0) > len(high):
            encoding = name
    if encoding:
        text = data.decode(encoding, errors="replace")
    else:
        text = data.decode("utf-8-sig", errors="surrogateescape").replace("\udca0", " ")
        text = re.sub("[\udc80-\udcff]", "\ufffd", text)
    if _BINARY.search(text):
        raise ProgramError("file", "expected a text file, but this one is binary")
    return text


def require_writable(path: Path, inputs: list[str]) -> None:
    """Refuse, before the work starts, an output that would fail or would replace an input."""
    if (
        os.path.realpath(path) in map(os.path.realpath, filter(None, inputs))
        or path.suffix == ".mem"
    ):
        raise MemocatError(
            f"will not write {path}: that would replace an input; name an .html file"
        )
    with _draft_of(path) as (target, draft):
        if target.exists() and not os.access(target, os.W_OK):
            raise MemocatError(f"cannot write {path}: it is read-only")
        draft.write_bytes(b"\n")


def write_whole(path: Path, text: str) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one whole."""
    with _draft_of(path) as (target, draft):
        with open(draft, "w", encoding="utf-8", errors="replace", newline="\n") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


@contextmanager
def _draft_of(path: Path) -> Iterator[tuple[Path, Path]]:
    """The file that a path leads to, and a new one beside it, which is removed at the end."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:50]}.{os.getpid()}.part"
    try:
        if path.is_dir() or not path.parent.is_dir():
            why = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise MemocatError(f"cannot write {path}: {why}")
        if path.exists() and not path.is_file():
            raise MemocatError(f"cannot write {path}: it is not a regular file")
        try:
            draft.touch(exist_ok=False)
            yield target, draft
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise MemocatError(f"cannot write {path}: {error.strerror}") from None
