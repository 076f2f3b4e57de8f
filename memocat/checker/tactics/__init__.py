"""Choosing the kernel's rules, and how hard to look for a counterexample. None of it is trusted."""
