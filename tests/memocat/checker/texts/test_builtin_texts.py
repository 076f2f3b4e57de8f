"""A built-in law that shows its text in its docstring has that text's verdict."""

import pytest

from coend import LocalState, Memo, MemoJoint, NameGeneration, Powerset
from memocat import check_laws
from memocat.checker.plan import laws_of
from presheaf import BOOL, Identity, Pointwise, SetMonad, StateT


class Counting(SetMonad):
    """It counts binds, so its unit is none, and its counts are not associative."""

    def pure(self, x):
        return 0, x

    def bind(self, m, f):
        n, y = f(m[1])
        return (2 * m[0] + n + 1) % 3, y

    def elements(self, values):
        return [(n, x) for n in range(3) for x in values]


class Contrary(Memo):
    def mem(self, g, body, *, invariant=False):
        def negated(i, a):
            return self.bind(body(i, a), BOOL, lambda j, b: self.unit(BOOL, j.cod, not b))

        return super().mem(g, negated, invariant=invariant)


class Stale(NameGeneration):
    def fresh(self, g):
        m = super().fresh(g)
        return self.unit(m.type, g, g.nodes[0]) if g.nodes else m


class Stuck(LocalState):
    def set(self, g, a, b):
        return super().set(g, a, True)


STRUCTURE = ["left-unit", "right-unit", "associativity", "commutativity", "affineness"]
MEM = ["mem-one-sample", "mem-several-samples", "mem-sample-first", "mem-coin"]


@pytest.mark.parametrize(
    ("T", "names", "refuted"),
    [
        (NameGeneration(), [*STRUCTURE, "diffuseness"], []),
        (Powerset(), STRUCTURE, ["affineness"]),
        (StateT(Identity), STRUCTURE, STRUCTURE[3:]),
        (Pointwise(Counting()), STRUCTURE[:3], STRUCTURE[:3]),
        (Memo(), [*MEM, "mem-idle-call"], []),
        pytest.param(MemoJoint(), [*MEM, "mem-idle-call"], [], marks=pytest.mark.slow),
        (Contrary(), MEM, [name for name in MEM if name != "mem-sample-first"]),
        (Stale(), ["diffuseness"], ["diffuseness"]),
        (LocalState(), ["set-get"], []),
        (Stuck(), ["set-get"], ["set-get"]),
    ],
    ids=lambda x: "" if isinstance(x, list) else str(x),
)
def test_a_law_and_its_text_agree(T, names, refuted, tmp_path):
    texts = [laws_of(T)[name].equations.__doc__.partition("As text:")[2] for name in names]
    file = tmp_path / "texts.mem"
    file.write_text("".join(map("law {}: {}\n".format, names, texts)), "utf-8")
    bound = {"functions": 1, "atoms": 1, "types": ["bool"]}
    built_in, as_text = check_laws(T, laws=names, **bound), check_laws(T, theory=file, **bound)
    assert built_in.refuted == as_text.refuted == refuted
    assert [c.verdict for c in built_in.laws] == [c.verdict for c in as_text.laws]
