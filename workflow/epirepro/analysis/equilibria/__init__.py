"""All the equilibria of a model, and how they change with an input."""
