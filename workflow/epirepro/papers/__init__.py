"""A paper's folder: its description, its models and its scenarios."""
