"""Models whose states are split into groups, such as ages."""
