"""The steady-state equations, the means to solve them, and stability."""
