"""Definitions, written out where they are called. Arguments are passed by value.

    def f(x, y) = t in … f(u, v) …    is    … let x <- u in let y <- v in t …

>>> from lang import parse
>>> print(parse("def both(x) = (x, x) in def coins(p) = both(flip(p)) in coins(1/3)"))
let x <- flip(1/3) in return (x, x)
"""
