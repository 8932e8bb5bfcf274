"""The algebra behind the formulas for the reproduction number and its state."""
