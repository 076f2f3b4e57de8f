"""Turning the parser's complaints into messages that name the cause."""

import re
import unicodedata

from lark import Lark, UnexpectedInput, UnexpectedToken

from lang.errors import Position, ProgramError

_WORDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "_GETS": "'<-'",
    "$END": "the end of the program",
}
_OPERATORS = {"OR", "AND", "EQUALS", "AT"}

# (the text before the error, the text from it on, what to say)
_HINTS = [
    (r"flip\s*\(\s*\d+", r",\d", "write a decimal with a point, as in 0.5"),
    (r"flip\s*\(", r"[-−]", "a bias lies between 0 and 1"),
    (r"\d", r"%", "write a percentage as a fraction, as in 50/100"),
    (r"\blet\s+(val\s+)?\S+", r"=|:=", "a let binds with '<-'"),
    (r"=", r"=", "equality is written '='"),
    (r"\bmem\s+\S+", r"->|=>|→|:", "a mem's argument is followed by '.'"),
    (r"", r"&&?|∧", "conjunction is written 'and'"),
    (r"", r"\|\|?|∨", "disjunction is written 'or'"),
    (r"", r"!=|≠", "inequality is written 'not x = y'"),
    (r"", r"[!¬~]", "negation is written 'not'"),
    (r"", r"//|--|/\*", "a comment starts with '#'"),
    (r"", r"<[–—−]", "the arrow is written '<-', with a plain hyphen"),
    (r"", r"’", "a prime is written with the plain apostrophe '"),
    (r"\b(Flip|FLIP|Fresh|FRESH)", r"\(", "keywords are in lower case"),
    (r"\b(Let|If|Match|Mem|Return|Observe|Given|Not|LET|IF)", r"", "keywords are in lower case"),
    (r"\w", r"\(", "a function is applied with '@', as in f @ x"),
]


def diagnose(text: str, error: UnexpectedInput, parser: Lark, start: str) -> ProgramError:
    token = error.token if isinstance(error, UnexpectedToken) else None
    if token is not None and token.type == "$END":
        if not token.end_pos:
            return ProgramError("syntax", "the program is empty; expected a term", Position(1, 1))
        offset, found = token.end_pos, "the end of the program"
    else:
        offset = error.pos_in_stream or 0
        found = _character(text[offset]) if token is None else f"'{token[:40]}'"
    lines = text[:offset].split("\n")
    message = f"expected {_expected(text[:offset], parser, start)}, but found {found}"
    for before, after, hint in _HINTS:
        if re.search(f"({before})$", lines[-1][-80:].rstrip()) and re.match(after, text[offset:]):
            message += f": {hint}"
            break
    return ProgramError("syntax", message, Position(len(lines), len(lines[-1]) + 1))


def _expected(prefix: str, parser: Lark, start: str) -> str:
    """What could follow a prefix. LALR merges lookaheads, so each is tried on the stack."""
    interactive = parser.parse_interactive(prefix, start=start)
    interactive.exhaust_lexer()
    state = interactive.parser_state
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
        return "a term"
    words = sorted(
        _WORDS.get(name) or f"'{parser.get_terminal(name).pattern.value}'"
        for name in accepted - _OPERATORS - {"_VAL"}
    )
    return " or ".join(words + ["an operator"] * bool(accepted & _OPERATORS))


def _character(character: str) -> str:
    if character == "\ufffd":
        return "a byte that is not UTF-8 (save the file as UTF-8)"
    if character.isascii() and character.isprintable():
        return f"'{character}'"
    return f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
