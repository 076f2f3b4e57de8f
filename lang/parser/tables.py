"""Tuning: the grammar's LALR(1) tables, as Lark makes them, in plain data.

They are kept in tables.json, since loading Lark takes longer than most programs do.
After a change to grammar.lark they are made on each start, until this saves them again:

    python -m lang.parser.generation
"""

import json
import os
import zlib
from typing import Literal, TypedDict

GRAMMAR, SAVED = (
    os.path.join(os.path.dirname(__file__), f) for f in ("grammar.lark", "tables.json")
)
END, STRAY = "END", "STRAY"
"""Two more terminals: the end of the text, and a character that begins no token."""

Role = Literal["token", "value", "values"]
"""A part of a rule is a token, what another rule built, or the list that an `_inlined` one did."""


class Rule(TypedDict):
    origin: str
    length: int
    parts: list[tuple[int, Role]]
    """The place and role of each symbol that is not mere punctuation."""
    method: str | None
    """None if the rule passes on its one part or, being inlined, the list of them all."""


class Tables(TypedDict):
    checksum: int
    """Of the grammar from which they were made."""
    token: str
    """A pattern for any blanks and then one token, in a group with its terminal's name."""
    spellings: dict[str, str]
    """The terminal of each keyword and sign."""
    starts: dict[str, tuple[int, int]]
    """For each start symbol, its first state and the one that accepts."""
    rules: list[Rule]
    states: list[dict[str, int]]
    """What to do on each symbol: go to the state n, or for ~n reduce by the rule n."""


def grammar() -> str:
    with open(GRAMMAR, encoding="utf-8") as file:
        return file.read()


def checksum(text: str) -> int:
    return zlib.crc32(text.encode())


def saved() -> Tables:
    with open(SAVED, encoding="utf-8") as file:
        tables: Tables = json.load(file)
    return tables
