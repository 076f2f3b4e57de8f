"""Choosing the kernel's rules. None of it is trusted: a slip here can only lose a proof."""
