"""Pictures of formal sums, of computations, and of squares that fail to commute."""

from collections.abc import Collection

from cat.pictures import Drawable
from cat.pictures.figure import (
    FAINT,
    INK,
    RED,
    Figure,
    above,
    beside,
    boxed,
    draw,
    figure_of,
    flow,
    square,
    text,
)
from presheaf.monads.computation import Computation
from presheaf.monads.law import Counterexample
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.notation import by_numerals, show_value

MOST_TERMS = 48

# The corners in reading order, then the top, right, left and bottom arrows.
# A law's left side goes along the top and down the right.
_SQUARES = {
    "functor-identity": "TX(g) | TX(g) | TX(g) | TX(g) | T(id) | id | id | id",
    "functor-composition": "TX(g) | TX(g″) | TX(g′) | TX(g″) | T(e ; e′) | id | T(e) | T(e′)",
    "unit-naturality": "X(g) | TX(g) | X(g′) | TX(g′) | η | T(e) | X(e) | η",
    "bind-naturality": "TX(g) | TY(g) | TX(g′) | TY(g′) | >>= k | T(e) | T(e) | >>= k",
    "left-unit": "X | TX | X | TY | η | >>= k | id | k",
    "right-unit": "TX | TX | TX | TX | >>= η | id | id | id",
    "associativity": "TX | TY | TX | TZ | >>= k | >>= l | id | >>= (k >=> l)",
    "commutativity": "TX × TY | T(X × TY) | T(TX × Y) | T(X × Y) | run m | run n | run n | run m",
    "affineness": "TX | T1 | 1 | T1 | T(!) | id | ! | η",
    "preserves-unit": "X | SX | X | TX | η | α | id | η",
    "preserves-bind": "SX | SY | TX | TY | >>= k | α | α | >>= α ∘ k",
    "naturality": "SX(g) | SX(g′) | TX(g) | TX(g′) | S(e) | α | α | T(e)",
}
_NATURALITY = "arguments at g | TX(g) | arguments at g′ | TX(g′) | {0} | T(e) | e | {0}"


def outcome(value: object, marked: Collection[object] = ()) -> Figure:
    """A formal sum, with some of its terms marked; or any other value."""
    if not isinstance(value, FormalSum):
        return figure_of(value) if isinstance(value, Drawable) else text(show_value(value), wrap=60)
    first = marked if len(value) > MOST_TERMS else ()
    shown = sorted(value, key=lambda x: (x not in first, by_numerals(x)))
    terms = []
    for n, x in enumerate(shown[:MOST_TERMS]):
        weight = show_value(value[x])
        weight = weight if len(weight) < 200 else f"{weight[:60]} … {weight[-60:]}"
        label = [] if value[x] is True else [text(weight, RED if x in marked else INK, wrap=34)]
        term = above([*label, outcome(x)])
        term = boxed(term, RED, "#fff5f5", 6) if x in marked else boxed(term, "none", pad=6)
        terms.append(beside([text("+"), term]) if n else term)
    if len(shown) > MOST_TERMS:
        terms.append(text(f"+ {len(shown) - MOST_TERMS:,} more", FAINT))
    return flow(terms) if terms else text(str(value))


draw.register(FormalSum, outcome)


def sides(left: object, right: object) -> Figure:
    """Two outcomes, with the terms on which they differ marked."""
    marked = set()
    if isinstance(left, FormalSum) and type(right) is type(left):
        marked = set(left.differences(right))
    rows = (("left ", left), ("right", right))
    return above(
        (beside([text(f"{name} =", FAINT), outcome(y, marked)]) for name, y in rows), 14, 0
    )


@draw.register
def _computation(m: Computation) -> Figure:
    outcomes = m.outcomes()
    rows = [
        beside([text(f"from {show_value(state)}:", FAINT, wrap=24), outcome(y)])
        if len(outcomes) > 1
        else outcome(y)
        for state, y in outcomes
    ]
    return above(rows, 14, 0)


def has_square(c: Counterexample) -> bool:
    """Whether the law is a known square. One written as programs is not, whatever its name."""
    law = c.case.law
    if law.name.rpartition("-")[2] == "naturality":
        return bool(c.case.embeddings)
    return law.name in _SQUARES and not law.text


def _failing_square(name: str) -> Figure:
    shape = _SQUARES.get(name) or _NATURALITY
    words = [word.format(name.removesuffix("-naturality")) for word in shape.split(" | ")]
    corners = [boxed(text(word), "none", pad=3) for word in words[:4]]
    return square(corners, words[4:], text("≠", RED, 28))


@draw.register
def _counterexample(c: Counterexample) -> Figure:
    maps = [
        beside([text(f"e{'′' * n} =", FAINT), figure_of(e)])
        for n, e in enumerate(c.case.embeddings)
    ]
    place = above(maps, align=0) if maps else beside([text("g =", FAINT), figure_of(c.case.world)])
    facts = [
        text(f"{label}  {value}")
        for label, value in c.rows()
        if label in ("types", "state", "given", "as at")
    ]
    parts = [
        text(c.claim, size=14),
        flow([_failing_square(c.case.law.name), Figure(20, 0), place]) if has_square(c) else place,
        above(facts, 2, 0),
        sides(c.left, c.right),
    ]
    return above(parts, 14, 0)
