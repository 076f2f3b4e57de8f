"""Running a check of laws: choosing it, spreading it over workers, and keeping it."""
