"""Textbook models with closed forms, respelt as authors write them, and judged."""
