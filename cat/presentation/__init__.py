"""Finite categories from generators and equations."""
