"""What solved runs show: features of curves, limits and sensitivity."""
