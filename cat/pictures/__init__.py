"""Figures, the values that have one, and text that is safe to show."""
