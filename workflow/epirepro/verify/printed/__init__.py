"""A paper's printed figures, set against our runs."""
