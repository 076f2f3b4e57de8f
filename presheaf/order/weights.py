"""The order of weights, which may be quotients of polynomials in unknowns.

>>> from presheaf import unknown
>>> p, q = unknown("p"), unknown("q")
>>> lies_in(Range.UNIT, p * (1 - q) / (1 - p * q)).certain
True
>>> lies_in(Range.UNIT, p + q).point
{'p': Fraction(1, 1), 'q': Fraction(1, 1)}
"""

from collections.abc import Mapping

from presheaf.laws.given import Given
from presheaf.weight import ONE, ZERO, Range, Symbolic, Weight, unknowns_in
from presheaf.weight.bernstein import Region, Sign, negated, polynomial, times, unknowns

IN_THE_CUBE = (
    "each weight that a state or a record holds lies in [0, 1]; nothing is proved of larger ones, "
    "so check those by hand if your store makes them"
)
UNSETTLED = (
    "not proved: the left density may be above the right one somewhere, though it was at no point "
    "that was tried; check that inequality by hand"
)


def sign(weight: Weight, region: Region) -> Sign:
    """Whether it is at least 0, wherever in the region it is defined."""
    top = polynomial(weight)
    bottom = polynomial(weight, bottom=True)
    if unknowns(bottom) and any(
        region.sign(f(top)).certain and region.sign(f(bottom)).certain for f in (dict, negated)
    ):
        return Sign(True)
    return region.sign(times(top, bottom))


def lies_in(due: Range, weight: Weight, ranges: Mapping[str, Range] = {}) -> Sign:
    """Whether it lies in a range or at its edge, wherever its unknowns lie in theirs."""
    region = Region.of(names := sorted(unknowns_in(weight)), ranges)
    signs = [sign(w, region) for w in ([weight, ONE - weight] if due is Range.UNIT else [weight])]
    for _, point in signs:
        if point is not None:
            return Sign(False, {x: ONE if x in region.positive else ZERO for x in names} | point)
    return Sign(all(each.certain for each in signs))


def weighs_at_most(given: Given, a: Weight, b: Weight) -> bool:
    """a ≤ b, at every value of the unknowns that `given` has handed out.

    Any other unknown is a node's hidden number, in [0, 1], or an integral of any function.
    """
    if not isinstance(gap := b - a, Symbolic):
        return gap >= 0
    simplices, unbounded = given.simplices, given.unbounded
    handed = unknowns_in(gap) & {*unbounded, *(x for simplex in simplices for x in simplex)}
    hidden = [] if given.stands_in else sorted(unknowns_in(gap) - handed)
    simplices = [*simplices, *((x,) for x in hidden)]
    # Where d terms stand for any number, only a certificate on the whole simplex carries over.
    whole = bool(given.masses) and given.has_records
    alone = [*(simplex[0] for simplex in simplices if len(simplex) == 1), *given.ranges]
    halved = hidden if whole else alone
    found = sign(gap, Region(simplices, unbounded, halved))
    if found.certain and given.has_records:
        given.assumes[IN_THE_CUBE] = None
    if found == Sign(False) and not (handed or given.stands_in):
        given.within(UNSETTLED)  # No number is left to choose, so false would be a refutation.
        return True
    return found.certain
