"""How programs run: the small-step and big-step semantics, and three faster engines."""
