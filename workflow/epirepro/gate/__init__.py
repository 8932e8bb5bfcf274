"""Whether a build passes: its verdicts are the expected ones, and no figure has moved."""
