"""Strong monads: their laws, monads on sets, transformers, morphisms and algebras."""
