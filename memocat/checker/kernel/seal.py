"""What it takes to make a theorem. import-linter lets no module outside the kernel import it."""

SEAL = object()
