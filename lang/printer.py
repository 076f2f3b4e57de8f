"""From terms to text. Parsing the text gives the term back."""

from lang import syntax as s
from lang.limits import deep
from presheaf.numerals import show as show_number

OPEN, OR, AND, NOT, EQUAL, APPLY, CLOSED = range(7)


def show(term: s.Term) -> str:
    with deep():
        return _chain(term)


def _chain(term: s.Term) -> str:
    pieces = []
    while isinstance(term, s.Let | s.Match):
        if isinstance(term, s.Let):
            pieces.append(f"let {term.name} <- {_nested(term.bound)} in")
        else:
            pieces.append(f"match {_nested(term.pair)} as ({term.first}, {term.second}) in")
        term = term.body
    return " ".join([*pieces, _form(term)[1]])


def _nested(term: s.Term) -> str:
    """A chain inside a chain needs no brackets, but reads better with them."""
    return _at(OR if isinstance(term, s.Let | s.Match) else OPEN, term)


def _at(level: int, term: s.Term) -> str:
    own, text = _form(term)
    return text if own >= level else f"({text})"


def _form(term: s.Term) -> tuple[int, str]:
    """How tightly a term binds, and its text."""
    match term:
        case s.Bool(value):
            return CLOSED, str(value).lower()
        case s.Var(name):
            return CLOSED, name
        case s.Pair():
            items = []
            while isinstance(term, s.Pair):
                items.append(_chain(term.left))
                term = term.right
            return CLOSED, f"({', '.join([*items, _chain(term)])})"
        case s.Flip(bias):
            return CLOSED, f"flip({bias if isinstance(bias, str) else show_number(bias)})"
        case s.Fresh():
            return CLOSED, "fresh()"
        case s.Apply(function, argument):
            return APPLY, f"{_at(APPLY, function)} @ {_at(CLOSED, argument)}"
        case s.Equal(left, right):
            return EQUAL, f"{_at(APPLY, left)} = {_at(APPLY, right)}"
        case s.Not(operand):
            return NOT, f"not {_at(NOT, operand)}"
        case s.And(left, right):
            return AND, f"{_at(AND, left)} and {_at(NOT, right)}"
        case s.Or(left, right):
            return OR, f"{_at(OR, left)} or {_at(AND, right)}"
        case s.Return(value):
            return OPEN, f"return {_nested(value)}"
        case s.Observe(condition):
            return OPEN, f"observe {_nested(condition)}"
        case s.If(condition, then, otherwise):
            return OPEN, f"if {_nested(condition)} then {_nested(then)} else {_chain(otherwise)}"
        case s.Mem(name, body):
            return OPEN, f"mem {name}. {_chain(body)}"
        case s.Let() | s.Match():
            return OPEN, _chain(term)
    return CLOSED, str(term)
