"""What a proof by generic elements rests on, and the checks of it. See docs/proofs.md."""
