"""Turning the parser's complaints into messages that name the cause."""

import re
import unicodedata

from lark import Lark, UnexpectedInput, UnexpectedToken

from lang.errors import Position, ProgramError
from lang.syntax import Parameter, Term

_WORDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "_GETS": "'<-'",
    "_SAME": "'==='",
    "LAW": "another law",
    "$END": "the end of the program",
}
_OPERATORS = {"OR", "AND", "EQUALS", "AT", "_SEMICOLON"}

# (the text before the error, the text from it on, what to say)
_HINTS = [
    (r"flip\s*\(", r"[-−]", "a bias lies between 0 and 1"),
    (r"[(,]", r"[-−]\.?\d", "a parameter is not negative"),
    (r"\d", r"%", "write a percentage as a fraction, as in 50/100"),
    (r"\blet\s+(val\s+)?\S+", r"=|:=", "a let binds with '<-'"),
    (r"=", r"=", "equality is written '=', and a law's sides are joined by '==='"),
    (r"", r"===|≡", "a law is written 'law NAME: left === right'"),
    (r"\b(law|Law|LAW)", r"\S", "a law is written 'law NAME: left === right'"),
    (r"\b(Def|DEF)", r"\w", "a definition is written 'def f(x: bool) = term in', at the top"),
    (r"", r"def\s", "definitions stand at the top, and each ends with 'in'"),
    (r"\b(effect|Effect|EFFECT)", r"\S", "'effect NAME' stands once, before all else"),
    (r";", r"\s*$|\)|in\b", "';' stands between two terms"),
    (r"\bmem\s+\S+", r"->|=>|→|:", "a mem's argument is followed by '.'"),
    (r"", r"&&?|∧", "conjunction is written 'and'"),
    (r"", r"\|\|?|∨", "disjunction is written 'or'"),
    (r"", r"!=|≠", "inequality is written 'not x = y'"),
    (r"", r"[!¬~]", "negation is written 'not'"),
    (r"", r"//|--|/\*", "a comment starts with '#'"),
    (r"", r"<[–—−]", "the arrow is written '<-', with a plain hyphen"),
    (r"", r"’", "a prime is written with the plain apostrophe '"),
    (r"\b(Let|If|Match|Mem|Return|Observe|Given|Not|LET|IF)", r"", "keywords are in lower case"),
]


def diagnose(text: str, error: UnexpectedInput, parser: Lark) -> ProgramError:
    token = error.token if isinstance(error, UnexpectedToken) else None
    if token is not None and token.type == "$END":
        if not token.end_pos:
            return ProgramError(
                "syntax", "the file is empty; expected a term or a law", Position(1, 1)
            )
        offset, found = token.end_pos, "the end of the program"
    else:
        offset = error.pos_in_stream or 0
        found = _character(text[offset]) if token is None else f"'{token[:40]}'"
    message = f"expected {_expected(error, parser)}, but found {found}"
    behind = text[max(0, offset - 80) : offset].rpartition("\n")[2].rstrip()
    for before, after, hint in _HINTS:
        if re.search(f"({before})$", behind) and re.compile(after).match(text, offset):
            message += f": {hint}"
            break
    return ProgramError("syntax", message, Position.of(text, offset))


def _expected(error: UnexpectedInput, parser: Lark) -> str:
    """What could have come next. LALR merges lookaheads, so each is tried on the stack."""
    state = error.state
    table, end = state.parse_conf.states, state.parse_conf.end_state

    def follows(terminal: str) -> bool:
        stack = list(state.state_stack)
        while (entry := table[stack[-1]].get(terminal)) and not isinstance(entry[1], int):
            rule = entry[1]
            del stack[len(stack) - len(rule.expansion) :]
            stack.append(table[stack[-1]][rule.origin.name][1])
            if stack[-1] == end:
                return terminal == "$END"
        return entry is not None

    accepted = {name for name in table[state.position] if name.isupper() and follows(name)}
    if "FLIP" in accepted:
        return "a term or a number" if "NUMBER" in accepted else "a term"
    # The parser may have closed a term before it failed. Any operator could have continued it.
    last = state.value_stack[-1] if state.value_stack else None
    after_term = isinstance(last, Term) and not isinstance(last, Parameter)
    after_term |= "AT" in accepted
    hidden = {"_VAL"} | (_OPERATORS | {"LPAR"} if after_term else set())
    words = sorted(
        _WORDS.get(name) or f"'{parser.get_terminal(name).pattern.value}'"
        for name in accepted - hidden
    )
    return " or ".join(words + ["an operator"] * after_term)


def _character(character: str) -> str:
    if character == "\ufffd":
        return "a byte that is not UTF-8 (save the file as UTF-8)"
    if character.isascii() and character.isprintable():
        return f"'{character}'"
    return f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
