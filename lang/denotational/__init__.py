"""What programs mean: the denotation functor, and what is decided or checked with it."""
