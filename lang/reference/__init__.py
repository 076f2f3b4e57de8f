"""A plain evaluator, which is the second route from a text to its meaning."""
