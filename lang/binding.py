"""Free variables, capture-avoiding substitution, and renaming apart.

>>> from lang import parse_term
>>> print(substitute(parse_term("mem x. x = y"), {"y": Var("x")}))
mem x_2. x_2 = x
>>> print(rename_apart(parse_term("let x <- fresh() in let x <- x = x in x")))
let x <- fresh() in let x_2 <- x = x in x_2
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from rpds import HashTrieMap, HashTrieSet

from lang.biases import Arithmetic, parameters
from lang.limits import deep
from lang.syntax import Term, Var


def free_variables(term: Term) -> HashTrieSet[str]:
    """Remembered on each subterm. The sets share structure, so a chain costs linear space."""
    memo: dict[str, HashTrieSet[str]] = term.__dict__
    if "_free" not in memo:
        with deep():
            _free(term)
    return memo["_free"]


def _free(term: Term) -> HashTrieSet[str]:
    memo: dict[str, HashTrieSet[str]] = term.__dict__
    if "_free" not in memo:
        sets = [_free(part) for part in term.parts]
        names = sets.pop() if sets else HashTrieSet([term.name] if isinstance(term, Var) else [])
        for name in term.binders:
            names = names.discard(name)
        for more in sets:
            names = names.update(more) if len(more) < len(names) else more.update(names)
        memo["_free"] = names
    return memo["_free"]


def names_in(term: Term) -> set[str]:
    """Every name that occurs: variables, binders and parameters."""
    return survey(term)[0]


def survey(term: Term) -> tuple[set[str], list[str]]:
    """In one pass: every name that occurs, and each binder's."""
    names, binders, pending = set(), [], [term]
    while pending:
        binders += pending[-1].binders
        for field in pending.pop().fields:
            if isinstance(field, Term):
                pending.append(field)
            elif isinstance(field, str):
                names.add(field)
            elif type(field) is Arithmetic:
                names.update(parameters(field))
    return names, binders


class Supply:
    """New names, made from old ones and unlike all those given or made."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._next: dict[str, int] = {}
        self.origin: dict[str, str] = {}

    def __call__(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            self._next[stem] = self._next.get(stem, 1) + 1
            name = f"{stem}_{self._next[stem]}"
        self._taken.add(name)
        self.origin[name] = stem
        return name


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """term[values], all at once. A binder is renamed only if it could capture."""
    exposed = {name for value in values.values() for name in free_variables(value)}
    supply = Supply(names_in(term) | exposed)
    with deep():
        return _rewrite(term, HashTrieMap(values), lambda x: supply(x) if x in exposed else x)


def rename_apart(
    term: Term, given: Iterable[str] = (), supply: Callable[[str], str] | None = None
) -> Term:
    """Give each binder a name of its own, unlike any given one.

    A caller who brings a supply of names must list all the free variables as given.
    """
    used = {*given} if supply else {*given, *free_variables(term)}
    fresh = supply or Supply(names_in(term) | used)

    def rename(name: str) -> str:
        if name in used:
            return fresh(name)
        used.add(name)
        return name

    with deep():
        return _rewrite(term, HashTrieMap(), rename)


def _rewrite(term: Term, values: HashTrieMap[str, Term], rename: Callable[[str], str]) -> Term:
    if isinstance(term, Var):
        value = values.get(term.name, term)
        return Var(value.name, position=term.position) if isinstance(value, Var) else value
    if not (binders := term.binders):
        fields = [_rewrite(x, values, rename) if isinstance(x, Term) else x for x in term.fields]
        return term.rebuilt(*fields)
    *outside, scope = term.fields[len(binders) :]
    names = [rename(name) for name in binders]
    fields = [_rewrite(x, values, rename) if isinstance(x, Term) else x for x in outside]
    for old, new in zip(binders, names, strict=True):
        values = values.insert(old, Var(new))
    return term.rebuilt(*names, *fields, _rewrite(scope, values, rename))
