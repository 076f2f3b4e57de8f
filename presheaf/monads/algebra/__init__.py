"""Effects from their equations: free monads, and presentations of monads.

Two terms are equal only by a derivation, and differ only in a model. `certificates` checks both.
The other modules search, and may give up.
"""
