"""Writing a page whole or not at all, and never over an input."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cat.errors import MemocatError


def require_writable(name: str, *files: str | None, monad: str | None = None) -> None:
    """Refuse, before the work starts, an output that would fail or would replace an input."""
    path, inputs = Path(name), filter(None, [*files, (monad or "").rpartition(":")[0]])
    if os.path.realpath(path) in map(os.path.realpath, inputs) or path.suffix == ".mem":
        raise MemocatError(
            f"will not write {path}: that would replace an input; name an .html file"
        )
    with _draft_of(path) as (target, draft):
        if target.exists() and not os.access(target, os.W_OK):
            raise MemocatError(f"cannot write {path}: it is read-only")
        draft.write_bytes(b"\n")


def write_whole(name: str, text: str) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one whole."""
    with _draft_of(Path(name)) as (target, draft):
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
