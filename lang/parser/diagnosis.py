"""Turning the parser's complaints into messages that name the cause."""

import re
import unicodedata

from lark import Lark, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from lang.errors import Position, ProgramError
from lang.syntax import Term

END = "$END"
_WORDS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "_GETS": "'<-'",
    "SAME": "'==='",
    "BELOW": "'<='",
    "_TO": "'->'",
    "TIMES": "'*'",
    "WHERE": "'where'",
    "_WITH": "'with'",
    "LAW": "another law",
    END: "the end of the program",
}
_OPERATORS = {"OR", "AND", "EQUALS", "AT", "_SEMICOLON", "PLUS", "MINUS", "TIMES", "OVER"}
_OPERATORS |= {"VEE", "WEDGE", "_DIFFERS", "DOT", "CARET", "EXPONENT"}
_NAMES = {"FN", "LAMBDA_NAME", "WHERE"}
"""Where a name may stand, these are names too."""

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
    (r"(\b(mem|fn)\s|λ)\s*[^\s(]+", r":", "a typed argument is in brackets, as in fn (x: A). t"),
    (r"\bmem\s+(\S+|\(.*\))", r"->|=>|→", "a mem's argument is followed by '.'"),
    (r"\b(fn|λ|fun|lambda)(\s*\(.*\))?|λ\w+", r"[\w=→-]", "a function is written 'fn (x: A). t'"),
    (r"", r"\\", "a function is written 'fn (x: A). t'"),
    (r"", r"(with|of)\b", "a sum is opened by 'match t with inl x -> u | inr y -> v'"),
    (r"\blet\s+val", r"<-|←", "'val' is a reserved word, so it cannot be a name"),
    (r"", r">=|≥|⊒", "a refinement is written with the smaller side first, as in 't <= u'"),
    (r"\*", r"\*", "a power is written p^2"),
    (r"", r"[\^⁻]", "a power is one whole number, as in p^2"),
    (r"\^", r"[-−{]", "a power is one whole number, as in p^2"),
    (r"(?<!\w)[\d.]+", r"[^\W\d]|\(", "a product is written with '*'"),
    (r"", r"&&?", "conjunction is written 'and'"),
    (r"", r"\|\|?", "disjunction is written 'or'"),
    (r"", r"[!~]", "negation is written 'not'"),
    (r"", r"//|--|/\*", "a comment starts with '#'"),
    (r"", r"<[–—−]", "the arrow is written '<-', with a plain hyphen"),
    (r"", r"’", "a prime is written with the plain apostrophe '"),
    (r"\b(Let|If|Match|Mem|Return|Observe|Given|Not|LET|IF)", r"", "keywords are in lower case"),
]


def diagnose(error: UnexpectedInput, text: str, parser: Lark) -> ProgramError:
    assert isinstance(error, UnexpectedCharacters | UnexpectedToken)
    offset = error.pos_in_stream or 0
    if isinstance(error, UnexpectedCharacters):
        found = _character(text[offset])
    elif error.token.type != END:
        found = f"'{error.token[:40]}'"
    elif error.token.end_pos:
        offset, found = error.token.end_pos, _WORDS[END]
    else:
        return ProgramError("syntax", "the file is empty; expected a term or a law", Position(1, 1))
    spellings = {t.name: t.pattern.value for t in parser.terminals if t.pattern.type == "str"}
    accepted: set[str] = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    last = error.interactive_parser.parser_state.value_stack[-1:]
    message = f"expected {_expected(accepted, last, spellings)}, but found {found}"
    behind = text[max(0, offset - 80) : offset].rpartition("\n")[2].rstrip()
    for before, after, hint in _HINTS:
        if re.search(f"({before})$", behind) and re.compile(after).match(text, offset):
            message += f": {hint}"
            break
    else:
        if (
            "NAME" in accepted
            and (word := found.strip("'")).isalpha()
            and word in spellings.values()
        ):
            message += f": {found} is a reserved word, so it cannot be a name"
    return ProgramError("syntax", message, Position.of(text, offset))


def _expected(accepted: set[str], last: list[object], spellings: dict[str, str]) -> str:
    if "FLIP" in accepted:
        return "a term"
    if "LISTED" in accepted:
        return "a type"
    # The parser may have closed a term before it failed. Any operator could have continued it.
    after_term = any(isinstance(x, Term) for x in last) or "AT" in accepted
    hidden = {"_VAL"} | (_OPERATORS | {"LPAR"} if after_term else set())
    hidden |= _NAMES if "NAME" in accepted else {"LPAR"} if "_TO" in accepted else set()
    spelled = {name: f"'{text}'" for name, text in spellings.items()} | _WORDS
    words = sorted(spelled[name] for name in accepted - hidden)
    return " or ".join(words + ["an operator"] * after_term)


def _character(character: str) -> str:
    if character == "\ufffd":
        return "a byte that is not UTF-8 (save the file as UTF-8)"
    if character.isascii() and character.isprintable():
        return f"'{character}'"
    return f"U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip()
