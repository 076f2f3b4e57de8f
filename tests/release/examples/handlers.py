"""Failure with a reason, and two handlers for it."""

from presheaf import Body, Constant, SetMonad, TypeVariable, operation

REASON = Constant(("busy", "broken"), name="reason")
A = TypeVariable("A")


class Attempts(SetMonad):
    theory = """
        law recover: given r: reason, n(): A in otherwise(stop(r), n()) === n()
        law give-up: given m(): A in retry(stop(broken), m()) === stop(broken)
        law late: given m(): bool, n(): bool, k(bool): unit in
            k(otherwise(m(), n())) === otherwise(k(m()), k(n()))
    """

    def pure(self, x):
        return ("ok", x)

    def bind(self, m, f):
        return f(m[1]) if m[0] == "ok" else m

    def elements(self, values):
        return [("ok", x) for x in values] + [("stopped", r) for r in REASON.elements]

    @operation(REASON, result=A)
    def stop(self, reason):
        return ("stopped", reason)

    @operation(Body(A), Body(A), result=A)
    def otherwise(self, m, n):
        return m if m[0] == "ok" else n

    @operation(Body(A), Body(A), result=A)
    def retry(self, m, n):
        return n if m == ("stopped", "busy") else m
