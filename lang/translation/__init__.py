"""From functions and sums to the paper's core, in two passes.

`functions` inlines every function and compiles its tables away. What is left has sums, and any
monad denotes it. `sums` then spells those as pairs, for the engines. `lang.reference` says what
the two together must do.
"""
