"""The `heyoka` engine: a Taylor method, many runs at once."""
