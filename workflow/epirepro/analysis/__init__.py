"""Equilibria, stability, reproduction numbers and fits."""
