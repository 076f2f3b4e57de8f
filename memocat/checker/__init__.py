"""Deciding laws: the kernel, the search for proofs and counterexamples, and running on workers."""
