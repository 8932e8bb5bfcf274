"""Estimates of a model's inputs from data."""
