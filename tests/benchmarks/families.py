"""Workloads. Four families come as memocat, ProbLog and WebPPL programs, with their answers."""

from fractions import Fraction
from math import comb

THIRD = Fraction(1, 3)


def _table(n):
    functions = [f"let f{i} <- mem z. flip(1/3) in" for i in range(n)]
    return functions + [f"let x{i} <- fresh() in" for i in range(n)]


def _lines(n):
    """The cells of each row and column of an n × n table."""
    return [[(i, j) for j in range(n)] for i in range(n)] + [
        [(i, j) for i in range(n)] for j in range(n)
    ]


def memocat(family, n):
    coin = "let f <- mem z. flip(1/3) in"
    if family == "parity":
        step = "let x <- fresh() in let odd <- if f @ x then not odd else odd in"
        lines = [coin, "let odd <- false in", *[step] * n, "return odd"]
    elif family == "clusters":
        step = "let c <- if flip(9/10) then c else fresh() in let all <- all and f @ c in"
        lines = [coin, "let c <- fresh() in", "let all <- f @ c in", *[step] * n, "return all"]
    elif family == "diagonal":
        steps = [f"let odd <- if f{i} @ x{i} then not odd else odd in" for i in range(n)]
        lines = [*_table(n), "let odd <- false in", *steps, "return odd"]
    else:
        some = [" or ".join(f"f{i} @ x{j}" for i, j in line) for line in _lines(n)]
        steps = [f"let ok <- ok and ({calls}) in" for calls in some]
        lines = [*_table(n), "let ok <- true in", *steps, "return ok"]
    return "\n".join(lines) + "\n"


def answer(family, n):
    """The probability of true, in closed form."""
    if family in ("parity", "diagonal"):
        return (1 - THIRD**n) / 2
    if family == "clusters":
        return THIRD * (Fraction(9, 10) + THIRD / 10) ** n
    q = 1 - THIRD
    return sum(
        (-1) ** k * comb(n, k) * q ** (k * n) * (1 - q ** (n - k)) ** n for k in range(n + 1)
    )


def problog(family, n):
    """A ground program. Atoms and tables are compiled away by hand, which favours ProbLog."""
    if family in ("parity", "diagonal"):
        lines = ["odd0 :- fail."]
        for i in range(1, n + 1):
            lines += [
                f"1/3::e{i}.",
                f"odd{i} :- e{i}, \\+odd{i - 1}.",
                f"odd{i} :- \\+e{i}, odd{i - 1}.",
            ]
        goal = f"odd{n}"
    elif family == "clusters":
        lines = ["1/3::all0."]
        for i in range(1, n + 1):
            lines += [
                f"9/10::stay{i}.",
                f"1/3::e{i}.",
                f"all{i} :- all{i - 1}, stay{i}.",
                f"all{i} :- all{i - 1}, \\+stay{i}, e{i}.",
            ]
        goal = f"all{n}"
    else:
        lines = [f"1/3::e{i}_{j}." for i in range(n) for j in range(n)]
        lines += [f"some{k} :- e{i}_{j}." for k, line in enumerate(_lines(n)) for i, j in line]
        lines += [f"ok :- {', '.join(f'some{k}' for k in range(2 * n))}."]
        goal = "ok"
    return "\n".join([*lines, f"query({goal})."]) + "\n"


def webppl(family, n):
    """The same program with WebPPL's own `mem`. Atoms are numbers."""
    coin = "mem(function(z) { return flip(1/3); })"
    if family == "parity":
        body = [f"var f = {coin};", "var r0 = false;"]
        body += [f"var r{i + 1} = f({i}) ? !r{i} : r{i};" for i in range(n)]
    elif family == "clusters":
        body = [f"var f = {coin};", "var c0 = 0;", "var r0 = f(c0);"]
        for i in range(1, n + 1):
            body += [f"var c{i} = flip(9/10) ? c{i - 1} : {i};", f"var r{i} = r{i - 1} && f(c{i});"]
    else:
        body = [f"var f{i} = {coin};" for i in range(n)]
        if family == "diagonal":
            body += ["var r0 = false;"]
            body += [f"var r{i + 1} = f{i}({i}) ? !r{i} : r{i};" for i in range(n)]
        else:
            some = (" || ".join(f"f{i}({j})" for i, j in line) for line in _lines(n))
            body += [f"var r{n} = {' && '.join(f'({calls})' for calls in some)};"]
    model = "\n".join([*body, f"return r{n};"])
    infer = f"var d = Infer({{method: 'enumerate'}}, function() {{\n{model}\n}});"
    return f"{infer}\nMath.exp(d.score(true));\n"


def coins(n, bias="1/3"):
    """A tuple with 2^n outcomes. `{}` in the bias stands for the coin's number."""
    return f"({', '.join(f'flip({bias.format(i)})' for i in range(n))})\n"


def parameters(n):
    """The first of n coins of unknown bias, given that one of them is true."""
    lines = [f"let x{i} <- flip(p{i}) in" for i in range(n)]
    some = " or ".join(f"x{i}" for i in range(n))
    return "\n".join([*lines, f"let seen <- observe ({some}) in x0"]) + "\n"


def calls(n):
    """Each function calls the one before at two fresh atoms: 2^n calls in all."""
    step = "let f <- mem x. (f @ fresh()) = (f @ fresh()) in"
    return "\n".join(["let f <- mem x. flip(1/3) in", *[step] * n, "f @ fresh()"]) + "\n"


def birthdays(n, days):
    """Whether two of n people share one of so many atoms."""
    pick = "".join(f"if flip(1/{days - d}) then d{d} else " for d in range(days - 1))
    lines = [f"let d{d} <- fresh() in" for d in range(days)]
    lines += [f"let b{i} <- {pick}d{days - 1} in" for i in range(n)]
    return "\n".join([*lines, " or ".join(f"b{i} = b{j}" for i in range(n) for j in range(i))])


def ring(n, places=20):
    """n steps round a ring, with a Boolean and a chance of moving on for each place."""
    names = [f"s{i}" for i in range(places)]
    move = "".join(f"if {x} then flip(1/{2 + i % 3}) else " for i, x in enumerate(names))
    step = [f"let move <- {move}false in let last <- {names[-1]} in"]
    for x, before in reversed(list(zip(names, ["last", *names], strict=False))):
        step.append(f"let {x} <- if move then {before} else {x} in")
    start = [f"let {x} <- {str(x == 's0').lower()} in" for x in names]
    return "\n".join([*start, *step * n, "s0"]) + "\n"
