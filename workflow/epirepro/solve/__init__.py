"""Numerical integration, of one run or of many."""
