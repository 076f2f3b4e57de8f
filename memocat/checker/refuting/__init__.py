"""Looking for counterexamples: corners, samples and shrinking. Nothing here can prove a law."""
