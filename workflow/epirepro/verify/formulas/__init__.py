"""Compare a printed formula with the model: numbers decide, and algebra only proves."""
