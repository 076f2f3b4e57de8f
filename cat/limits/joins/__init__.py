"""The fast path behind limits, ends and the search for maps: equations solved by joins."""
