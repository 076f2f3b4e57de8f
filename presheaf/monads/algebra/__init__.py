"""Effects from their equations: free monads, presentations and distributive laws.

Two terms are equal only by a derivation that `derivation.py` has checked, and differ only in a
model that `model.py` has checked. The other files search, and may give up.
"""
