"""From text to terms, by the grammar in grammar.lark.

>>> parse_term("λמ x₀. flip(0.25)")
parse_term('mem x₀. flip(1/4)')
"""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from os.path import dirname, join

from lark import Lark, UnexpectedInput
from platformdirs import user_cache_dir

from lang import syntax as s
from lang.errors import Position, ProgramError
from lang.file import EffectLine, File
from lang.limits import MAX_NESTING, too_deep
from lang.parser.building import Build
from lang.parser.diagnosis import diagnose
from lang.parser.typography import has_arithmetic, look_alikes
from lang.signature import PAPER
from lang.types import Type, sized

_EFFECT = r"(?:\s|#.*)*+effect(?:\s|#.*)++(?!(?:or|and)(?![\w'′-]))(\w[^\s#\x1a]*)"
"""Only `or` and `and` could follow a variable named `effect`."""


def normalise(text: str) -> str:
    """The text as the parser sees it: LF line ends, composed accents, no invisible spaces."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    for space in "\u200b\u2060\ufeff":
        text = text.replace(space, " ")
    return unicodedata.normalize("NFC", text)


def parse_file(text: str) -> File:
    """All that a file says, with its sugar. No name is looked up yet."""
    text, effect = normalise(text), None
    if "effect" in text and (found := re.match(_EFFECT, text)):
        effect = EffectLine(found[1], Position.of(text, found.start(1)))
        text = re.sub(".", " ", found[0]) + text[found.end() :]
    file = _parse(text, "file")
    assert isinstance(file, File)
    if has_arithmetic(text):  # Only now is it known which of x² and the like are names.
        file = _parse(text, "file", file.names(bound=True))
        assert isinstance(file, File)
    return file._replace(effect=effect, warnings=look_alikes(text))


def parse_term(text: str) -> s.Term:
    """A term, with its sugar. It need not be closed or typed."""
    file = parse_file(text)
    if file.term is None or file.variables or file.definitions or file.effect:
        message = "expected a term, with no 'given' clause, definition, effect or law"
        raise ProgramError("syntax", message, file.position)
    return file.term


def parse_type(text: str) -> Type:
    """A type of the paper's language."""
    return PAPER.known(written_type(text))


def written_type(text: str) -> Type:
    """A type, before any name in it is looked up."""
    type_ = _parse(normalise(text), "type")
    assert isinstance(type_, Type)
    return sized(type_, Position(1, 1))


def _parse(text: str, start: str, bound: frozenset[str] | None = None) -> object:
    _refuse_deep_brackets(text)
    parser = _parser(bound)
    try:
        return parser.parse(text, start=start)
    except UnexpectedInput as error:
        raise diagnose(error, text, parser) from None


def _refuse_deep_brackets(text: str) -> None:
    if text.count("(") <= MAX_NESTING:
        return
    depth = 0
    for found in re.finditer(r"#[^\n]*|[()]", text):
        depth += (found[0] == "(") - (found[0] == ")")
        if depth > MAX_NESTING:
            raise too_deep(Position.of(text, found.start()))


@lru_cache(maxsize=2)
def _parser(bound: frozenset[str] | None) -> Lark:
    """Lark keeps its tables in the user's cache, and makes them again if the grammar changes."""
    cache: str | bool = False
    with suppress(OSError):
        cache = join(user_cache_dir("memocat", ensure_exists=True), "grammar")
    return Lark.open(
        join(dirname(__file__), "grammar.lark"),
        parser="lalr",
        lexer="basic",
        start=["file", "type"],
        maybe_placeholders=False,
        transformer=Build(bound),
        cache=cache,
    )
