"""claims.yaml, and the files that it names."""
