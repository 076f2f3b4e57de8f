"""Self-contained HTML pages. The templates escape everything but our own pictures."""
