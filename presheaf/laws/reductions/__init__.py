"""Tuning: a few runs that stand for many cases. docs/proofs.md has the arguments.

A reduction can only prove. Where it does not, the cases are decided one by one.
"""
