"""Laws of strong monads: how to state them, and how they are proved or refuted."""
