"""Reading programs as people save them."""

import codecs
import os
import re
import sys
from contextlib import nullcontext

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
