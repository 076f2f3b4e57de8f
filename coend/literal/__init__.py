"""Monads on the coend itself, as a quotient. Start with `coend.literal.monad`."""

from coend.literal.normalisation import check_normal_form, literal_coend

__all__ = ["check_normal_form", "literal_coend"]
