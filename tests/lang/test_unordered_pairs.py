"""An operation's unordered pairs are those that a program writes as `pairs(A)`."""

from coend import NameGeneration
from memocat import check_laws, discover_laws
from memocat.checker.job import TheoryFile
from presheaf import ATOMS, BOOL, UnorderedPairs, operation

PAIRS = UnorderedPairs(ATOMS)


class Pairing(NameGeneration):
    @operation(ATOMS, ATOMS, result=PAIRS)
    def pair(self, g, a, b):
        return self.unit(PAIRS, g, frozenset({a, b}))

    @operation(PAIRS, result=BOOL)
    def single(self, g, p):
        return self.unit(BOOL, g, len(p) == 1)


def test_a_given_pair_can_be_passed_to_an_operation():
    text = """
        law true-one: given p: pairs(atom) in single(p); () === ()
        law false-one: given p: pairs(atom) in single(p) === true
        law made: given a, b: atom in single(pair(a, b)) === a = b
        law compared: given a, b: atom in pair(a, b) = pair(b, a) === true
    """
    report = check_laws(Pairing, theory=TheoryFile("pairs.mem", text))
    assert [law.verdict for law in report.laws] == ["proved", "refuted", "proved", "proved"]


def test_the_laws_of_pairs_are_found():
    discovery = discover_laws(Pairing, 1, operations=["pair", "single"])
    assert [law.text for law in discovery.laws] == [
        "given a: atom, b: atom in pair(a, b) === pair(b, a)",
        "given a: atom, b: atom in pair(a, b); () === ()",
        "given p: pairs(atom) in single(p); () === ()",
    ]
