"""The two integrators, each of which solves one smooth piece of a run."""
