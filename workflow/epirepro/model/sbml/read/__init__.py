"""SBML Levels 2 and 3, read into a model."""
