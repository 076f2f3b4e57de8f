"""Deciding one case of a law: by unknowns, which prove, and by numbers, which refute."""
