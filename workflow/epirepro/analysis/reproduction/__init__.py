"""The disease-free state and the reproduction number."""
