"""Telling whether code looks at a value, and whose code that is."""
