"""Plots that a PDF draws as paths and text."""
