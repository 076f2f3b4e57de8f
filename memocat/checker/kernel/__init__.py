"""The kernel: the only code that can make a `Theorem`, and so the only code that says `proved`.

A theorem says that a law holds in some cases, given some hypotheses. Each rule checks its own
side conditions, and lists for itself the cases that it needs. The rest of the checker chooses
the rules and looks for counterexamples. A slip there can lose a proof, and cannot gain one.

| read | for |
| --- | --- |
| `theorem` | what a theorem says and takes for granted, and the one door for one made elsewhere |
| `identity` | the rule for one case |
| `tables` | the rule for one case of a monad on sets |
| `cases` | which cases there are, and the rules for all those of one size |
| `cover` | the rules for a whole bound |

It relies on the statements of the laws, on worlds and presheaves, and on exact arithmetic. What
"for all" ranges over is in `presheaf.monads.choices` and `given`, since definitions need it too.
docs/proofs.md gives the argument for each rule.
"""
