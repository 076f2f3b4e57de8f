"""Monads from smaller parts: monads on sets, transformers, and the morphisms between them."""
