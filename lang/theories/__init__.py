"""Laws written as programs, made into laws that the checker can decide.

docs/theories.md gives the argument for each verdict.
"""
