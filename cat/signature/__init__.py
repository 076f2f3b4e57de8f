"""Worlds from a signature: sorts, relations, and universal axioms on them."""
