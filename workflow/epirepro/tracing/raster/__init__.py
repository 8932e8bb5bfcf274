"""Plots that are images."""
