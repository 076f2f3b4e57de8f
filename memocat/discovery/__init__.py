"""Finding a monad's laws, as QuickSpec does: list programs, sample them, and prune by rewriting."""
