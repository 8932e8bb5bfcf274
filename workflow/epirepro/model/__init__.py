"""A model file, and the equations that follow from it."""
